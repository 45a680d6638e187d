import json
import os
import pty
import random
import resource
import shutil
import signal
import subprocess
import time
from dataclasses import replace

import pytest

import diyabc
from diyabc.jobs import records
from diyabc.table.maintenance import merge_shards
from diyabc.table.reference import scenario_tables
from diyabc.table.shards import list_shards
from tests.jobs.processes import assert_unbroken, command, finish, stored_rows, until

ENDLESS = 1_000_000_000


def finished_from_here(project):
    rows = 2 * max(table.rows for table in scenario_tables(project)) + 1000
    assert finish("simulate", project.folder, "--rows", rows).returncode == 0
    assert_unbroken(project, rows)


def growing(project, process):
    before = stored_rows(project)
    until(lambda: stored_rows(project) > before or process.poll() is not None)


@pytest.mark.parametrize("kills", [3, 50])
@pytest.mark.slow
def test_kills_at_random_moments(small, kills):
    rng = random.Random(kills)
    for _ in range(kills):
        words = command("simulate", small.folder, "--rows", ENDLESS, hasty=True)
        with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
            growing(small, process)
            time.sleep(rng.random() / 8)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    assert records.read_records(small.folder)[-1].state == "dead"
    finished_from_here(small)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.slow
def test_signals_stop_a_run_cleanly(small, number):
    words = command("simulate", small.folder, "--rows", ENDLESS, hasty=True)
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        growing(small, process)
        process.send_signal(number)
        assert process.communicate()[1].endswith("rows already in the table are kept.\n")
    assert (process.returncode, records.read_records(small.folder)[-1].state) == (1, "cancelled")
    assert not list(small.folder.glob("tables/*/.*"))
    finished_from_here(small)


@pytest.mark.parametrize("detach", [False, True])
@pytest.mark.slow
def test_a_closed_terminal(small, detach):
    words = command("simulate", small.folder, "--rows", ENDLESS, *["--detach"] * detach, hasty=True)
    pid, terminal = pty.fork()
    if not pid:
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        os.execvp("sh", ["sh", "-c", '"$@"; sleep 600', "sh", *words])
    until(lambda: stored_rows(small) > 6000)
    os.close(terminal)
    os.waitpid(pid, 0)
    if detach:
        before = stored_rows(small)
        until(lambda: stored_rows(small) > before)
        assert json.loads(finish("status", small.folder, "--json").stdout)["running"]
        assert diyabc.compare(small).provenance.rows > before
        assert not json.loads(finish("stop", small.folder, "--json").stdout)["running"]
    until(lambda: not records.read_records(small.folder)[-1].is_live)
    assert records.read_records(small.folder)[-1].state == "cancelled"
    finished_from_here(small)


def test_the_interface_ends_with_a_terminal_that_sends_no_signal(small):
    terminal, inner = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), inner)
    process = subprocess.Popen(command("open", small.folder), start_new_session=True, **streams)
    try:
        os.close(inner)
        seen = b""
        while b"Steps" not in seen:
            seen += os.read(terminal, 1 << 16)
        os.close(terminal)
        until(lambda: process.poll() is not None)
    finally:
        process.kill()
        process.wait()


def assert_stops_for_room(project, **options):
    done = finish("simulate", project.folder, "--rows", ENDLESS, **options)
    assert done.returncode == 1
    assert "the disk or your quota is full" in done.stderr.splitlines()[-1]
    assert not list(project.folder.glob("tables/*/.*"))


@pytest.mark.slow
def test_a_quota(small):
    limit = (resource.RLIMIT_FSIZE, (200_000, 200_000))
    assert_stops_for_room(small, preexec_fn=lambda: resource.setrlimit(*limit))
    finished_from_here(small)


@pytest.mark.slow
def test_a_full_disk_and_then_a_read_only_one(small, tmp_path):
    def mount(*options):
        return subprocess.run(["mount", *options, tmp_path / "disk"], check=False).returncode

    (tmp_path / "disk").mkdir()
    if not shutil.which("mount") or mount("-t", "tmpfs", "-o", "size=1m", "tmpfs"):
        pytest.skip("needs the right to mount a small file system")
    try:
        project = diyabc.load_project(shutil.copytree(small.folder, tmp_path / "disk" / "p"))
        assert_stops_for_room(project)
        mount("-o", "remount,ro")
        assert "read-only" in finish("simulate", project.folder, "--rows", ENDLESS).stderr
        analysed = finish("compare", project.folder)
        assert (analysed.returncode, "not saved" in analysed.stderr) == (0, True)
        mount("-o", "remount,rw,size=200m")
        finished_from_here(project)
    finally:
        subprocess.run(["umount", tmp_path / "disk"], check=True)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-1], lambda b: b"", lambda b: b[:900] + bytes([b[900] ^ 1]) + b[901:]],
    ids=["truncated", "empty", "one bit"],
)
def test_damaged_rows_are_simulated_again_and_nothing_else_is_touched(small, damage):
    first, second = (list_shards(table.folder)[0].path for table in scenario_tables(small))
    first.write_bytes(damage(first.read_bytes()))
    untouched = second.stat()
    with pytest.raises(diyabc.UserError, match=f"{first.name}: .*damaged"):
        diyabc.compare(small)
    report = diyabc.simulate(small, 10)
    assert (report.added, len(report.warnings)) == (3000, 1)
    assert (second.stat().st_ino, second.stat().st_mtime_ns) == (
        untouched.st_ino,
        untouched.st_mtime_ns,
    )
    assert_unbroken(small, 6000)


@pytest.mark.slow
def test_writers_at_once_neither_lose_nor_repeat_rows(small):
    api = f"import diyabc; diyabc.simulate(diyabc.load_project({str(small.folder)!r}), 90_000)"
    commands = [command("simulate", small.folder, "--rows", n, hasty=True) for n in ("60k", "90k")]
    processes = [subprocess.Popen(words) for words in (*commands, [commands[0][0], "-c", api])]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert_unbroken(small, 90_000)


def test_parts_need_no_merging(small):
    for part in (3, 1, 2):
        assert diyabc.simulate(small, 20_001, part=f"{part}/3").added < 6700
        assert diyabc.compare(small).provenance.rows == stored_rows(small)
    assert_unbroken(small, 20_001)


def test_a_reader_follows_rows_into_merged_shards(small, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("diyabc.growing.simulate.merge_shards", lambda *_: None)
        diyabc.simulate(small, 7000)
    reader = scenario_tables(small)[0]
    merge_shards(scenario_tables(small)[0], 2)
    assert len(list_shards(reader.folder)) == 1
    assert [len(block) for block in reader.blocks("parameters", ["N"])] == [3000, 500]


@pytest.mark.slow
def test_jobs_queue_and_a_failure_is_shown(small):
    for words in (
        ("simulate", "--rows", ENDLESS),
        ("simulate", "--rows", 10),
        ("compare", "--direct", 0),
    ):
        assert finish(words[0], small.folder, *words[1:], "--detach").returncode == 0
    until(
        lambda: (
            [r.state for r in records.read_records(small.folder)] == ["running", "queued", "failed"]
        )
    )
    os.kill(records.read_records(small.folder)[0].pid, signal.SIGKILL)
    until(
        lambda: [r.state for r in records.read_records(small.folder)] == ["dead", "done", "failed"]
    )
    shown = " ".join(finish("status", small.folder).stdout.split())
    assert "it was killed" in shown
    assert "at least 1 row kept" in shown


def test_a_job_on_another_node_is_dead_once_it_falls_silent(small):
    record = replace(records.new_record(["simulate"], "simulation", 1), host="elsewhere")
    records.write_record(small.folder, record)
    assert records.read_records(small.folder)[0].is_live
    past = time.time() - 2 * records.SILENT_SECONDS
    os.utime(records.job_file(small.folder, record.name, "json"), (past, past))
    assert records.read_records(small.folder)[0].state == "dead"
