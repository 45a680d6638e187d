"""Adding a found history to the project, with its rows."""

import os
import shutil
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import diyabc
from diyabc.editing.document import rewritten
from diyabc.findings import Code
from diyabc.jobs.records import new_record, write_record
from diyabc.table.reference import scenario_tables
from diyabc.table.shards import list_shards
from tests.support import edit


def test_each_keeps_its_rows_and_changes_no_other(searched):
    project, result = searched
    for number, found in enumerate(result.histories, 1):
        before = [table.fingerprint for table in scenario_tables(project)]
        added = diyabc.add_history(project, result, number)
        project, new = added.project, added.renamed
        *others, table = scenario_tables(project)
        assert [each.fingerprint for each in others] == before
        assert (new["N1"], added.findings) == ("N1b", [])
        assert table.rows == added.rows >= 40
        old = {name: own for own, name in new.items()}
        assert len(project.conditions_on(table.scenario)) == len(found.conditions)
        assert all(project.priors[new.get(n, n)] == law for n, law in found.laws().items())
        shard, rows = (
            list_shards(project.folder / "search" / found.fingerprint)[0],
            table.read(range(40)),
        )
        parameters = [old.get(name, name) for name in table.parameters]
        assert np.array_equal(rows.parameters, shard.read("parameters", parameters, 0, 40))
        assert np.array_equal(rows.statistics, shard.read("statistics", project.statistics, 0, 40))
    assert [each for each in diyabc.check(project.folder) if each.severity == "error"] == []
    with pytest.raises(diyabc.UserError, match="already, as 'found 2'"):
        diyabc.add_history(project, result, 2)


@pytest.mark.parametrize("theirs", [[], ["t1_2 > t1_3"]])
def test_conditions_reach_no_further_than_their_scenario(searched, theirs):
    """The project has the history's times, with their priors, but not in its order."""
    project, result = searched
    number = [each.name for each in result.histories].index("((A, B), C)") + 1
    found, path = result.histories[number - 1], project.folder / "project.toml"
    values = tomllib.loads(path.read_text())
    events = values["scenarios"][0]["events"].replace("t merge 1 2", "t1_2 merge 1 2")
    values["scenarios"][0]["events"] = events.replace("t merge 1 3", "t1_3 merge 1 3")
    values["priors"] |= {n: found.priors[n] for n in ("t1_2", "t1_3")} | {"conditions": theirs}
    path.write_text(rewritten(path.read_text(), values))
    after = diyabc.add_history(project, result, number).project
    assert list(map(str, after.conditions_on(after.scenarios[0]))) == theirs
    assert list(map(str, after.conditions_on(after.scenarios[1]))) == ["t1_3b > t1_2"]


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda folder: edit(folder, "range = 41", "range = 45"), "loci have changed"),
        (lambda folder: edit(folder, '"FST"', '"FST", "MGW"'), "lack MGW"),
        (lambda folder: shutil.rmtree(folder / "search"), "removed"),
        (lambda folder: [p.write_bytes(b"?") for p in folder.glob("search/*/*")], "damaged"),
    ],
)
def test_rows_that_do_not_suit_are_left(searched, change, why):
    project, result = searched
    change(project.folder)
    added = diyabc.add_history(project, result)
    assert (added.rows, added.findings[0].code) == (0, Code.ROWS_NOT_KEPT)
    assert why in added.findings[0].message


def test_a_history_that_repeats_a_scenario_is_pointed_out(searched):
    project, result = searched
    edit(project.folder, "t merge 1 2", "50 merge 1 2")
    twins = [
        (found.name, finding.code, finding.message.split("'")[3])
        for number, found in enumerate(result.histories, 1)
        for finding in diyabc.add_history(project, result, number).findings
    ]
    assert twins == [("((A, B), C)", Code.TWIN_SCENARIOS, project.scenarios[0].name)]


def test_the_rows_of_a_running_search_are_not_removed(searched, run):
    folder = searched[0].folder
    write_record(folder, new_record(["search"], "simulation", os.getpid()))
    assert "a search is using" in run("tables", folder, "--remove", "search").err
    assert len(list((folder / "search").iterdir())) == 6


def test_a_results_fingerprint_is_not_followed(searched):
    project, result = searched
    first, second, *_ = result.histories
    for name in (second.fingerprint, f"../search/{first.fingerprint}"):
        edited = replace(result, histories=[replace(first, fingerprint=name)])
        text = (project.folder / "project.toml").read_text()
        added = diyabc.add_history(project, edited)
        assert (added.rows, "fingerprint" in added.findings[0].message) == (0, True)
        (project.folder / "project.toml").write_text(text)


def test_commands_add_and_remove(searched, run):
    folder = searched[0].folder
    assert "from 1 to 6" in run("search", folder, "--add", 1, "--add", 7).err
    assert "starts no search" in run("search", folder, "--add", 1, "--rows", 50).err
    (added,) = run("search", folder, "--add", 1, "--json").json["added"]
    assert run("tables", folder, "--json").json["tables"][-1]["scenario"] == "6 searched histories"
    (left,) = run("tables", folder, "--remove", "search", "--json").json["tables"]
    assert (left["scenario"], left["rows"]) == (added["name"], added["rows"])
    assert not list((folder / "search").iterdir())


def test_new_priors_go_above_the_next_sections_comment():
    text = "[priors]\nN = 1\n\n# Loci.\n[[groups]]\na = 1\n"
    values = {"priors": {"N": 1, "t": 2}, "groups": [{"a": 1}]}
    assert rewritten(text, values) == text.replace("N = 1\n", "N = 1\nt = 2\n")
