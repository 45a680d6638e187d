import demes
import msprime
import pytest

import diyabc
from diyabc.model.templates import TEMPLATES
from tests.simulation.genealogies import msprime_genealogies, our_genealogies
from tests.support import LIMIT, make_project, z_scores

EVENTS = (
    "3000 400 700 900; 0 sample 1; 0 sample 2; 60 sample 3; 0 migrate 1 2 m; 200 migrate 2 1 2e-3; "
    "500 migrate 1 2 0; 300 expNe 1 200; 150 split 3 1 4 0.3; 600 varNe 2 1500; "
    "900 merge 2 4; 2000 merge 1 2; 2000 varNe 1 800"
)

MODEL = """\
time_units: years
generation_time: 2
demes:
  - {name: root, epochs: [{start_size: 900, end_time: 4000}]}
  - {name: A, ancestors: [root], epochs: [{start_size: 200, end_size: 4000}]}
  - {name: B, ancestors: [root], epochs: [{start_size: 500, end_time: 900}, {start_size: 150}]}
  - {name: ghost, ancestors: [root], epochs: [{start_size: 300, end_time: 100}]}
  - name: C
    ancestors: [A, B, ghost]
    proportions: [0.2, 0.3, 0.5]
    start_time: 500
    epochs: [{start_size: 600}]
migrations:
  - {source: A, dest: B, rate: 1e-3, start_time: 3000, end_time: 200}
pulses:
  - {sources: [B], dest: A, proportions: [0.3], time: 700}
"""


def by_msprime(path, samples, count=12_000):
    return msprime_genealogies(msprime.Demography.from_demes(demes.load(path)), samples, count)


@pytest.mark.slow
def test_msprime_runs_our_export_to_the_same_distribution(tmp_path):
    project = make_project(tmp_path, EVENTS, {"m": 1e-3}, samples=[2, 2, 2])
    diyabc.export_demes(project, 1, path := tmp_path / "model.yaml")
    listed = demes.load(path).metadata["samples"]
    theirs = by_msprime(path, [(s["individuals"], s["deme"], s["time"]) for s in listed])
    assert z_scores(our_genealogies(project, 12_000), theirs).max() < LIMIT
    other = make_project(tmp_path / "other", EVENTS, {"m": 2e-3}, samples=[2, 2, 2])
    assert z_scores(our_genealogies(other, 12_000), theirs).max() > LIMIT

    again = diyabc.import_project(path, project.folder).project
    assert z_scores(our_genealogies(again, 12_000, "model"), theirs).max() < LIMIT


@pytest.mark.slow
def test_an_imported_model_has_the_distribution_that_msprime_gives_it(tmp_path):
    (path := tmp_path / "model.yaml").write_text(MODEL)
    make_project(tmp_path / "p", "9; 0 sample 1; 0 sample 1; 0 sample 1", samples=[2, 2, 2])
    project = diyabc.import_project(path, tmp_path / "p").project
    theirs = by_msprime(path, [(2, name, 0) for name in "ABC"])
    assert z_scores(our_genealogies(project, 12_000, "model"), theirs).max() < LIMIT


def test_a_model_alone_becomes_a_planned_study(tmp_path):
    (path := tmp_path / "model.yaml").write_text(MODEL)
    report = diyabc.import_project(path, tmp_path / "new")
    assert report.project.data.names == list("ABC")
    assert [p.message for p in report.problems] == [
        "times and sizes were rounded to whole numbers."
    ]
    assert diyabc.simulate(report.project, 3).rows == 3


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_template_exports(tmp_path, name):
    events, _ = TEMPLATES[name].write(list("ABC"))
    order = ["db", "ta", "tb", "tc", "te", "tm", "ti2", "ti3", "ts3", "ts2", "t1", "t2", "t", "tu"]
    values = {time: 5 + 10 * index for index, time in enumerate(order)}
    for word in events.replace("-", " ").split():
        values |= (
            {word: 99} if word[0] == "N" else {word: 0.01} if word[:2] in ("ra", "m1", "m2") else {}
        )
    project = make_project(tmp_path, events, values, samples=[2, 2, 2])
    diyabc.export_demes(project, 1, tmp_path / "model.yaml")
    assert {"A", "B", "C"} <= {deme.name for deme in demes.load(tmp_path / "model.yaml").demes}


def test_free_parameters_take_their_posterior_medians(small, tmp_path):
    medians = diyabc.estimate(small, 1).parameters
    used = diyabc.export_demes(small, 1, tmp_path / "model.yaml", values={"N": 777})
    assert used == {"N": 777, "t": round(medians["t"].median)}
    assert demes.load(tmp_path / "model.yaml")["B"].start_time == used["t"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[root], epochs: [{start_size: 200", "[root] epochs", "line 5: .*not a valid Demes"),
        ("ancestors: [A, B,", "ancestors: [Q, B,", "not a valid Demes"),
        ("{start_size: 600}", "{start_size: 600, selfing_rate: 0.5}", "selfing"),
    ],
)
def test_a_wrong_model_leaves_nothing(tmp_path, old, new, message):
    (path := tmp_path / "model.yaml").write_text(MODEL.replace(old, new))
    with pytest.raises(diyabc.UserError, match=message):
        diyabc.import_project(path, tmp_path / "new")
    assert list(tmp_path.iterdir()) == [path]
