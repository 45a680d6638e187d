"""A reader that leaves, or a stream that is closed or full, loses no work."""

import os
import subprocess
from pathlib import Path

import pytest

import diyabc
from tests.jobs.processes import TIMEOUT, command, stored_rows
from tests.support import slow


def unread(*words):
    """Run a command as `2>&1 | head -0` does, and return its status."""
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        return subprocess.call(command(*words), stdout=pipe, stderr=pipe, timeout=TIMEOUT)


@pytest.mark.parametrize(
    "words",
    [
        "estimate --scenario 1",
        slow("compare --json"),
        slow("prior-check"),
        slow("model-check --scenario 1 --tests 100"),
        slow("confidence --tests 20"),
        slow("accuracy --scenario 1 --tests 20"),
        slow("generate --scenario 1"),
    ],
)
def test_an_analysis_that_nobody_reads_is_saved(small, words):
    assert unread(*words.split(), small.folder) == 0
    assert len(diyabc.saved_results(small)) == 1


def test_a_simulation_that_nobody_reads_ends(small):
    assert unread("simulate", small.folder, "--rows", 7000) == 0
    assert stored_rows(small) == 7000


@pytest.mark.slow
def test_a_demo_and_a_report_that_nobody_reads_are_saved(tmp_path):
    assert unread("demo", tmp_path / "demo", "--rows", 3000) == 0
    assert diyabc.saved_results(diyabc.load_project(tmp_path / "demo"))[-1].name.endswith("analyse")
    assert unread("report", tmp_path / "demo") == 0
    assert (tmp_path / "demo" / "report.html").is_file()


def test_streams_may_be_closed_from_the_start(small):
    words = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *command("compare", small.folder)]
    assert subprocess.call(words, timeout=TIMEOUT) == 0
    assert len(diyabc.saved_results(small)) == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_is_an_error_that_loses_no_result(small):
    with Path("/dev/full").open("wb") as full:
        words = command("compare", small.folder, "--json")
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1
    assert "standard output could not be written (No space left" in done.stderr
    assert len(diyabc.saved_results(small)) == 1
