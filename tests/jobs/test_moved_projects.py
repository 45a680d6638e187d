"""A project is renamed, replaced, copied or deleted while it is in use."""

import json
import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import asdict

import pytest

import diyabc
from diyabc.jobs import queue, records
from diyabc.jobs.job import Job
from diyabc.jobs.records import read_records
from diyabc.jobs.running import run_job
from diyabc.jobs.status import jobs_table
from tests.interface.driving import driven, using
from tests.jobs.processes import assert_unbroken, command, finish, stored_rows, until

ENDLESS = 1_000_000_000


@contextmanager
def detached(project):
    text = (project.folder / "project.toml").read_text()
    job = Job("simulate", {"rows": ENDLESS, "threads": 1})
    record = queue.submit(project.folder, text, [job])
    try:
        yield record
    finally:
        with suppress(ProcessLookupError):
            os.kill(record.pid, signal.SIGKILL)


def simulating(folder):
    return any(r.progress and r.progress.done > 6000 for r in records.read_records(folder))


def moving(folder, to, replaced=False):
    """A monitor that moves the project at the job's first step."""

    def move(_):
        if not to.exists():
            folder.rename(to)
            if replaced:
                folder.mkdir()
                for name in ("project.toml", "data.gen"):
                    shutil.copy(to / name, folder)

    return diyabc.Monitor(move)


@pytest.mark.slow
def test_a_detached_job_follows_its_project_and_not_a_copy(small, tmp_path):
    with detached(small) as record:
        first = small.folder.rename(tmp_path / "first")  # before the process has started
        until(lambda: simulating(first), 60)
        moved = first.rename(tmp_path / "second")
        copy = shutil.copytree(moved, first, ignore=shutil.ignore_patterns(".*", "tables"))
        (copied,) = records.read_records(copy)
        assert (copied.state, "copy" in copied.error) == ("dead", True)
        assert queue.stop(copy) == []
        assert "Stopped 1 job" in finish("stop", moved).stderr
    assert [(r.name, r.state) for r in records.read_records(moved)] == [(record.name, "cancelled")]
    assert stored_rows(diyabc.load_project(moved)) > 6000
    assert not small.folder.exists()
    assert not (copy / "tables").exists()


@pytest.mark.slow
def test_a_run_stops_when_its_project_is_deleted(small):
    words = command("simulate", small.folder, "--rows", ENDLESS, "--threads", 1)
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        try:
            until(lambda: simulating(small.folder))
            until(lambda: shutil.rmtree(small.folder, True) or not small.folder.exists())
            assert "folder was deleted" in process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert not small.folder.exists()


@pytest.mark.parametrize("replaced", [False, True])
def test_every_row_goes_with_the_project(small, tmp_path, replaced):
    monitor = moving(small.folder, tmp_path / "moved", replaced)
    assert diyabc.simulate(small, 7000, monitor=monitor).rows == 7000
    assert_unbroken(diyabc.load_project(tmp_path / "moved"), 7000)
    assert not (small.folder / "tables").exists()


@pytest.mark.parametrize("job", [Job("compare"), Job("generate", {"scenario": 1})])
def test_a_result_goes_with_the_project(small, tmp_path, job):
    moved = tmp_path / "moved"
    saved = run_job(small, job, moving(small.folder, moved, replaced=True))
    assert saved.parent == moved / "results"
    assert sorted(path.name for path in small.folder.iterdir()) == ["data.gen", "project.toml"]
    assert not list(moved.rglob(".*.tmp"))


def test_a_report_goes_with_the_project(small, tmp_path):
    moved = tmp_path / "moved"
    monitor = moving(small.folder, moved, replaced=True)
    made = diyabc.report(small, figures=small.folder / "figures", monitor=monitor)
    assert made.file == str(moved / "report.html")
    assert sorted(path.name for path in small.folder.iterdir()) == ["data.gen", "project.toml"]
    assert not list(moved.rglob(".*.tmp"))


def test_a_result_is_not_saved_in_another_project_of_the_same_name(small, tmp_path):
    result = diyabc.compare(small)
    shutil.copytree(small.folder.rename(tmp_path / "moved"), small.folder)
    with pytest.raises(diyabc.UserError, match="another has taken its name"):
        diyabc.save_result(small, result)


@driven
async def test_the_interface_follows_its_project(small, tmp_path):
    async with using(small.folder) as user:
        await user.sees("Steps")
        moved, session = small.folder.rename(tmp_path / "moved"), user.app.session
        shutil.copytree(moved, small.folder)
        await user.sees("has been moved")
        session.apply(lambda values, _: values.update(title="Followed"))
        assert diyabc.load_project(moved).title == "Followed"
        assert diyabc.load_project(small.folder).title != "Followed"
        shutil.rmtree(moved)
        await user.sees("deleted")
        session.apply(lambda values, _: values.update(title="Lost"))
        assert "Your version is kept" in session.draft.failure
        session.start([Job("compare")])
        await user.press("7 escape 8 9 1")
        assert not moved.exists()


def foreign_record(folder, name, **changes):
    values = asdict(records.new_record(["simulate"], "simulation", 1)) | {"host": "elsewhere"}
    (folder / "jobs").mkdir(exist_ok=True)
    (path := records.job_file(folder, name, "json")).write_text(json.dumps(values | changes))
    return path


def test_a_record_from_the_future_blocks_nothing(small):
    future = time.time() + 10**8
    for name in ("0-early", "9-late"):
        os.utime(foreign_record(small.folder, name, submitted=future), (future, future))
    assert [r.state for r in records.read_records(small.folder)] == ["dead", "dead"]
    assert finish("simulate", small.folder, "--rows", 10).returncode == 0
    assert [r.state for r in records.read_records(small.folder)] == ["dead", "dead", "done"]


@pytest.mark.parametrize(
    "changes",
    [
        {"submitted": 1e300},
        {"submitted": -1e18},
        {"progress": {"stage": "", "done": 0, "total": 10**18, "rate": 1e-300}},
        {"results": ["../../elsewhere/001-estimate", "/001-estimate"]},
    ],
)
def test_absurd_values_in_a_record_are_dropped(small, changes):
    foreign_record(small.folder, "1", **changes)
    (small.folder / "jobs" / "2.json").write_bytes(b'{"name": "\xff"}')
    (small.folder / "jobs" / "3.json").write_text('{"more": ' + "[" * 90_000)
    (record,) = records.read_records(small.folder)
    assert (record.results, record.progress) == ([], None)
    assert len(jobs_table([record]).rows) == 1


@pytest.mark.slow
def test_what_a_detached_simulation_found_is_shown(small):
    shard = next(small.folder.glob("tables/*/*.h5"))
    shard.write_bytes(shard.read_bytes()[:-9])
    assert finish("simulate", small.folder, "--rows", 6000, "--detach").returncode == 0
    until(lambda: not any(record.is_live for record in read_records(small.folder)))
    (finding,) = read_records(small.folder)[-1].findings
    assert finding.code == "damaged-table"
    assert "damaged," in finish("status", small.folder).stdout
