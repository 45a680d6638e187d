"""A project whose names hold what a terminal, a markup language or XML would obey or refuse."""

import json
import re

import diyabc
from tests.support import edit

NAME = "é羊\x1b[2J\x07\r\x7f\x9b\u202e\uffff[/b]"
SHOWN = r"é羊\x1b[2J\x07\r\x7f\u009b\u202e\uffff[/b]"
#: A comment with characters that Python, and so Textual's editor, takes for line ends.
COMMENT = "# a\x1b[2J\x0c\x85\rb"


def assert_harmless(text):
    assert not re.findall(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e\ud800-\udfff\uffff]", text)


def with_awkward_names(project):
    """Rename a scenario, a sample, a locus and the folder. The rows stay in use."""
    folder, name = project.folder, json.dumps(NAME)
    sample = json.dumps("é羊[/b]")  # samples refuse control characters
    samples = f'[{{name = {sample}, populations = [1]}}, {{name = "B", populations = [2]}}]'
    edit(folder, "format = 1", f"format = 1\ntitle = {name}\nnotes = {name}\nsamples = {samples}")
    edit(folder, '"s1"', name)
    edit(folder, "N N\n", f"N N {json.dumps(COMMENT)[1:-1]}\n")
    edit(folder, "L1 =", r'"L\u001b[2J1" =')
    edit(folder, "L1 ", "L\x1b[2J1 ", "data.gen")
    return diyabc.load_project(folder.rename(folder.with_name("a\x1b[2J\udcff b")))
