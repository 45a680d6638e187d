"""Whole searches, on so few rows that only their workings can be tested."""

import shlex
import shutil
from dataclasses import replace

import pytest

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.analyses.search import plan_search
from diyabc.analyses.untried import untried_rivals
from diyabc.findings import Code
from diyabc.results.search import FeatureSupport
from diyabc.results.staleness import CurrentProject
from diyabc.searching import plan, strategy, subsets
from diyabc.views.blocks import TreeBlock
from diyabc_tui.equivalent import job_command
from diyabc_tui.forms.search import answered_search, search_fields
from diyabc_tui.widgets.fields import Answers
from tests.interface.driving import driven, using
from tests.search.conftest import star_project
from tests.support import STORED, edit


def page(result):
    view = result_view(result)
    return " ".join([view.headline, *(entry.text for entry in view.page)])


def test_a_stopped_search_goes_on_to_the_same_result(searched):
    project, first = searched
    shutil.rmtree(project.folder / "search")
    monitor = diyabc.Monitor(lambda at: "networks" in at.stage and monitor.cancel())
    with pytest.raises(diyabc.Cancelled):
        diyabc.search(project, rows=40, monitor=monitor)
    stages = set()
    again = diyabc.search(project, rows=40, monitor=diyabc.Monitor(lambda at: stages.add(at.stage)))
    assert (again.histories, again.features) == (first.histories, first.features)
    assert stages & {"Simulating every history", "Training networks"} == {"Training networks"}


def test_stepwise(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "MOST_TRIED", 10)
    monkeypatch.setattr(strategy, "_MOST_AT_FIRST", 5)
    monkeypatch.setattr(strategy, "_MOST_REVISITS", 1)
    result = diyabc.search(star_project(tmp_path, 4), rows=20, admixtures=0)
    assert (result.exhaustive, result.possible) == (False, 15)
    assert result.tried > len(result.histories) > 1
    assert sum(each.probability for each in result.histories) == pytest.approx(1, abs=1e-4)
    assert "only among the last comparison's histories" in page(result)


def test_the_page_claims_no_more_than_it_should(searched):
    features = [
        FeatureSupport("admixed", ["A"], 1.0, (1.0, 1.0), 0.2),
        FeatureSupport("source", ["A", "B"], 0.6, (0.5, 0.7), 0.2),
        FeatureSupport("sisters", ["B", "C"], 0.3, (0.3, 0.3), 0.4),
        FeatureSupport("migration", ["B", "C"], 0.01, (0.0, 0.0), 0.001),
    ]
    result = replace(searched[1], verdict="open", features=features, snps=5000)
    assert "A is admixed: above 0.99 B is a source of A: 0.60 1." in page(result)
    assert "Only 5,000 SNPs" in page(result)
    assert isinstance(result_view(result).blocks[0], TreeBlock)
    assert "A is admixed" not in page(replace(result, verdict="rejected"))


def test_two_samples_are_searched_for_gene_flow(tmp_path):
    result = diyabc.search(project := star_project(tmp_path, 2), rows=40, threads=1)
    assert sorted(each.name for each in result.histories) == ["(A, B)", "(A, B); flow of A and B"]
    assert "migration log-uniform" in result_view(result).method
    assert "founders' bottlenecks" in page(replace(result, verdict="rejected"))
    assert not plan_search(project, introduced=["B"], unsampled=1).style.known.flows


def test_a_conclusion_is_open_while_the_searchs_likely_rivals_are_left_out(searched, run):
    project, result = searched
    chances = [0.5, 0.3, 0.16, 0.04, 0, 0]
    histories = [replace(h, probability=p) for h, p in zip(result.histories, chances, strict=True)]
    diyabc.save_result(project, result := replace(result, histories=histories, verdict="open"))
    project = diyabc.add_history(project, result).project
    assert untried_rivals(project, "found 1") == [2, 3]
    assert untried_rivals(project, project.scenarios[0].name) == []
    assert run("set", project.folder, "scenarios.1=").err == ""
    page = run("analyse", project.folder, "--rows", 400, "--method", "classical").out
    assert "Add the search's other likely histories" in page
    assert "--add 2 --add 3\n" in page
    concluded = diyabc.load_result(diyabc.saved_results(project)[-1])
    assert (concluded.verdict, concluded.has("untried-rivals")) == ("open", True)
    project = diyabc.add_history(project, result, 3).project
    assert untried_rivals(project, "found 1") == [2]
    edit(project.folder, "range = 41", "range = 45")
    assert untried_rivals(diyabc.load_project(project.folder), "found 1") == []


def test_report_and_staleness(searched):
    project, result = searched
    diyabc.add_history(project, result)
    project = diyabc.load_project(project.folder)
    assert diyabc.report(project).results == ["001-search"]
    text = (project.folder / "report.html").read_text(encoding="utf-8")
    assert "History 1: " in text
    assert "compared all 6 histories" in text
    edit(project.folder, "range = 41", "range = 45")
    assert "loci" in CurrentProject(diyabc.load_project(project.folder)).changed_since(result)


def test_a_plan_simulates_nothing(tmp_path, run):
    folder = star_project(tmp_path, 4).folder
    told = run("search", folder, "--plan", "--admixtures", 0, "--rows", 100, "--json").json
    assert (told["possible"], told["rows"], told["exhaustive"]) == (15, 1500, True)
    assert told["seconds"] > 0
    assert not (folder / "search").exists()
    assert "no sample 'Z'" in run("search", folder, "--outgroup", "Z", "--detach").err
    assert not (folder / "jobs").exists()


def test_the_command_shown_does_what_the_form_does(searched, run):
    project, _ = searched
    typed = {"role 3": "introduced", "record 3": "40", "admixtures": "0", "rows": "20"}
    fields = search_fields(project)
    job = answered_search(project, Answers({f.name: typed.get(f.name, f.value) for f in fields}))
    assert job.arguments == {"introduced": ["C=40"], "admixtures": 0, "rows": 20}
    found = run(*shlex.split(job_command(project.folder, job))[1:], "--json").json
    assert found["provenance"]["settings"].items() >= job.arguments.items()
    assert {each["name"] for each in found["histories"]} == {"(A, B); C from A", "(A, B); C from B"}


@driven
async def test_on_screen(searched):
    project, _ = searched
    async with using(project.folder) as user:
        await user.press("2 h")
        await user.sees("It tries all 6 histories")
        await user.press("i")
        await user.sees("It tries all 3 histories")
        await user.press("o down o")
        await user.sees("only one sample can be the outgroup")
        await user.press("escape 9")
        await user.sees("All 6 histories")
        await user.press("a down enter")
        await user.sees("Added 'found 2', with its")
        await user.press("u")
    assert len(diyabc.load_project(project.folder).scenarios) == 1


@pytest.mark.slow
def test_snps_beyond_the_cap(tmp_path, monkeypatch):
    monkeypatch.setattr(subsets, "MOST_SNPS", 5)
    monkeypatch.setattr("diyabc.searching.outcome.MOST_SNPS", 5)
    project = diyabc.load_project(shutil.copytree(STORED / "format-1" / "snps", tmp_path / "snps"))
    result = diyabc.search(project, rows=20, gene_flow=["1+2"], admixtures=0)
    added = diyabc.add_history(project, result)
    assert (result.snps, added.rows, added.findings[-1].code) == (5, 0, Code.ROWS_NOT_KEPT)


@pytest.mark.slow
def test_a_cluster_gives_the_same_result(searched):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    project, here = searched
    shutil.rmtree(project.folder / "search")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        there = diyabc.search(project, rows=40, scheduler=cluster.scheduler_address)
    assert there.histories == here.histories


def test_a_command_keeps_the_samples_to_search(tmp_path, run):
    folder = diyabc.plan_project(tmp_path / "p", [3, 4, 5, 6], 2).folder
    assert "Did you mean 'pop" in run("set", folder, "keep=pop44+1").err
    run("set", folder, "keep=pop4+2+pop2")
    project = diyabc.load_project(folder)
    assert [(each.name, each.size) for each in project.data.samples] == [("pop4", 6), ("pop2", 4)]
    assert "FST_1_1.2" in project.statistics
