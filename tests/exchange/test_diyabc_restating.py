"""What is exported must be, to DIYABC's parser, the model and the table that we have."""

import numpy as np
import pytest

import diyabc
from diyabc.exchange.diyabc_export import NOTES_FILE, export_with_notes
from diyabc.table.reference import scenario_tables
from tests.support import edit, make_project, snp_text, uniform

TWO = "0 sample 1; 0 sample 2"
THREE = f"{TWO}; 0 sample 3"
SPLIT = f"N N; {TWO}; t merge 1 2"
PRIORS = {"N": uniform(1000, 2000), "t": uniform(400, 500), "d": uniform(1, 99)}
PRIORS |= {"r": uniform(0.1, 0.3), "a": uniform(1, 50), "b": uniform(51, 99)}


def project_of(folder, events, priors=None, **settings):
    samples = (3,) * events.count(" sample ")
    return make_project(
        folder / "ours", events, PRIORS | (priors or {}), samples=samples, **settings
    )


def exported(project, folder):
    """The lines of the header, and the notes as one text."""
    _, notes = export_with_notes(project, folder / "out")
    lines = (folder / "out" / "headerRF.txt").read_text(encoding="utf-8").split("\n")
    return lines, "\n".join(note.message for note in notes)


def events_of(lines):
    return "; ".join(lines[5 : lines.index("", 5)])


def assert_same_table(project, folder, renamed=None):
    again = diyabc.import_project(folder / "out", folder / "in").project
    assert diyabc.observed_statistics(again) == diyabc.observed_statistics(project)
    (ours,), (theirs,) = scenario_tables(project), scenario_tables(again)
    names = [(renamed or {}).get(name, name) for name in ours.parameters]
    assert sorted(names) == sorted(theirs.parameters)
    rows = range(ours.rows)
    drawn, statistics = ours.read(rows)
    assert np.array_equal(drawn.astype(np.float32), theirs.take("parameters", names, rows))
    assert np.array_equal(statistics.astype(np.float32), theirs.read(rows).statistics)


@pytest.mark.parametrize(
    ("time", "written", "fixed"),
    [
        ("1e4", "10000", None),
        ("+5.0", "5", None),
        ("5 + t", "t+5", None),
        ("-d+t+t", "t+t-d", None),
        ("t-d+1e1+a", "t+a+10-d", None),
        ("t+0", "t", None),
        ("t+d-d", "t+d-d", None),
        ("600-t", "t_600-t", "t_600 T UN[600,600,0,0]"),
    ],
)
def test_sums_start_with_a_parameter_and_end_with_what_is_subtracted(
    tmp_path, time, written, fixed
):
    project = project_of(tmp_path, f"N 2e3; {TWO}; {time} merge 1 2")
    diyabc.simulate(project, 20)
    lines, notes = exported(project, tmp_path)
    assert events_of(lines) == f"N 2000; {TWO}; {written} merge 1 2"
    assert (fixed in lines and "t_600 stands for the time 600" in notes) if fixed else not notes
    assert_same_table(project, tmp_path)


@pytest.mark.parametrize(
    ("rate", "written", "fixed"),
    [
        ("1e-5", "0.00001", "N N UN[1000,2000,0,0]"),
        ("0", "r_0", "r_0 A UN[0,0,0,0]"),
        ("1-r", "r_1-r", "r_1 A UN[1,1,0,0]"),
        (".25+r", "r+r_0_25", "r_0_25 A UN[0.25,0.25,0,0]"),
        ("influx", "i_nflux", "i_nflux A UN[0.5,0.5,0,0]"),
    ],
)
def test_admixture_rates(tmp_path, rate, written, fixed):
    events = f"N N N; {THREE}; 9 split 3 1 2 {{}}; t merge 1 2"
    lines, _ = exported(project_of(tmp_path, events.format(rate), {"influx": 0.5}), tmp_path)
    assert events_of(lines) == events.format(written)
    assert fixed in lines


@pytest.mark.parametrize(
    ("events", "written"),
    [
        (
            "N N; b sample 2 B; a sample 1 A; t merge 1 2",
            "N N; a sample 1; b sample 2; t merge 1 2",
        ),
        (
            f"N N N; {TWO}; t merge 1 3; d merge 3 2",
            f"N N N; {TWO}; d merge 3 2; t merge 1 3",
        ),
        (
            "N N; t merge 1 2; a sample 1; b sample 2",
            "N N; a sample 1; b sample 2; t merge 1 2",
        ),
        # DIYABC would seek the ancestor in population 2.
        (f"{SPLIT}; t varNe 2 50", f"N N; t varNe 2 50; {TWO}; t merge 1 2"),
        # The two changes of size look alike to DIYABC, which would swap the merges.
        (
            f"N N N; {THREE}; t varNe 1 50; t merge 2 3; t merge 1 2; t+d varNe 1 90",
            f"N N N; t varNe 1 50; t+d varNe 1 90; {THREE}; t merge 2 3; t merge 1 2",
        ),
    ],
)
def test_events_are_reordered_and_columns_follow(tmp_path, events, written):
    project = project_of(tmp_path, events)
    diyabc.simulate(project, 20)
    lines, notes = exported(project, tmp_path)
    assert events_of(lines) == written
    assert "scenario 's1' are reordered" in notes
    assert_same_table(project, tmp_path)


def test_renamed_parameters_stay_apart(tmp_path):
    events = f"{{}} {{}}; {TWO}; {{}} merge 1 2; tsplit varNe 1 Ns_ample; {{}} varNe 1 N"
    renamed = {
        "Nsample": "Ns_ample_2",
        "MERGEd": "M_ERGEd",
        "τé": "taue",
        "scenarios": "s_cenarios",
    }
    names = [*renamed, "tsplit", "Ns_ample"]
    priors = {name: uniform(100 * n, 100 * n + 50) for n, name in enumerate(names, 1)}
    project = project_of(tmp_path, events.format(*renamed), priors)
    diyabc.simulate(project, 20)
    lines, notes = exported(project, tmp_path)
    assert events_of(lines) == events.format(*renamed.values())
    assert all(f"{old} is {new}" in notes for old, new in renamed.items())
    assert (tmp_path / "out" / NOTES_FILE).read_text(encoding="utf-8") == f"{notes}\n"
    assert_same_table(project, tmp_path, renamed)


def test_loci_and_title_do_not_look_like_other_lines(tmp_path):
    loci = ["POOL 1", "Apop7", "Ap_op7", "x[1]", "a<b", "Locus 6"]
    data = (
        f"POOL of fish\n{', '.join(loci)}\n"
        + f"Pop\npop, {'100102 ' * 6}\nb, {'104102 ' * 6}\n" * 2
    )
    groups = [{"statistics": ["NAL"], "loci": {name: {"motif": 2, "range": 9} for name in loci}}]
    project = project_of(tmp_path, SPLIT, data=data, groups=groups)
    diyabc.simulate(project, 20)
    _, notes = exported(project, tmp_path)
    title, *written = (tmp_path / "out" / "data.gen").read_text().split("\n")[:7]
    assert title == "P_OOL of fish <NM=1NF>"
    assert written == [
        f"{n} <A>" for n in ("P_OOL 1", "Ap_op7_2", "Ap_op7", "x 1", "a b", "Locus 6")
    ]
    assert "Apop7 is Ap_op7_2" in notes
    assert_same_table(project, tmp_path)


def test_snp_samples_stay_apart_and_no_line_is_too_short(tmp_path):
    (tmp_path / "data").write_text(snp_text([2, 2, 2], "A").replace(" B ", " A_B "))
    diyabc.new_project(tmp_path / "ours", tmp_path / "data")
    edit(tmp_path / "ours", 'name = "C"', 'name = "A B"')
    text = (tmp_path / "ours" / "project.toml").read_text().replace(" C\n", " A B\n")
    (tmp_path / "ours" / "project.toml").write_text(text.replace('"weighted"', '"hudson"'))
    _, notes = exported(diyabc.load_project(tmp_path / "ours"), tmp_path)
    individuals = (tmp_path / "out" / "data.snp").read_text().splitlines()[2:]
    assert [line.split()[2] for line in individuals[::2]] == ["A", "A_B", "A_B_2"]
    assert min(map(len, individuals)) == 11
    assert "A B is A_B_2" in notes


@pytest.mark.parametrize(
    ("condition", "line"),
    [
        ("t - d > 0", "t>d"),
        ("d + 1 <= t", "t>d"),
        ("t + 1 > d", "t>=d"),
        ("t > 4.5e2", "t T UN[450.5,500,0,0]"),
        ("t >= 450", "t T UN[449.5,500,0,0]"),
        ("t + t < 900", "t T UN[400,449.499999,0,0]"),
    ],
)
def test_conditions_become_comparisons_or_bounds(tmp_path, condition, line):
    project = project_of(tmp_path, f"{SPLIT}; d varNe 1 50", {"conditions": [condition]})
    diyabc.simulate(project, 20)
    lines, _ = exported(project, tmp_path)
    assert line in lines
    assert ("DRAW UNTIL" in lines) == ("d" in condition)
    assert_same_table(project, tmp_path)


def test_mutation_keeps_its_digits_and_never_outnumbers_the_priors(tmp_path):
    spread = {"shape": 1.23456789, "min": 1e-5, "max": 0.01}
    rates = {"locus_rate": spread, "mean_sni": uniform(1e-8, 1e-5)}
    lines, _ = exported(project_of(tmp_path, "N; 0 sample 1", mutations=rates), tmp_path)
    assert "GAMMU GA[0.00001,0.01,Mean_u,1.23456789]" in lines
    assert "historical parameters priors (3,0)" in lines
    assert "priors (1,0)" in (tmp_path / "out" / "header.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("events", "priors", "place", "cause"),
    [
        ("N N; 0 sample 1; a+5 sample 2; t merge 1 2", {}, "a+5", "does not add up the time"),
        ("N N; 0 sample 1; -5 sample 2; t merge 1 2", {}, "-5 sample", "negative time"),
        (f"N N N; {TWO}; d merge 1 3; t merge 1 2", {}, "merge 1 3", "3 never holds a lineage"),
        (f"{SPLIT}; 900 varNe 2 50", {}, "900 varNe", "seek the common ancestor there"),
        (f"{SPLIT}; 900 varNe 1 3e9; 999 varNe 1 9", {}, "3e9", "can exceed 2,147,483,647"),
        ("N N; 0 sample 1; 450 sample 2; t merge 1 2", {}, "450 sample", "Add the condition"),
        (f"{SPLIT}; d varNe 1 50", {"conditions": ["t > d+350"]}, "d+350", "single parameters"),
        (SPLIT, {"t": uniform(1e8, 1e8 + 9)}, "t = ", "takes t for fixed"),
        (f"N N; {TWO}; 9-t merge 1 2", {"t": uniform(-9, 0)}, "t = ", "max is not above 0"),
        (SPLIT, {"t": uniform(90, 99) | {"law": "normal", "mean": 0, "sd": 9}}, "t = ", "hardly"),
        (f"{SPLIT}; {'9 varNe 1 8; ' * 14}9 varNe 1 7", {}, "9 varNe 1", "may swap"),
    ],
)
def test_what_diyabc_would_get_wrong_is_refused(tmp_path, events, priors, place, cause):
    project = project_of(tmp_path, events, priors)
    with pytest.raises(diyabc.UserError, match=cause) as error:
        diyabc.export_diyabc(project, tmp_path / "out")
    lines = (project.folder / "project.toml").read_text().split("\n")
    assert place in lines[error.value.problems[0].line - 1]
    assert not (tmp_path / "out").exists()


def test_settings_that_diyabc_lacks_are_refused_with_their_remedy(tmp_path):
    groups = [{"marker": "snp", "statistics": ["HWm"], "genealogies": "weighted"}]
    data = snp_text([4, 4], "AA")
    project = project_of(tmp_path, SPLIT, data=data, groups=groups, coalescence="continuous")
    with pytest.raises(diyabc.UserError) as error:
        diyabc.export_diyabc(project, tmp_path / "out")
    for setting in ("groups.1.genealogies=hudson", "simulation.coalescence=auto"):
        assert f"diyabc-tui set {project.folder} {setting}" in str(error.value)


def test_sex_linked_loci_that_diyabc_mishandles(tmp_path):
    assert "miscounts Y genes" in exported(project_of(tmp_path, SPLIT, tag="Y"), tmp_path)[1]
    (tmp_path / "data").write_text("X\nS <X>\nPop\nshe, <[ACGT][ACGA]>\nhe, <[ACGT]>\n")
    project = diyabc.new_project(tmp_path / "x", tmp_path / "data")
    with pytest.raises(diyabc.UserError, match="take 'he' for a female at the sequence S"):
        diyabc.export_diyabc(project, tmp_path / "other")
