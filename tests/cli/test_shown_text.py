"""Text from files is shown as text, and suggested commands can be pasted."""

import base64
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from rich.cells import cell_len

import diyabc
from diyabc.jobs.records import read_records
from tests.awkward import NAME, SHOWN, assert_harmless, with_awkward_names
from tests.support import edit, uniform, write_project


def test_commands_spell_out_names_and_json_keeps_them(run, small):
    folder = with_awkward_names(small).folder
    for words in (["status"], ["tables"], ["compare"], ["estimate", "--scenario", 1]):
        outcome = run(words[0], folder, *words[1:])
        assert outcome.status == 0, outcome.err
        assert_harmless(outcome.out + outcome.err)
        assert SHOWN in outcome.out
    assert r"a\x1b[2J\xff b" in outcome.err
    assert r"L\x1b[2J1" in run("stats", folder).out
    lines = run("status", folder).out.splitlines()
    rows = [line.rstrip() for line in lines if SHOWN in line or " s2 " in f" {line}"]
    assert len(rows) == 2
    assert len({cell_len(row.partition("3,000")[0]) for row in rows}) == 1
    outcome = run("compare", folder, "--json")
    assert_harmless(outcome.out)
    assert outcome.json["scenarios"][0]["name"] == NAME


def test_errors_spell_out_what_they_quote(run, small):
    for words in (["check", f"a\n{NAME}"], ["check", small.folder, "\x1bc"]):
        outcome = run(*words)
        assert outcome.status == 2
        assert_harmless(outcome.err)
        assert r"\x1b" in outcome.err
    edit(
        small.folder, "format = 1", 'format = 1\nsamples = [{name = "\\u001b", populations = [1]}]'
    )
    assert r"cannot hold '\x1b'" in run("check", small.folder).err
    assert run("check", "a\nb").err.startswith(r"error: a\nb: ")


def test_report_figures_and_csv_spell_out_names(run, small, tmp_path):
    folder, figures = with_awkward_names(small).folder, tmp_path / "figures"
    run("compare", folder)
    assert run("report", folder, "--figures", figures).status == 0
    page = (folder / "report.html").read_bytes().decode()
    assert_harmless(page)
    assert f"<h1>{SHOWN}</h1>" in page
    images = [base64.b64decode(each) for each in re.findall(r'svg\+xml;base64,([^"]*)', page)]
    assert any(SHOWN in "".join(ElementTree.fromstring(each).itertext()) for each in images)
    texts = {file.name: file.read_bytes().decode() for file in figures.iterdir()}
    assert_harmless("".join(texts.values()))
    assert any(SHOWN in text for name, text in texts.items() if name.endswith(".csv"))


def test_a_failed_job_that_quotes_an_undecodable_path_is_listed(run, tmp_path):
    folder = write_project(tmp_path / "\udcff", "N; 0 sample 1", {"N": uniform(10, 100)})
    (folder / "tables").write_text("")
    assert run("simulate", folder, "--rows", 10).status != 0
    assert [record.state for record in read_records(folder)] == ["failed"]
    assert "\udcff" in run("status", folder, "--json").json["jobs"][0]["error"]


def test_undecodable_names_make_a_title_or_are_refused(run, tmp_path):
    folder = tmp_path / "p\udcff"
    assert run("new", folder, "--individuals", 5, "--loci", 3).status == 0
    assert diyabc.load_project(folder).title == r"p\xff"
    outcome = run("set", folder, "title=\udcfe")
    assert outcome.status == 2
    assert r"'\xfe' is not UTF-8" in outcome.err
    assert diyabc.load_project(folder).title == r"p\xff"


def pasted(message):
    """Give the words that bash makes of the command that ends the message."""
    command = message.strip().rpartition(": diyabc-tui ")[2]
    assert_harmless(command)
    words = subprocess.check_output(["bash", "-c", rf"printf '%s\0' {command}"])
    return [os.fsdecode(word) for word in words.split(b"\0")[:-1]]


@pytest.mark.parametrize(
    "name", ["a  b", 'it\'s "$HOME"; `x` *!', "-x", "~", "check", "é'\\\x1b1\t\u202e\udcff\n"]
)
def test_suggested_commands_work_in_a_shell(run, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    folder = f"./{name}"
    opening = pasted(run("new", folder, "--sample", "cattle").out)
    assert "needs a terminal" in run(*opening).err
    assert Path(*opening).samefile(folder)

    simulate = pasted(run("compare", folder).err)
    assert simulate[::2] == ["simulate", "--rows"]
    assert run("check", simulate[1]).status == 0

    run("set", folder, "simulation.coalescence=continuous")
    assert run(*pasted(run("export", folder, "--diyabc", "out").err)).status == 0
    assert diyabc.load_project(folder).coalescence == "auto"

    edit(Path(folder), "format = 1", "format = 1\nwrong = 1")
    assert "wrong" in run(*pasted(run("status", folder).err)).err


def test_the_command_that_follows_a_detached_job_works(run, small):
    folder = small.folder.rename(small.folder.with_name("my project"))
    status = pasted(run("simulate", folder, "--rows", 10, "--detach").out)
    run("stop", folder)
    assert len(run(*status, "--json").json["jobs"]) == 1


@pytest.mark.parametrize("words", [["check"], ["simulate", "."], ["accuracy", "."], ["import"]])
def test_a_missing_option_is_named(run, words):
    outcome = run(*words)
    assert outcome.status == 2
    assert "Missing" in outcome.err
