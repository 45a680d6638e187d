import re

import numpy as np
import pytest

import diyabc
from diyabc.table.reference import scenario_tables
from tests.support import edit, genepop_text, make_project, snp_text

FILES = {
    "twelve samples": genepop_text([3] * 12, 3),
    "snps": snp_text([4, 4, 6], "AAAXYM"),
    "sequences": "<NM=2NF>\nL\nS <M>\nX <X>\n"
    + "Pop\na, 100102 <[ACGT]> 100\nb, 104102 <[ACGA]> 100104\n" * 2,
}


def new_exportable_project(folder):
    """A new project on the file `data`, with the only genealogies of SNPs that DIYABC has."""
    path = diyabc.new_project(folder / "ours", folder / "data").folder / "project.toml"
    path.write_text(path.read_text("utf-8").replace('"weighted"', '"hudson"'), "utf-8")
    return diyabc.load_project(path.parent)


def assert_same(project, again):
    assert diyabc.observed_statistics(again) == diyabc.observed_statistics(project)
    for ours, theirs in zip(scenario_tables(project), scenario_tables(again), strict=True):
        assert (theirs.source, theirs.parameters) == ("imported", ours.parameters)
        for a, b in zip(ours.read(range(ours.rows)), theirs.read(range(theirs.rows)), strict=True):
            assert np.array_equal(a.astype(np.float32), b)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("header", ["header.txt", "headerRF.txt"])
def test_an_exported_project_imports_again(tmp_path, name, header):
    (tmp_path / "data").write_text(FILES[name])
    project = new_exportable_project(tmp_path)
    diyabc.simulate(project, 30)
    assert diyabc.export_diyabc(project, tmp_path / "out") == 30
    assert_same(project, diyabc.import_project(tmp_path / "out" / header, tmp_path / "in").project)


def test_scenarios_come_in_turn(small, tmp_path):
    diyabc.export_diyabc(small, tmp_path / "out")
    assert_same(small, diyabc.import_project(tmp_path / "out", tmp_path / "in").project)
    words = np.fromfile(tmp_path / "out" / "reftable.bin", "<i4")
    assert words[[7, 7 + 12, 7 + 12 + 13]].tolist() == [1, 2, 1]


def test_what_the_other_programs_parsers_need(small, tmp_path):
    diyabc.export_diyabc(small, tmp_path / "out", table=False)
    header = (tmp_path / "out" / "headerRF.txt").read_text()
    assert header.split("\n")[1] == "5 parameters and 7 summary statistics"
    assert len(header.split("\n")[-2].encode()) == len("scenario") + 14 * 12
    assert "MEANMU UN[0.0001,0.001," in header
    assert len(re.findall(r"\s-?[\d.]+\s", (tmp_path / "out" / "statobsRF.txt").read_text())) == 7


def test_older_snp_statistics_are_replaced(tmp_path):
    (tmp_path / "data").write_text(snp_text([4, 4], "AAA"))
    diyabc.export_diyabc(new_exportable_project(tmp_path), tmp_path / "out")
    edit(tmp_path / "out", "HWm 1 2", "HP0 1 2\nFM1 1&2", "header.txt")
    report = diyabc.import_project(tmp_path / "out", tmp_path / "in")
    assert {"HWm_1", "FST2m_1.2"} <= set(report.project.statistics)
    assert "such as HP0 are replaced by the current set" in report.problems[0].message


def test_what_diyabc_lacks_is_refused(tmp_path):
    project = make_project(tmp_path, "9; 0 sample 1; 5 expNe 1 99")
    with pytest.raises(diyabc.UserError, match="DIYABC has no 'expNe'"):
        diyabc.export_diyabc(project, tmp_path / "out")
    assert not (tmp_path / "out").exists()
