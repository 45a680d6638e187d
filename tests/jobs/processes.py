"""Real processes, and the table that an unbroken run gives."""

import subprocess
import sys
import time

import numpy as np

import diyabc
from diyabc.simulation.simulator import Simulator
from diyabc.table.reference import scenario_tables
from diyabc.table.shards import list_shards

TIMEOUT = 120
#: As the command, but storing far more often, so that kills land in the middle of writes.
HASTY = "import diyabc.growing.simulate as s; s.STORE_SECONDS = 0.01; import diyabc_tui.__main__"


def command(*words, hasty=False):
    return [sys.executable, *(["-c", HASTY] if hasty else ["-m", "diyabc_tui"]), *map(str, words)]


def finish(*words, **options):
    return subprocess.run(
        command(*words), capture_output=True, text=True, check=False, timeout=TIMEOUT, **options
    )


def until(condition, seconds=TIMEOUT):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the awaited thing never happened"
        time.sleep(0.01)
    return found


def stored_rows(project):
    return sum(table.rows for table in scenario_tables(project))


def assert_unbroken(project, rows):
    """Every row is on disk exactly once, and is what one plain call simulates."""
    project = diyabc.load_project(project.folder)
    assert stored_rows(project) == rows
    for table in scenario_tables(project):
        assert sum(shard.stop - shard.start for shard in list_shards(table.folder)) == table.rows
        expected = Simulator(project, table.scenario).rows(0, table.rows)
        for stored, simulated in zip(table.read(range(table.rows)), expected, strict=True):
            assert np.array_equal(stored, simulated)
