import csv
import shutil
from pathlib import Path

import pytest

import diyabc
from diyabc.statistics.catalogue import CATALOGUE
from tests.support import edit, make_project, mutation, snp_text


def assert_files_read_back(project, result):
    folder = Path(result.folder)
    truths = list(csv.DictReader((folder / "truth.csv").read_text().splitlines()))
    assert [truth["file"] for truth in truths] == result.files
    for truth in truths:
        shutil.copy(folder / truth["file"], project.folder / "data.gen")
        read = diyabc.load_project(project.folder)
        assert read.data.male_share == pytest.approx(project.data.male_share)
        expected = {name: float(truth[name]) for name in project.statistics}
        assert diyabc.observed_statistics(read) == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_files_with_the_observed_missing_data(tmp_path):
    project = diyabc.copy_sample("cattle", tmp_path / "cattle")
    assert_files_read_back(project, diyabc.generate(project, 1, count=4))


def test_files_with_indels_linked_loci_and_a_wide_range(tmp_path):
    data = "<NM=3NF>\nL1\nL2 <M>\nL3 <M>\n" + "Pop\na, 990992 004 000\nb, 000000 006 008\n" * 3
    project = make_project(
        tmp_path,
        "5000 5000 5000; 0 sample 1; 0 sample 2; 0 sample 3; 9 merge 1 2; 99 merge 1 3",
        data=data,
        loci=3,
        states=900,
        statistics=CATALOGUE["microsatellite"],
        mutations=mutation(1e-3, 0.3, 1e-4),
    )
    assert_files_read_back(project, diyabc.generate(project, 1, count=20))


@pytest.mark.parametrize(
    "data",
    [
        snp_text([6, 4], "AAHXXYYMM").replace("A0 F A 1", "A0 F A 9").replace("0 0\n", "0 9\n", 1),
        "t\nS <A>\nT <M>\nU <Y>\nL <X>\nPop\na, <[ACGTT][ACGTA]> <[ACGTT]> <[ACG]> 100\n"
        "b, <[][]> <[ACGTA]> <[]> 100104\nPop\nc, <[ACGTT][ACGTA]> <[]> <[ACC]> 102\n",
    ],
    ids=["snps", "sequences"],
)
def test_files_of_other_markers(tmp_path, data):
    (tmp_path / "in.gen").write_text(data)
    folder = diyabc.new_project(tmp_path / "new", tmp_path / "in.gen").folder
    edit(folder, "t merge", "0 migrate 1 2 1e-3\nt merge")
    project = diyabc.load_project(folder)
    rates = {p.name: 1e-4 for group in project.groups for p in group.parameters[:1]}
    assert_files_read_back(project, diyabc.generate(project, 1, count=5, values=rates))


def test_without_observed_data(tmp_path):
    project = diyabc.plan_project(tmp_path / "plan", [12, 7], loci=5)
    assert diyabc.check(project.folder) == []
    diyabc.simulate(project, 3000)
    assert diyabc.accuracy(project, 1, tests=5).tests == 5
    with pytest.raises(diyabc.UserError, match="no observed data"):
        diyabc.estimate(project, 1)
    result = diyabc.generate(project, 1, out=tmp_path / "files", values={"t": 77})
    assert " t=77 " in (tmp_path / "files" / result.files[0]).read_text()
    edit(project.folder, "individuals = 12", "populations = [1]")
    edit(project.folder, "individuals = 7", 'populations = [2]\n[data]\nfile = "data.gen"')
    assert_files_read_back(project, result)
    # The planned table serves the real data, since their samples have the same sizes.
    assert diyabc.estimate(diyabc.load_project(project.folder), 1).provenance.rows == 3000
