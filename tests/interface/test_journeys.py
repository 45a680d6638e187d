import random
import shlex
import shutil

import pytest

import diyabc
from diyabc.analyses.registry import KINDS, analysis
from diyabc.jobs.job import Job
from diyabc.jobs.running import run_job
from diyabc_tui import session
from diyabc_tui.cli import main
from diyabc_tui.equivalent import job_command
from diyabc_tui.forms.analyses import analysis_fields, answered_job
from diyabc_tui.widgets.fields import Answers
from tests.interface.driving import driven, using
from tests.support import STORED, edit, genepop_text, slow


def text_of(project):
    return (project.folder / "project.toml").read_text(encoding="utf-8")


@pytest.mark.slow
@driven
async def test_from_a_raw_file_to_a_posterior_plot_by_keys_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "voles.gen").write_text(genepop_text([6] * 5, 4))
    async with using() as user:
        await user.press("n v tab enter")
        await user.sees("4 microsatellites")
        await user.press("enter enter")
        await user.sees("Populations in the file")
        await user.press("space down space space k tab enter")
        await user.type("North")
        await user.press("enter 2 a down down enter enter")
        await user.sees("ta split 3 1 2 ra")
        await user.press("7 enter")
        await user.type("8k")
        await user.sees("$ diyabc-tui simulate voles --rows 16000")
        await user.press("enter 8 a")
        await user.sees("History ")
        for _ in diyabc.saved_results(user.app.screen.project)[3:]:
            await user.press("left")
        await user.press("z")
        await user.sees("█ posterior ··· prior")
        await user.press("e enter escape r enter")
        await user.sees("Saved the report")
    project = diyabc.load_project(tmp_path / "voles")
    assert project.data.names == ["North", "C", "D"]
    kinds = [folder.name[4:] for folder in diyabc.saved_results(project)]
    assert (kinds[:2], kinds[-1]) == (["prior-check", "compare"], "analyse")
    assert (
        (project.folder / "N1.csv")
        .read_text()
        .startswith("plot,series,x,x_end,density\nN1,posterior,")
    )


@pytest.mark.parametrize(
    ("name", "loci", "mutation"),
    [
        ("snps", "minor allele", "weighted by length"),
        slow("mixed", "60 sites", "HKY, 10% invariant"),
    ],
)
@pytest.mark.slow
@driven
async def test_other_markers_on_every_screen(tmp_path, name, loci, mutation):
    folder = shutil.copytree(STORED / "format-1" / name, tmp_path / name)
    async with using(folder, (120, 40)) as user:
        await user.press("1 right 2 3 4")
        await user.sees(mutation)
        await user.press("end enter escape 5")
        await user.sees(loci)
        await user.press("end enter escape 6 g 7 8")
        await user.sees("method suits this table: ")
        await user.press(
            "9" + " z right escape left" * len(diyabc.saved_results(user.app.screen.project))
        )
        assert user.app.session.state.errors == []


@pytest.mark.slow
@driven
async def test_the_tour_ends_on_the_conclusion_whose_keys_work(small, monkeypatch):
    monkeypatch.setattr(session, "TOUR_SECONDS", 0.5)
    async with using(small.folder, tour=[Job("analyse", {"rows": 7000, "tests": 2})]) as user:
        await user.sees("History ")
        await user.press("m")
        await user.sees("Simulate 28,000 rows in all")
        await user.press("escape a")
        await user.sees("Add a scenario")


@pytest.mark.slow
@driven
async def test_errors_show_as_you_type_and_one_key_adds_the_condition(small):
    async with using(small.folder) as user:
        await user.press("2")
        await user.sees("edits set aside 3,000 rows")
        await user.press("enter enter")
        await user.type("u varNee 2 M")
        await user.sees("Line 5: 'varNee' is not an event. Did you mean 'varNe'?")
        await user.press("left left left left backspace escape")
        await user.sees("Press f to add the condition t > u")
        await user.press("f 3")
        await user.sees("condition t > u")
        assert set(diyabc.load_project(small.folder).priors) == {"N", "t", "NA", "u", "M"}
        await user.press("2 enter ctrl+u escape")
    project = diyabc.load_project(small.folder)
    assert (set(project.priors), project.conditions) == ({"N", "t", "NA"}, ())


@pytest.mark.slow
@driven
async def test_an_edit_that_sets_rows_aside_asks_first_and_can_be_undone(small):
    before = text_of(small)
    diyabc.save_result(small, diyabc.compare(small))
    async with using(small.folder) as user:
        await user.press("3 down enter down")
        await user.type("6k")
        await user.sees("priors.NA=")
        await user.press("enter")
        await user.sees("This change sets aside 3,000 rows of 's2' They stay")
        assert text_of(small) == before
        await user.press("enter 9")
        await user.sees("Stale: the model of 's2' has changed")
        await user.press("7")
        await user.sees("Set aside")
        await user.press("u")
        assert text_of(small) == before
        await user.press("U tab d enter")
    assert len(list((small.folder / "tables").iterdir())) == 1


@driven
async def test_a_wrong_answer_keeps_the_form_open(small):
    async with using(small.folder) as user:
        await user.press("5 a enter down 2 enter")
        await user.sees("Raise its range from 2 to 4")
        await user.press("f1")
        await user.sees("Range. How many sizes")


@driven
async def test_typing_survives_quitting_and_a_change_made_outside(small):
    async with using(small.folder) as user:
        await user.press("2 enter")
        edit(small.folder, "max = 500", "max = 777")
        await user.type(" # mine")
        await user.press("ctrl+q")
    assert "t merge 1 2 # mine" in text_of(small)
    assert diyabc.load_project(small.folder).priors["t"].max == 777


@driven
async def test_a_broken_file_is_explained_and_left_alone(small):
    edit(small.folder, "max = 500", "max = = 500")
    broken = text_of(small)
    async with using(small.folder) as user:
        await user.press("3 enter 2 a 9")
        await user.sees("not valid TOML")
        assert text_of(small) == broken
        edit(small.folder, "max = = 500", "max = 500")
        await user.sees("There is no result yet")


@pytest.mark.slow
@driven
async def test_names_are_never_markup(small):
    name = "[/b][red]x"
    edit(small.folder, '"s1"', f'"{name}"')
    edit(small.folder, "format = 1", f'format = 1\ntitle = "{name}"\nnotes = "{name}"')
    (small.folder / "data.gen").write_text(
        genepop_text([8, 8], 5).replace("Pop", f"Pop {name}", 1), encoding="utf-8"
    )
    project = diyabc.load_project(small.folder)
    diyabc.save_result(project, diyabc.compare(project))
    async with using(small.folder, (160, 40)) as user:
        for step in "012679":
            await user.press(step)
            assert user.screen.count(name) >= 1 + (step != "0"), step


@pytest.mark.parametrize("variable", ["DIYABC_ASCII", "NO_COLOR"])
@pytest.mark.slow
@driven
async def test_plain_terminals(small, monkeypatch, variable):
    monkeypatch.setenv(variable, "1")
    diyabc.save_result(small, diyabc.estimate(small, 1))
    async with using(small.folder) as user:
        for step in "0123456789":
            await user.press(step)
            segments = [s for strip in user.app.screen._compositor.render_strips() for s in strip]
            colours = [
                c for s in segments if s.style for c in (s.style.color, s.style.bgcolor) if c
            ]
            if variable == "NO_COLOR":
                assert {colour.name for colour in colours} <= {"default"}, step
            else:
                assert user.screen.isascii(), user.screen
        await user.sees("Parameters under")


@pytest.mark.parametrize("method", ["classical", "forest"])
@pytest.mark.parametrize(
    "form", [analysis(kind) for kind in KINDS if kind != "search"], ids=lambda form: form.kind
)
@pytest.mark.slow
def test_the_command_shown_does_what_the_form_does(small, form, method):
    method = "classical" if form.kind == "analyse" else method  # which cannot ask for few trees
    fields = analysis_fields(form, small, "s2")
    typed = {"tests": "10", "values": "N=500, t=uniform(5, 9)", "derived": "a=t/N", "lda": "yes"}
    typed |= {"statistics": "NAL, FST", "keep": "900", "scenarios": "2, 1", "pooled": "1"}
    typed |= {"method": method, "trees": "10", "groups": "a=1, b=2"}
    typed = {field.name: typed.get(field.name, field.value) for field in fields}
    answers = Answers({f.name: typed[f.name] if f.shown(typed) else "" for f in fields})
    job = answered_job(form, answers)
    with pytest.raises(SystemExit, match="0"):
        main(shlex.split(job_command(small.folder, job))[1:])
    by_command = diyabc.load_result(diyabc.saved_results(small)[-1])
    by_form = diyabc.load_result(run_job(small, job, diyabc.Monitor()))
    assert by_command.provenance.settings == by_form.provenance.settings


@pytest.mark.parametrize("step", ["3", *map(slow, "124569")])
@pytest.mark.slow
@driven
async def test_stray_keys_leave_a_readable_project(small, step):
    diyabc.save_result(small, diyabc.estimate(small, 1))
    keys = "enter enter escape escape tab space down down up left right "
    keys += "a c d f g k l p r u U v z f1 minus"
    rng = random.Random(step)
    async with using(small.folder) as user:
        await user.press(" ".join([step, *rng.choices(keys.split(), k=40)]))
        assert user.app.session.state.partial is not None
