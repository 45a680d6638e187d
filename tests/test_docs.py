"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import re
import shlex

import pytest
import typer

import diyabc
from diyabc.findings import Code
from diyabc.model.language import parse_history
from diyabc.statistics.catalogue import CATALOGUE
from diyabc_tui.cli import COMMANDS, command_line, main
from tests.data.reading import read
from tests.support import ROOT, slow, write_project

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WHOLE_STUDIES = ("README.md", "tutorial.md", "python.md")
by_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def smaller(line):
    if line.startswith("diyabc-tui search") and "--add" not in line:
        return f"{line.partition('#')[0]} --rows 40"
    line = re.sub(r"--rows (\d\d+k|\d+M)", "--rows 9k", line.replace("--rows 9k", "--rows 600"))
    return re.sub(r"--tests \d+", "--tests 5", line).replace("forest", "forest --trees 10")


@pytest.mark.parametrize(
    "page", [slow(p) if p.name in WHOLE_STUDIES else p for p in PAGES], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch):
    """Blocks marked `console` need what a test lacks, so only their options are checked."""
    monkeypatch.chdir(tmp_path)
    for kind, code in re.findall(
        r"```(\w*)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
    ):
        if kind == "sh":
            for line in code.splitlines():
                with pytest.raises(SystemExit, match=r"^0$"):
                    main(shlex.split(smaller(line), comments=True)[1:])
        elif kind == "python":
            exec(code, {})
        elif kind == "scenario":
            samples = ["Somba", "Zebu", "Borgou"][: code.count(" sample ")]
            assert parse_history(code, samples).events
        elif kind == "data":
            assert read(tmp_path, code).warnings == ()
        elif kind == "toml":
            with (write_project(tmp_path / "toml", "999; 0 sample 1") / "project.toml").open(
                "a"
            ) as file:
                file.write(code)
            assert diyabc.check(tmp_path / "toml") == []
        else:
            assert kind == "console"


@by_page
def test_options_exist(page):
    commands = typer.main.get_command(command_line()).commands
    pattern = rf"(?:diyabc-tui |`)({'|'.join(commands)}) ([^`\n]*)"
    for name, rest in re.findall(pattern, page.read_text(encoding="utf-8")):
        known = {flag for each in commands[name].params for flag in each.opts + each.secondary_opts}
        assert set(re.findall(r"--[a-z-]+", rest.partition("#")[0])) <= known, (name, rest)


@by_page
def test_links_and_generated_blocks(page):
    text = page.read_text(encoding="utf-8")
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = (page.parent / (path or page.name)).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", target, re.MULTILINE)
        assert not anchor or anchor in [each.lower().replace(" ", "-") for each in headings]
    assert "-->\n<!-- end -->" not in text


def test_everything_public_is_named():
    assert [
        name for name in diyabc.__all__ if not re.search(f"[`.]{name}[`(]", text_of("python.md"))
    ] == []
    assert [name for name in COMMANDS if f"`{name} " not in text_of("commands.md")] == []
    codes = [*CATALOGUE["microsatellite"], *CATALOGUE["sequence"]]
    assert [code for code in codes if code not in text_of("methods.md")] == []


def test_every_code_is_explained():
    assert set(re.findall(r"`([a-z]+(?:-[a-z]+)*)`", text_of("findings.md"))) >= set(Code)
