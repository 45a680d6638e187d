"""The usual sequence ends on the right verdict, and on a page that fits a small terminal."""

from dataclasses import replace

import pytest

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from diyabc.results.conclusion import Informed
from diyabc.views.page import HEIGHT, height
from diyabc_tui.cli import main
from tests.support import make_project, uniform

START = "N N N; 0 sample 1; 0 sample 2; 0 sample 3"
#: By the two samples that are sisters.
TREES = {
    "AB": f"{START}; t merge 1 2; u merge 1 3",
    "AC": f"{START}; t merge 1 3; u merge 1 2",
    "BC": f"{START}; t merge 2 3; u merge 1 2",
}
PRIORS = {"N": uniform(200, 3000), "t": uniform(10, 300), "u": uniform(1000, 4000)}
SETTINGS = {"samples": (12,) * 3, "loci": 12, "statistics": ("NAL", "HET", "FST")}


def study(folder, trees, priors=PRIORS):
    """A project with these scenarios, on data in which A and B are sisters."""
    truth = make_project(folder, TREES["AB"], {"N": 800, "t": 60, "u": 2500}, **SETTINGS)
    made = diyabc.generate(truth, 1)
    data = (folder / made.folder / made.files[0]).read_text()
    return make_project(folder, [TREES[t] for t in trees], priors, data=data, **SETTINGS)


def concluded(project, rows=5000):
    result = diyabc.analyse(project, rows, tests=10)
    view = result_view(result)
    assert height(view.headline, view.page) <= HEIGHT
    return result, " ".join([view.headline, *(entry.text for entry in view.page)])


@pytest.mark.slow
def test_a_true_history_is_supported(tmp_path):
    result, page = concluded(project := study(tmp_path, ["AC", "AB"]))
    assert (result.verdict, result.scenario) == ("supported", "s2")
    assert result.probability > 0.95
    assert page.startswith("Supported: 's2'")
    assert "A and B split; earlier" in page
    assert result.informed["N"].summary.q025 < 800 < result.informed["N"].summary.q975
    assert "size of every population (N): " in page
    assert result.errors.tests == 20
    saved = diyabc.load_result(diyabc.save_result(project, result))
    assert saved.to_json() == result.to_json()
    kinds = [folder.name.partition("-")[2] for folder in diyabc.saved_results(project)]
    assert kinds[:5] == ["prior-check", "compare", "estimate", "model-check", "confidence"]
    diyabc.report(project)
    html = (tmp_path / "report.html").read_text()
    assert html.index("Supported: ") < html.index(">Data</h2>")


def test_a_choice_that_only_the_priors_make_is_open(tmp_path):
    """Both scenarios are the true one, but the first has a prior that is 20 times as wide."""
    data = (study(tmp_path / "truth", ["AB"]).folder / "data.gen").read_text()
    wide, narrow = (f"{START}; {time} merge 1 2; 2500 merge 1 3" for time in ("w", "t"))
    priors = {"N": 800, "t": uniform(10, 130), "w": uniform(10, 2490)}
    project = make_project(tmp_path / "p", [wide, narrow], priors, data=data, **SETTINGS)
    result = diyabc.analyse(project, 12_000, method="classical", tests=40)
    assert not diyabc.compare(project).has("open-choice")
    assert (result.verdict, result.scenario, result.has("priors-decide")) == ("open", "s2", True)
    assert result.parts[1].has("open-choice")
    view = result_view(result)
    assert height(view.headline, view.page) <= HEIGHT
    assert "the priors decide" in " ".join(entry.text for entry in view.page)


@pytest.mark.slow
def test_wrong_histories_are_rejected_in_the_users_terms(tmp_path):
    result, page = concluded(project := study(tmp_path, ["AC", "BC"]))
    assert result.verdict == "rejected"
    assert result.findings[0].code == "misfit"
    assert "A and B are more alike than this history allows" in page
    assert result.informed == {}
    assert result.next_steps[0].action == "scenario"
    assert "estimate" not in [part.kind for part in result.parts]
    assert "Best supported" not in result_view(result.parts[1]).headline
    diyabc.save_result(project, diyabc.estimate(project, result.scenario))
    diyabc.save_result(project, result)
    assert "rejects its scenario" in diyabc.report(project).left_out["001-estimate"]


def test_identical_histories_stay_open(tmp_path):
    result, page = concluded(study(tmp_path, ["AB", "AB"]))
    assert result.verdict == "open"
    assert result.has("open-choice")
    assert "is not clearly ahead of" in page


def test_one_history_alone_is_not_called_supported(tmp_path):
    result, page = concluded(study(tmp_path, ["AB"]))
    assert (result.verdict, result.errors) == ("open", None)
    assert "no other history was tried" in page


def test_the_proposed_wider_prior_frees_the_estimate(tmp_path):
    result, page = concluded(study(tmp_path, ["AB"], PRIORS | {"N": uniform(100, 600)}))
    (step,) = (each for each in result.next_steps if each.action == "fix")
    assert step.fix == "priors.N.max=1800"
    assert "may cut off the size of every population" in page
    Draft(tmp_path).apply(lambda values, _: assign(values, step.fix))
    widened = diyabc.load_project(tmp_path)
    diyabc.simulate(widened, 5000)
    assert diyabc.estimate(widened, 1).parameters["N"].q950 > 800


@pytest.mark.slow
def test_only_the_missing_rows_are_simulated(tmp_path):
    diyabc.simulate(study(tmp_path, ["AB"]), 1500)
    priors = {"data": (tmp_path / "data.gen").read_text()} | SETTINGS
    project = make_project(tmp_path, [TREES["AB"], TREES["AC"]], PRIORS, **priors)
    assert diyabc.analyse(project, tests=2).provenance.rows == 3000


@pytest.mark.slow
def test_the_longest_page_still_fits(small):
    result = diyabc.analyse(small, tests=2)
    long, summary = "a very long name " * 9, diyabc.estimate(small, 1).parameters["t"]
    view = result_view(
        replace(
            result,
            story=long,
            scenarios=[replace(each, name=long) for each in result.scenarios * 3],
            scenario=long,
            informed={
                f"N{i}": Informed(long, "time", summary, summary, summary) for i in range(40)
            },
            uninformed={f"t{i}": long for i in range(40)},
            caveats=[long] * 5,
            next_steps=[replace(result.next_steps[0], text=long)] * 4,
        )
    )
    assert height(view.headline, view.page) <= HEIGHT


@pytest.mark.slow
def test_the_command_prints_one_small_page(small, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["analyse", str(small.folder), "--tests", "2"])
    lines = capsys.readouterr().out.splitlines()
    assert 8 < len(lines) <= 23
    assert max(len(line) for line in lines if "$ diyabc-tui" not in line) <= 80


def test_a_planned_study_is_refused_before_any_row(tmp_path):
    project = diyabc.plan_project(tmp_path / "plan", [5, 5], 3)
    with pytest.raises(diyabc.UserError, match="no observed data"):
        diyabc.analyse(project)
    assert not (project.folder / "tables").exists()
