import subprocess
import sys

import pytest

from tests.support import edit, line_of


def test_from_a_data_file_to_posteriors(run, small, tmp_path):
    folder = tmp_path / "new"
    assert run("new", folder, "--data", small.folder / "data.gen").status == 0
    assert run("check", folder).out == "No problem found.\n"
    stats = run("stats", folder, "--json").json
    assert [(s["name"], s["individuals"]) for s in stats["samples"]] == [("A", 8), ("B", 8)]
    assert (stats["loci"][0]["name"], stats["statistics"]["NAL_1_1"]) == ("L1", 4)
    report = run("simulate", folder, "--rows", "2k", "--seed", 5, "--threads", 1, "--json").json
    assert report["rows"] == 2000
    assert report["seconds"] > 0
    summary = run("estimate", folder, "--scenario", 1, "--json").json["parameters"]["t"]
    assert 10 <= summary["q025"] < summary["median"] < summary["q975"] <= 10_000
    assert "Posterior summaries" in run("estimate", folder, "--scenario", "one split").out
    assert run("export", folder, "--table", tmp_path / "t.csv", "--json").json["rows"] == 2000


def test_compare(run, small):
    scenarios = run("compare", small.folder, "--direct", 50, "--json").json["scenarios"]
    assert [scenario["name"] for scenario in scenarios] == ["s1", "s2"]
    for method in ("direct", "logistic"):
        assert sum(scenario[method] for scenario in scenarios) == pytest.approx(1)


@pytest.mark.slow
def test_the_demo_finds_borgou_admixed(run, tmp_path):
    results = run("demo", tmp_path / "demo", "--rows", "30k", "--json").json
    assert results["compare"]["scenarios"][0]["logistic"] > 0.9
    assert 0.21 < results["estimate"]["parameters"]["ra"]["median"] < 0.55
    assert (results["analyse"]["verdict"], results["analyse"]["scenario"]) == (
        "supported",
        "Borgou admixed",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", "DIR", "--rows", "many"], "should be a whole number"),
        (["simulate", "DIR", "--rows", "0", "--seed", "9"], "should be from 2"),
        (["simulate", "DIR", "--rows", "9000", "--threads", "0"], "threads"),
        (["estimate", "DIR", "--scenario", "7"], "1 (s1), 2 (s2)"),
        (["estimate", "DIR", "--scenario", "1", "--transform", "logt"], "Did you mean"),
        (["export", "DIR", "--table", "DIR/project.toml"], "would be lost"),
        (["export", "DIR", "--table", "DIR/no/t.csv"], "folder that exists"),
        (["new", "DIR/new", "--data", "DIR/project.toml"], "project.toml"),
        (["new", "DIR/new", "--data", "a.fa", "--data", "b.fa"], "give --data once"),
        (["new", "DIR/new", "--sample", "cattle", "--inheritance", "haploid"], "only --data"),
        (["new", "DIR/new", "--sample", "cattle", "--marker", "snp"], "only for a planned"),
        (["stats", "DIR/data.gen", "--inheritance", "haploid"], "only for alignments"),
        (["stats", "DIR/data.gen", "--populations", "DIR/map"], "no such file"),
        (["import", "DIR", "DIR/new"], "no header.txt"),
        (["stats", "DIR/none.gen"], "no such file"),
        (["compare", "DIR/tables"], "not a project"),
        (["demo", "DIR/new", "--sample", "catle"], "Did you mean 'cattle'"),
        (["simulat", "DIR"], "Did you mean 'simulate'"),
        (["DIR"], "needs a terminal"),
    ],
)
def test_wrong_input_exits_with_2_and_changes_nothing(run, small, arguments, message):
    def files():
        # A refused analysis leaves the folder of job records behind, empty.
        paths = set(small.folder.rglob("*")) - {small.folder / "jobs"}
        return {path: path.is_file() and path.read_bytes() for path in paths}

    before = files()
    outcome = run(*(word.replace("DIR", str(small.folder)) for word in arguments))
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert files() == before


def test_the_installed_command_shows_no_traceback(small):
    edit(small.folder, "t merge 1 2", "t merge 1 7")
    command = [sys.executable, "-m", "diyabc_tui", "simulate", small.folder, "--rows", "10"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    assert f"project.toml, line {line_of(small.folder, 'merge 1 7')}: " in line


def test_slow_imports_stay_off_the_way_to_the_first_screen():
    code = "import sys, diyabc_tui.cli, diyabc_tui.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numba", "scipy", "sklearn", "matplotlib"}.isdisjoint(loaded)


def test_commands_that_say_how_far_to_trust_the_answer(run, small):
    errors = run("confidence", small.folder, "--tests", 10, "--set", "N=500", "--json").json
    assert errors["scenarios"][0].keys() >= {"name", "type1", "type2"}
    measured = run(
        *("accuracy", small.folder, "--scenario", 1, "--tests", 10, "--json"),
        *("--set", "t=uniform(5, 9)", "--derive", "drift=t/max(N, 1)"),
    ).json
    assert measured["parameters"]["drift"].keys() >= {"bias", "rrmse", "coverage50", "coverage95"}
    assert "Principal components" in run("prior-check", small.folder).out
    checked = run("model-check", small.folder, "--scenario", 1, "--check", "DAS,NAL_1_2", "--json")
    assert list(checked.json["statistics"]) == ["DAS_1_1.2", "NAL_1_2"]
    assert "Wrote 2 simulated" in run("generate", small.folder, "--scenario", 2, "--count", 2).out


def test_only_a_current_posterior_is_exported(run, small, tmp_path):
    export = ("export", small.folder, "--posterior", tmp_path / "p.csv", "--scenario", 1)
    assert run("estimate", small.folder, "--scenario", 1).status == 0
    run("set", small.folder, "scenarios.1.name=renamed")
    assert run(*export, "--json").json["rows"] == 1000
    run("set", small.folder, "priors.t=50")
    assert "001-estimate is out of date" in run(*export[:-2]).err


def test_a_value_that_the_scenario_lacks_is_pointed_out(run, small):
    words = ("generate", small.folder, "--set", "NA=9000,t=50", "--json", "--scenario")
    assert run(*words, 1).json["warnings"] == ["Ignored, as no part of 's1': NA."]
    assert run(*words, 2).json["warnings"] == []


def test_a_planned_study_shows_no_alleles(run, tmp_path):
    made = run("new", tmp_path / "plan", "--individuals", 9, "--loci", 2, "--json").json
    assert [(locus["alleles"], locus["largest"]) for locus in made["loci"]] == [(0, None)] * 2
