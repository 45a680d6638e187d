"""Past a stated limit, the refusal comes before the work."""

import gzip

import pytest

import diyabc
from diyabc import limits
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading import memory
from diyabc.data.reading.read import read_data_files
from tests.data.reading import read
from tests.support import genepop_text, uniform, write_project


@pytest.mark.slow
def test_a_file_that_is_too_large_is_not_read(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.TEXT_BYTES + 1)
    with pytest.raises(diyabc.UserError, match="bytes, and at most 1,000,000,000"):
        diyabc.new_project(tmp_path / "new", tmp_path / "huge")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("text", "need"),
    [
        ("t\nA\nPop\n" + "a, 100102\n" * 20, 30),
        ("id,pop,A\n" + "a,p,100/102\n" * 20, 30),
        ("t\nIND SEX POP A A\n" + "a F p 0 1\n" * 20, 12),
    ],
    ids=["genepop", "table", "snp"],
)
def test_text_that_would_not_fit_the_memory(tmp_path, monkeypatch, pack, text, need):
    monkeypatch.setattr(memory, "_SMALL_BYTES", 0)
    (path := tmp_path / "data").write_bytes(pack(text.encode()))
    monkeypatch.setattr(memory, "spare_memory", lambda: need * len(text) - 1)
    with pytest.raises(diyabc.UserError, match=r"would take about .* are free.*VCF or to PLINK"):
        read_data_files(DataFiles(path))
    monkeypatch.setattr(memory, "spare_memory", lambda: need * len(text))
    assert read_data_files(DataFiles(path)).samples


def test_too_many_individuals(tmp_path):
    with pytest.raises(diyabc.UserError, match="individuals, and at most 100,000"):
        read(tmp_path, "t\nA\nPop\n" + "a, 100100\n" * 100_001)


@pytest.mark.parametrize(
    ("events", "settings", "message"),
    [
        ("9; 0 sample 1" + "; 1 varNe 1 9" * 2000, {}, "2,001 events"),
        ("9 " * 601 + "; 0 sample 1", {}, "601 populations"),
        ("9; 0 sample 1", {"data": "t\nL1\n" + "Pop\na, 100100\n" * 501}, "501 samples"),
        ("9; 0 sample 1", {"data": genepop_text([1], 10_001), "loci": 10_001}, "10,001 microsat"),
        (
            "9" + "; 0 sample 1" * 400,
            {"data": "t\nL1\n" + "Pop\na, 100100\n" * 400, "statistics": ["AML"]},
            "columns of AML",
        ),
        ("N; 0 sample 1", {"priors": {"N": uniform(1, 1e12)}}, "mutations and migrations"),
        (
            "1e9 1e9; 0 sample 1; 0 migrate 1 2 0.9; 0 migrate 2 1 0.9; 1e11 merge 1 2",
            {},
            "mutations and migrations",
        ),
    ],
    ids=["events", "populations", "samples", "loci", "columns", "mutations", "migrations"],
)
def test_projects(tmp_path, events, settings, message):
    problems = diyabc.check(write_project(tmp_path, events, **settings))
    assert any(message in p.message and p.severity == "error" for p in problems), problems
