"""What a release stored opens whole. Never edit or remake the files in `stored`."""

import json
import shutil

import pytest

import diyabc
from diyabc.analyses.registry import analysis, result_view
from diyabc.jobs.records import read_records
from diyabc.results.staleness import CurrentProject
from diyabc.table.reference import scenario_tables
from tests.support import STORED


@pytest.fixture(
    params=sorted(STORED.glob("format-*/*/")), ids=lambda f: f"{f.parent.name} {f.name}"
)
def project(request, tmp_path):
    return diyabc.load_project(shutil.copytree(request.param, tmp_path / "project"))


def flat(value, key=""):
    if not isinstance(value, dict | list | tuple):
        return {key: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for name, each in items for k, v in flat(each, f"{key}/{name}").items()}


def numbers(value):
    return {key: each for key, each in flat(value).items() if isinstance(each, int | float)}


def test_its_model_and_rows(project):
    assert [p for p in diyabc.check(project.folder) if p.severity == "error"] == []
    expected = json.loads((project.folder / "expected.json").read_text())
    assert diyabc.observed_statistics(project) == pytest.approx(expected["observed"])
    tables = scenario_tables(project)
    sums = [[float(part.sum(dtype=float)) for part in t.read(range(t.rows))] for t in tables]
    assert flat(sums) == pytest.approx(flat(expected["sums"]))
    assert diyabc.simulate(project, sum(table.rows for table in tables) + 6).added == 6
    assert len(read_records(project.folder)) == len(list(project.folder.glob("jobs/*.json")))


def test_its_results(project):
    folders = diyabc.saved_results(project)
    for folder in folders:
        stored, result = (
            json.loads((folder / "result.json").read_text()),
            diyabc.load_result(folder),
        )
        del stored["format"]
        stored.pop("arrays_crc32", None)  # which is about the file, like the format
        assert flat(stored).items() <= flat(result.to_json()).items()
        assert CurrentProject(project).stale_because(result) is None
        if result.kind in ("compare", "estimate") and result.method == "classical":
            again = analysis(result.kind).run(project, **result.provenance.settings).to_json()
            part = "scenarios" if result.kind == "compare" else "parameters"
            assert numbers(again[part]) == pytest.approx(numbers(stored[part]), rel=1e-3)
    assert len(diyabc.report(project).results) == len(folders) > 0


def test_only_the_forests_of_format_1_are_marked():
    marked = {
        f"{folder.parents[1].name} {result.kind}"
        for folder in STORED.glob("format-1/*/results/*")
        if (result := diyabc.load_result(folder)).has("outdated-forest")
        and "Possibly affected" in result_view(result).headline
    }
    assert marked == {"snps compare", "snps estimate", "mixed confidence", "mixed accuracy"}
