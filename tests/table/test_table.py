import csv
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import diyabc
from diyabc.growing.simulate import share_rows
from diyabc.table.reference import scenario_tables
from tests.support import edit


def content(project):
    return [
        np.concatenate(list(t.blocks("statistics", t.statistics))) for t in scenario_tables(project)
    ]


def rows(project):
    return [table.rows for table in scenario_tables(diyabc.load_project(project.folder))]


def test_rows_depend_on_neither_threads_nor_steps(small):
    whole = content(small)
    shutil.rmtree(small.folder / "tables")
    for total, threads in ((7, 1), (1500, 3), (6000, 2)):
        assert diyabc.simulate(small, total, threads=threads).rows == total
    assert np.array_equal(content(small), whole)
    rates = np.concatenate(list(scenario_tables(small)[0].blocks("parameters", ["mumic_1"])))
    assert len(np.unique(rates)) == 3000


def test_a_cancelled_run_keeps_its_rows_and_carries_on(small):
    whole = content(small)
    shutil.rmtree(small.folder / "tables")
    monitor = diyabc.Monitor(lambda progress: progress.done > 20 and monitor.cancel())
    with pytest.raises(diyabc.Cancelled):
        diyabc.simulate(small, 6000, monitor=monitor)
    assert 20 < (kept := sum(rows(small))) < 6000
    assert diyabc.simulate(small, 6000).added == 6000 - kept
    assert np.array_equal(content(small), whole)


@pytest.mark.parametrize(
    ("old", "new", "left"),
    [
        ("max = 20000", "max = 30000", [3000, 0]),
        ("t varNe 1 NA", "t+1 varNe 1 NA", [3000, 0]),
        ("max = 500", "max = 600", [0, 0]),
        ("range = 41", "range = 43", [0, 0]),
        ('"FST"', '"FST", "DM2"', [0, 0]),
        ("[simulation]", "[simulation]\nseed = 2", [0, 0]),
        ('name = "s1"', 'name = "renamed"', [3000, 3000]),
        ("weight = 1", "weight = 3", [3000, 3000]),
        ("t varNe 1 NA", "t  VARNE 1 NA # comment", [3000, 3000]),
        ('"NAL", "HET"', '"HET", "NAL"', [3000, 3000]),
    ],
)
def test_an_edit_sets_aside_just_the_rows_that_it_affects(small, old, new, left):
    edit(small.folder, old, new)
    assert rows(small) == left
    edit(small.folder, new, old)
    assert rows(small) == [3000, 3000]


def test_export(small, tmp_path):
    assert diyabc.export_table(small, tmp_path / "t.csv") == 6000
    names, *lines = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert names == ["scenario", "N", "t", "NA", "mumic_1", "pmic_1", *small.statistics]
    assert [(line[0], line[3] == "") for line in lines[2999:3001]] == [("1", True), ("2", False)]
    exported = np.array([line[6:] for line in lines], np.float32)
    assert np.array_equal(exported, np.concatenate(content(small)))


@given(st.integers(6, 10**7), st.lists(st.floats(0.01, 100), min_size=1, max_size=6))
def test_rows_are_shared_by_weight(total, weights):
    shares = share_rows(total, weights)
    assert sum(shares) == total
    assert shares == pytest.approx(total * np.array(weights) / sum(weights), abs=len(weights))
