import pytest

import diyabc
from diyabc.project_file.sample_projects import sample_folders
from tests.support import edit, genepop_text, line_of


@pytest.fixture
def cattle(tmp_path):
    return diyabc.copy_sample("cattle", tmp_path / "cattle").folder


@pytest.mark.parametrize("name", sample_folders())
def test_samples_are_sound_and_say_where_their_data_came_from(name):
    assert diyabc.check(sample_folders()[name]) == []
    notes = diyabc.load_project(sample_folders()[name]).notes
    assert ("Real data" if name == "cattle" else "Simulated data") in notes


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed = 1", "sead = 1", "Did you mean 'seed'"),
        ("seed = 1", "seed = 1.5", "whole number"),
        ("seed = 1", "seed = = 1", "not valid TOML"),
        ('coalescence = "auto"', 'coalescence = "generation"', "Did you mean 'generations'"),
        ("ta merge 2 3", "ta merge 2 4", "no population 4"),
        ("ta merge 2 3", "tb merge 2 3", "tb has no prior"),
        ("min = 1, max = 500", "min = 600, max = 500", "is above max"),
        ("min = 0.01, max = 0.99", "min = 0.01, max = 99", "between 0 and 1"),
        ('ta = { law = "uniform"', 'ta = { law = "unifrom"', "Did you mean 'uniform'"),
        ('"td > ta"', '"td > N1"', "compares size with time"),
        ('"td > ta"', '"td > tx"', "tx, which is not a parameter"),
        ('"td > ta"', '"td = ta"', "is not a condition"),
        ('"AML 3.1.2"', '"AML 3.1.4"', "numbered from 1 to 3"),
        ("HEL5 = { motif = 2, range = 41", "HEL5 = { motif = 2, range = 4", "Raise its range"),
        ("HEL5 =", "HEL55 =", "Did you mean 'HEL5'"),
        ("populations = [3]", "populations = [4]", "from 1 to 3"),
        ("weight = 1", "weight = 0", "above 0"),
        ('file = "data.gen"', 'file = "cows.gen"', "no data file"),
    ],
)
def test_errors_give_the_line(cattle, old, new, message):
    edit(cattle, old, new)
    with pytest.raises(diyabc.UserError, match=f"toml, line {line_of(cattle, new)}: .*{message}"):
        diyabc.load_project(cattle)


def test_check_lists_every_problem(cattle):
    for old, new in (("seed", "sead"), ("ta merge 2 3", "ta marge 2 3"), ('"NAL', '"NAK')):
        edit(cattle, old, new)
    assert len(diyabc.check(cattle)) == 3


def test_a_newer_format_is_refused(cattle):
    edit(cattle, "format = 1", "format = 99")
    with pytest.raises(diyabc.UserError, match="format 99, from a newer"):
        diyabc.load_project(cattle)


@pytest.mark.parametrize("samples", [1, 2, 7, 16])
def test_a_new_project_is_ready_to_simulate(tmp_path, samples):
    (tmp_path / "in.gen").write_text(genepop_text([3] * samples, 2))
    project = diyabc.new_project(tmp_path / "new", tmp_path / "in.gen")
    assert diyabc.check(project.folder) == []
    assert diyabc.simulate(project, 5).rows == 5


def test_a_new_project_replaces_nothing(cattle):
    with pytest.raises(diyabc.UserError, match="not an empty folder"):
        diyabc.new_project(cattle, cattle / "data.gen")
