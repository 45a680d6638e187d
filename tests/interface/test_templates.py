import pytest

import diyabc
from diyabc.model.templates import TEMPLATES
from diyabc_tui.cli import main
from diyabc_tui.widgets.step_bar import STEP_NAMES, StepBar
from tests.interface.driving import driven, using

CATTLE = ["Borgou", "Zebu", "Lagunaire", "Somba"]


def project_of(tmp_path, names):
    populations = "".join(f"POP\n{name} , 100102\n{name} , 102104\n" for name in names)
    (tmp_path / "cattle.gen").write_text(f"Cattle\nL1\n{populations}")
    with pytest.raises(SystemExit, match="0"):
        main(["new", str(tmp_path / "p"), "--data", str(tmp_path / "cattle.gen")])
    return tmp_path / "p"


def added(folder):
    return diyabc.load_project(folder).scenarios[-1]


@pytest.mark.parametrize(
    ("name", "chosen", "event", "title"),
    [
        ("one split", [], "t merge 1 4", "one split"),
        ("admixture", [1, 4, 2], "ta split 1 4 2 ra", "A admixed"),
        ("bottleneck", [2], "tb-db varNe 2 Nb", "B bottleneck"),
        ("expansion", [2], "te expNe 2 Ne", "B expansion"),
        ("independent introductions", [3], "ti1 merge 3 1", "introduced from C"),
        ("unsampled source", [3], "tu merge 3 5", "unsampled source near C"),
        ("secondary contact", [4, 2], "0 migrate 4 2 m4_2", "D-B secondary contact"),
        ("serial introductions", [3, 1, 4, 2], "ts4 merge 1 4", "serial C to A to D to B"),
        ("successive splits", [3, 1, 4, 2], "t1 merge 4 2", "splits C then A then D then B"),
    ],
)
def test_roles_reach_the_events_and_the_name(name, chosen, event, title):
    template = TEMPLATES[name]
    order = template.order(4, chosen)
    assert event in template.write("ABCD", order)[0].splitlines()
    assert template.scenario_name("ABCD", order) == title


def test_roles_that_make_no_difference_are_not_asked():
    assert not TEMPLATES["bottleneck"].roles(1)
    assert not TEMPLATES["secondary contact"].roles(2)


@pytest.mark.slow
@driven
async def test_roles_are_chosen_by_name_beside_their_drawing(tmp_path):
    folder = project_of(tmp_path, CATTLE)
    async with using(folder) as user:
        await user.press("2 a down down")
        await user.sees("1-ra")
        await user.press("enter")
        await user.sees("Which sample is the cross?")
        # On its way to Zebu the cross passes Borgou, who stays the first parent.
        await user.press("right right")
        await user.sees("""'scenarios.2={ name = "Zebu admixed",""")
        assert user.screen.index("N1 ") < user.screen.index("N2 ") < user.screen.index("N4 ")
        await user.press("enter")
        await user.sees("ta split 2 1 4 ra")
    assert added(folder).name == "Zebu admixed"


@pytest.mark.slow
@driven
async def test_a_typed_name_stays_and_ten_samples_fit(tmp_path):
    folder = project_of(tmp_path, [*(f"A_long_name_for_a_sample_{n}" for n in "abcdef"), *CATTLE])
    async with using(folder) as user:
        await user.press("2 a down down down down enter right")
        await user.sees("serial from A_long_name")
        assert "serial from" in user.screen.split("Name")[1].splitlines()[1]
        await user.press("left up m y down z")
        await user.sees("1. ◂ Zebu ▸")
        await user.sees("le_f ▸ 6 of 10")
        await user.sees("10. ◂ Somba ▸")
        await user.press("enter")
    assert added(folder).name == "my"


@pytest.mark.slow
@driven
async def test_an_order_that_contradicts_an_earlier_one_is_pointed_out(tmp_path):
    async with using(project_of(tmp_path, CATTLE)) as user:
        await user.press("2 a down down down down enter enter a down down down down enter")
        assert "another order" not in user.screen
        await user.press("down right")
        await user.sees("in another order")


@pytest.mark.parametrize(
    ("width", "start"),
    [
        (80, "0 Home 1 Data 2 Scen. 3 Priors"),
        (100, "0 Home  1 Data  2 Scenarios  3 Priors"),
        (160, "0 Home  1 Data✓  2 Scenarios✓  3 Priors✓"),
    ],
)
@driven
async def test_the_step_bar_fits_with_its_marks_and_takes_clicks(tmp_path, width, start):
    async with using(project_of(tmp_path, CATTLE), (width, 24)) as user:
        assert user.screen.startswith(start)
        await user.pilot.click(StepBar, (user.screen.index("3 Priors"), 0))
        await user.pilot.pause()
        bar = user.app.screen.query_one(StepBar)
        assert user.app.screen.step == "priors"
        bar.show("", STEP_NAMES[1:7])
        line = bar.render().plain
        assert line.count("! ") == 6
        assert " 9 Res" in line
        assert "…" not in line
