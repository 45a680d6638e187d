"""Projects and models as DIYABC's interfaces and other programs really leave them."""

import json
import shutil

import numpy as np
import pytest

import diyabc
from diyabc.data.genotypes import Marker
from diyabc.table.reference import scenario_tables
from tests.exchange.test_diyabc_import import write_source
from tests.support import ROOT, SHARED, edit, make_project, needs_shared, uniform

HARD = ROOT / "tests" / "hard_inputs"
FIELD = SHARED / "field_files"


def imported(source, tmp_path):
    """The new project, and all that was said about it as one text."""
    report = diyabc.import_project(source, tmp_path / "new")
    assert [p for p in report.problems if p.severity == "error"] == []
    return report.project, "\n".join(problem.message for problem in report.problems)


def copy(name, tmp_path):
    return shutil.copytree(HARD / name, tmp_path / "old")


def text_of(project):
    history = project.scenarios[0].history
    return "; ".join([" ".join(map(str, history.sizes)), *map(str, history.events)])


def write_table(path, parameters, statistics):
    """A table of one scenario and one row."""
    head = np.array([1, 1, 1, len(parameters), len(statistics), 1], "<i4")
    path.write_bytes(head.tobytes() + np.array([*parameters, *statistics], "<f4").tobytes())


def drawn(project):
    (table,) = scenario_tables(project)
    return dict(zip(table.parameters, table.read(range(1)).parameters[0], strict=True))


@pytest.mark.parametrize("header", ["header.txt", "empty_header.txt"])
def test_a_placeholder_or_no_statistic_means_all(tmp_path, header):
    project, notes = imported(HARD / "import-placeholder-statistics" / header, tmp_path)
    assert len(project.statistics) == 16
    assert {"HWm_2", "FST2m_1.2", "NEIv_1.2"} <= set(project.statistics)
    assert "all are taken" in notes


def test_the_placeholder_of_microsatellites_means_all(tmp_path):
    source = write_source(tmp_path / "old")
    edit(source, "HET 1\n", "", "header.txt")
    project, notes = imported(source, tmp_path)
    assert project.statistics == ["NAL_1_1", "HET_1_1", "VAR_1_1", "MGW_1_1"]
    assert "reftable.bin is left out" in notes


def test_a_placeholder_with_its_own_table_was_a_choice(tmp_path):
    source = copy("import-placeholder-statistics", tmp_path)
    write_table(source / "reftable.bin", [100, 200, 30], [0.5])
    project, _ = imported(source, tmp_path)
    assert (project.statistics, drawn(project)) == (["HWm_1"], {"N1": 100, "N2": 200, "t": 30})


@needs_shared
def test_all_statistics_are_those_that_diyabc_rf_computed(tmp_path):
    source = shutil.copytree(FIELD / "cakile", tmp_path / "old", copy_function=shutil.copyfile)
    theirs = diyabc.import_project(source, tmp_path / "theirs").project.statistics
    start = (source / "headerRF.txt").read_text().partition("group summary statistics")[0]
    (source / "headerRF.txt").write_text(f"{start}group summary statistics (1)\ngroup G1\nHWm 1\n")
    assert sorted(imported(source, tmp_path)[0].statistics) == sorted(theirs)


@needs_shared
@pytest.mark.parametrize(
    ("name", "marker", "statistics"),
    [
        ("corvina", Marker.MICROSATELLITE, 4),
        ("leptoglossus", Marker.MICROSATELLITE, 24),
        ("pseudorasbora", Marker.SNP, 130),
    ],
)
def test_published_projects(tmp_path, name, marker, statistics):
    project, _ = imported(FIELD / name, tmp_path)
    assert (project.groups[0].marker, len(project.statistics)) == (marker, statistics)


def test_microsatellites_that_look_like_snps_stay_microsatellites(tmp_path):
    source = write_source(tmp_path / "old")
    rows = "a, 100110 120130\nb, 100100 130130\nc, 110110 120120\n"
    (source / "data.gen").write_text(f"Title\nL1\nL2\nPop\n{rows}")
    assert list(imported(source, tmp_path)[0].data.markers) == [Marker.MICROSATELLITE]


def test_dotted_names(tmp_path):
    project, notes = imported(HARD / "import-dotted-names", tmp_path)
    assert text_of(project) == "N1 N2; 0 sample 1; 0 sample 2; t_1 merge 1 2"
    assert project.priors["t_1"].max == 500
    assert "t.1 is t_1" in notes


def test_new_names_stay_apart_in_sums_conditions_and_the_table(tmp_path):
    source = copy("import-dotted-names", tmp_path)
    edit(source, "N1 N2\n", "weight N'\n", "header.txt")
    edit(source, "t.1 merge 1 2\n", "t.1+t_1 merge 1 2\n", "header.txt")
    edit(source, "N1 N UN", "t_1 T UN[1,9,0,0]\nweight N UN", "header.txt")
    edit(source, "N2 N UN", "t.1>=t_1\nN' N UN", "header.txt")
    write_table(source / "reftable.bin", [100, 200, 30, 4], [0.5, 0.5])
    project, _ = imported(source, tmp_path)
    assert drawn(project) == {"weight_": 100, "N_": 200, "t_1_2": 30, "t_1": 4}
    assert [condition.names for condition in project.conditions] == [("t_1_2", "t_1")]


def test_an_unused_population_is_left_out_and_the_table_keeps_its_meaning(tmp_path):
    source = copy("import-unused-populations", tmp_path)
    write_table(source / "reftable.bin", [100, 200, 300, 40], [0.5, 0.5])
    project, notes = imported(source, tmp_path)
    assert text_of(project) == "N1 N2; 0 sample 1; 0 sample 2; t merge 1 2; t varNe 1 Nold"
    assert drawn(project) == {"N1": 100, "N2": 200, "Nold": 300, "t": 40}
    assert "population 3 is never used" in notes


def with_an_unused_second_population(tmp_path):
    source = copy("import-unused-populations", tmp_path)
    old = "N1 N2 Nold\n0 sample 1\n0 sample 2\nt merge 1 2\nt varNe 1 Nold\n"
    new = "N1 Nold N2\n0 sample 1\n0 sample 3\n2 varNe 2 50\nt merge 1 3\n"
    edit(source, old, new, "header.txt")
    write_table(source / "reftable.bin", [100, 300, 200, 40], [0.5, 0.5])
    return source


def test_later_populations_are_renumbered(tmp_path):
    project, _ = imported(with_an_unused_second_population(tmp_path), tmp_path)
    assert text_of(project) == "N1 N2; 0 sample 1; 0 sample 2; t merge 1 2"
    assert drawn(project) == {"N1": 100, "N2": 200, "t": 40}
    assert "Nold" not in project.priors


def test_a_condition_on_an_unused_size_still_holds(tmp_path):
    source = with_an_unused_second_population(tmp_path)
    edit(source, "\nloci description", "Nold>N1\n\nloci description", "header.txt")
    project, _ = imported(source, tmp_path)
    assert len(project.conditions_on(project.scenarios[0])) == 1
    assert drawn(project) == {"N1": 100, "Nold": 300, "N2": 200, "t": 40}


@pytest.mark.parametrize("name", [".", "conf.hist.tmp"])
def test_the_conf_files_together_hold_the_header(tmp_path, name):
    project, _ = imported(HARD / "import-conf-only" / name, tmp_path)
    assert text_of(project) == "N1 N2; 0 sample 1; 0 sample 2; t merge 1 2"
    assert (project.statistics, project.priors["t"].max) == (["HWm_1", "HWm_2"], 500)


def test_an_error_names_the_conf_file_and_its_own_line(tmp_path):
    source = copy("import-conf-only", tmp_path)
    edit(source, "merge 1 2", "merge 1 7", "conf.hist.tmp")
    note = diyabc.import_project(source, tmp_path / "new").problems[0]
    assert (note.file, note.line) == (str(source / "conf.hist.tmp"), 6)
    (source / "conf.gen.tmp").unlink()
    with pytest.raises(diyabc.UserError, match=r"unfinished: it has no conf\.gen\.tmp"):
        diyabc.import_project(source, tmp_path / "other")


def test_demes_in_json(tmp_path):
    assert text_of(imported(HARD / "demes-json" / "in.json", tmp_path)[0]) == "100; 0 sample 1"


def test_json_with_tabs_and_infinity_under_any_name(tmp_path):
    model = json.loads((HARD / "demes-json" / "in.json").read_text())
    model["demes"][0]["start_time"] = "Infinity"
    (path := tmp_path / "model.txt").write_text(json.dumps(model, indent="\t"))
    assert text_of(imported(path, tmp_path)[0]) == "100; 0 sample 1"


def test_a_size_raised_to_one_is_reported(tmp_path):
    project, notes = imported(HARD / "demes-tiny-size" / "in.yaml", tmp_path)
    assert text_of(project).endswith("4000 varNe 1 1")
    assert "rounded to whole numbers" in notes


def test_rates_that_hold_in_turn_are_not_added(tmp_path):
    project, _ = imported(HARD / "demes-rates-in-turn" / "in.yaml", tmp_path)
    assert diyabc.simulate(project, 3).rows == 3


@pytest.mark.parametrize(
    ("events", "often"),
    [
        ("0 migrate 1 2 0.6; 9 migrate 1 2 0.1; 9 migrate 1 3 0.6", None),
        ("0 migrate 1 2 0.6; 50 migrate 1 3 0.6", None),  # population 2 has ended by then
        ("0 migrate 1 2 0.6; 9 migrate 1 3 0.6; 9 migrate 1 2 0", "every draw"),
        ("0 migrate 1 2 0.1; 0 migrate 1 3 0.6; 9 migrate 1 2 0.6", "every draw"),
        ("0 migrate 1 2 0.6; 9 migrate 1 2 0; t migrate 1 3 0.6", "% of draws"),
    ],
)
def test_rates_are_added_where_they_hold_together(tmp_path, events, often):
    text = f"9 9 9; 0 sample 1; {events}; 40 merge 1 2; 90 merge 1 3"
    make_project(tmp_path, text, {"t": uniform(1, 30)} if "; t " in text else {})
    found = [problem.message for problem in diyabc.check(tmp_path) if problem.severity == "error"]
    assert len(found) == bool(often)
    assert all("add up to more than 1" in message and often in message for message in found)
