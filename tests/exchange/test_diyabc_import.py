import numpy as np
import pytest

import diyabc
from diyabc.editing.draft import Draft
from diyabc.table.reference import scenario_tables
from tests.support import edit, genepop_text, line_of

HEADER = """\
data.gen
3 parameters and 2 summary statistics

2 scenarios: 2 3
scenario 1 [0.5] (1)
N
0 sample 1
scenario 2 [0.5] (3)
N
0 sample 1
t VarNe 1 Na

historical parameters priors (3,1)
Na N UN[10,1000,0,0]
t T LU[1000,9000,0,0]
N N UN[10,1000,0,0]
N>Na
DRAW UNTIL

loci description (2)
L1 <A> [M] G1 2 40
L2 <A> [M] G1 2 40

group priors (1)
group G1 [M]
MEANMU UN[1e-4,1e-3,5e-4,2]
GAMMU GA[1e-5,1e-2,Mean_u,2]
MEANP UN[0.2,0.2,0.2,2]
GAMP GA[1e-2,9e-1,Mean_P,2]
MEANSNI UN[0,0,0,2]
GAMSNI GA[0,0,Mean_u_SNI,0]

group summary statistics (2)
group G1 [M] (2)
NAL 1
HET 1

scenario Na t N µmic_1 NAL_1_1 HET_1_1
"""


@pytest.fixture
def source(tmp_path):
    return write_source(tmp_path / "old")


def write_source(folder):
    folder.mkdir()
    (folder / "header.txt").write_text(HEADER, encoding="utf-8")
    (folder / "data.gen").write_text(genepop_text([5], 2))
    rows = [(2, [900, 2000, 20, 2e-4, 3, 0.5]), (1, [50, 3e-4, 1.5, 0.25])]
    parts = [np.array([2, 2, 1, 1, 2, 4, 2], "<i4")]
    parts += [part for s, row in rows for part in (np.array([s], "<i4"), np.array(row, "<f4"))]
    (folder / "reftable.bin").write_bytes(b"".join(part.tobytes() for part in parts))
    return folder


def test_parameters_follow_the_scenarios_text(source, tmp_path):
    report = diyabc.import_project(source, tmp_path / "new")
    table = scenario_tables(report.project)[1]
    assert (report.rows, table.source) == (2, "imported")
    assert next(table.blocks("parameters", ["Na", "t", "N"])).tolist() == [[20, 2000, 900]]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").replace(" ", " \t").encode("latin-1"),
        lambda text: text.replace("VarNe", "VARNE").replace("DRAW UNTIL", "draw until").encode(),
        lambda text: (
            text.replace("(2)", "(7)").replace("(3,1)", "(1,0)").replace(": 2 3", ": 9").encode()
        ),
        lambda text: (text + text.splitlines()[-1] * 3).encode(),
        lambda text: f"C:\\Users\\me\\{text}".encode("utf-16"),
    ],
    ids=["Windows", "case", "wrong counts", "repeated columns", "a foreign path"],
)
def test_headers_as_users_leave_them(source, tmp_path, change):
    def imported(name):
        report = diyabc.import_project(source, tmp_path / name)
        return report.rows, [table.fingerprint for table in scenario_tables(report.project)]

    plain = imported("plain")
    (source / "header.txt").write_bytes(change(HEADER))
    assert imported("changed") == plain


def test_our_rows_never_join_imported_ones(source, tmp_path):
    project = diyabc.import_project(source, tmp_path / "new").project
    assert diyabc.simulate(project, 10).rows == 10
    assert [table.rows for table in scenario_tables(project, "imported")] == [1, 1]


def test_without_draw_until_conditions_lower_a_weight(source, tmp_path):
    edit(source, "DRAW UNTIL\n", "", "header.txt")
    project = diyabc.import_project(source, tmp_path / "new").project
    assert [s.weight for s in project.scenarios] == pytest.approx([0.5, 0.25], abs=0.002)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t VarNe 1 Na", "t VarNe 2 Na", "no population 2"),
        ("LU[1000", "XX[1000", "not one of the laws"),
        ("LU[1000", "LU[1k", "'1k' should be a number"),
        ("MEANMU UN[1e-4", "MEANMU UN[low", "'low' should be a number"),
        ("GAMMU GA[1e-5", "GAMMU GA[low", "'low' should be a number"),
        ("[0.5] (3)", "[half] (3)", "'half' should be a number"),
        ("N>Na", "N>Nb", "Nb"),
        ("HET 1", "HOT 1", "HOT"),
        ("HET 1", "HET 2", "numbered from 1 to 1"),
        ("L2 <A> [M] G1 2 40", "L2 <A> [M] G1 2 2", "Raise its range"),
    ],
)
def test_a_header_with_an_error_leaves_a_project_that_shows_it(source, tmp_path, old, new, message):
    edit(source, old, new, "header.txt")
    report = diyabc.import_project(source, tmp_path / "new")
    assert any(message in problem.message for problem in report.problems)
    (note,) = (p for p in report.problems if "the table is left out" in p.message)
    assert (note.file, note.line) == (
        str(source / "header.txt"),
        line_of(source, new, "header.txt"),
    )
    state = Draft(tmp_path / "new").state
    assert state.partial
    assert state.errors
    assert len(state.values["scenarios"]) == 2
    assert (report.complete, report.rows) == (False, 0)
    with pytest.raises(diyabc.UserError, match=r"project\.toml, line"):
        diyabc.simulate(report.project, 1)


def test_the_wrong_data_file_is_refused_and_leaves_nothing(source, tmp_path):
    (source / "data.gen").write_text(genepop_text([5], 3))
    with pytest.raises(diyabc.UserError, match=r"header\.txt, line 21: .*right data file"):
        diyabc.import_project(source, tmp_path / "new")
    assert [path.name for path in tmp_path.iterdir()] == ["old"]


def test_a_table_of_another_header_is_left_out_whole(source, tmp_path):
    edit(source, "LU[1000", "LU[3000", "header.txt")
    report = diyabc.import_project(source, tmp_path / "new")
    assert "t is 2000, outside its prior" in report.problems[0].message
    assert [table.rows for table in scenario_tables(report.project)] == [0, 0]
