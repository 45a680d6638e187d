"""Batch jobs that die, wait or are refused, under a mock batch system on loopback."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import diyabc
from diyabc.growing.cluster import batch_job, batch_workers, dask_pool
from diyabc.growing.cluster.batch_commands import BatchCommands
from diyabc.growing.cluster.batch_system import allow, is_allowed
from diyabc.growing.cluster.job_script import job_script
from diyabc.model.cluster import Cluster, Manager
from diyabc.progress import Monitor
from tests.jobs import mock_batch
from tests.jobs.processes import assert_unbroken, command, finish, stored_rows, until
from tests.support import edit

pytest.importorskip("dask_jobqueue", reason="needs the cluster extra")
MANAGERS = ["slurm", "pbs", "sge"]


class Site:
    def __init__(self, folder, project):
        self.folder, self._project = folder, project

    def open(self, manager="slurm", plan="run", setup="true", jobs=1, status=True):
        """Install the commands, and return a project that uses them."""
        (self.folder / "plan").write_text(plan)
        names = ["sbatch", "scancel", "squeue"] if manager == "slurm" else ["qsub", "qdel", "qstat"]
        for name in names[: 3 if status else 2]:
            words = [sys.executable, "-IS", mock_batch.__file__, str(self.folder), manager, name]
            (self.folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
            (self.folder / name).chmod(0o755)
        loopback = "lo0" if sys.platform == "darwin" else "lo"
        section = f"""[cluster]
manager = "{manager}"
jobs = {jobs}
cores = 1
interface = "{loopback}"
setup = ['{setup}']
"""
        edit(self._project.folder, "[simulation]", f"{section}\n[simulation]")
        return diyabc.load_project(self._project.folder)

    def jobs(self, kind="sh"):
        return sorted(path.stem for path in self.folder.glob(f"*.{kind}"))

    def workers(self, project):
        """Return what keeps the project's jobs in the queue, with no scheduler behind it."""
        settings, logs = project.cluster, self.folder / "logs"
        logs.mkdir()
        commands = BatchCommands(settings.manager)
        return batch_workers.BatchWorkers(settings, commands, logs, "tls://127.0.0.1:1", set)


@pytest.fixture
def site(small, tmp_path, monkeypatch):
    (folder := tmp_path / "site").mkdir()
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")
    monkeypatch.setenv("DIYABC_STATE_DIR", str(tmp_path / "my state"))
    monkeypatch.setattr(dask_pool, "_LOOK_SECONDS", 0.05)
    monkeypatch.setattr(batch_job, "UNLISTED_SECONDS", 0.05)
    monkeypatch.setattr(batch_workers, "ASK_SECONDS", (0.02, 0.02))
    monkeypatch.setattr(batch_workers, "REFUSAL_SECONDS", 0.05)
    yield (site := Site(folder, small))
    for number in site.jobs("pid"):
        mock_batch.kill(folder, number)


def last_error(workers):
    with pytest.raises(diyabc.UserError) as raised:
        until(workers.top_up, 30)
    return str(raised.value)


@pytest.mark.slow
def test_a_wrong_setup_line_stops_the_command_with_the_log(site):
    project = site.open(setup="source /no/such/env || exit 3", jobs=2, status=False)
    done = finish("simulate", project.folder, "--rows", 7000, "--yes")
    assert done.returncode == 2
    assert "/no/such/env: No such file" in done.stderr
    assert "(status 3)" in done.stderr
    assert "Traceback" not in done.stderr
    log = Path(re.search(r"Its log, (.*), ends", done.stderr)[1])
    assert "/no/such/env" in log.read_text()
    assert not list(log.parent.glob("*.pem"))
    assert len(site.jobs()) == 6
    assert site.jobs("cancelled") == site.jobs()
    assert stored_rows(project) == 6000
    # What ran is what is shown, but for the three names that the run gives.
    ran = (site.folder / "101.sh").read_text().replace(log.parent.name, "RUN")
    ran = re.sub(r"tls://127.0.0.1:\d+", "SCHEDULER", ran).replace("worker-1", "WORKER")
    assert ran == job_script(project.cluster)


@pytest.mark.parametrize("manager", MANAGERS)
def test_the_log_shows_a_death_that_the_queue_does_not(site, manager):
    error = last_error(site.workers(site.open(manager, setup="if then")))
    assert "syntax error" in error
    assert len(site.jobs()) == 3


def test_a_job_killed_outright_is_noticed_without_a_status_command(site, monkeypatch):
    monkeypatch.setattr(batch_job, "SILENT_SECONDS", 0.3)
    workers = site.workers(site.open(setup="echo loading; kill -9 -$$", status=False))
    assert "ends:\n  loading" in last_error(workers)


@pytest.mark.parametrize(
    ("manager", "fate", "said"),
    [
        *((manager, "vanish", "wrote nothing in its log") for manager in MANAGERS),
        ("slurm", "error", "(NODE_FAIL)"),
        ("pbs", "error", "(C)"),
        ("sge", "error", "(Eqw: can't chdir to /nowhere)"),
    ],
)
def test_the_queue_shows_a_death_that_left_no_log(site, manager, fate, said):
    assert said in last_error(site.workers(site.open(manager, fate)))
    assert site.jobs("cancelled") == ["101", "102", "103"]


@pytest.mark.parametrize("manager", MANAGERS)
def test_a_waiting_job_is_not_dead_even_while_the_queue_is_down(site, manager, monkeypatch):
    monkeypatch.setattr(batch_job, "SILENT_SECONDS", 0)
    monkeypatch.setattr(batch_job, "UNLISTED_SECONDS", 0)
    workers, asked = site.workers(site.open(manager, "wait")), site.folder / "asked"
    for _ in range(2):
        asked.write_text("")
        until(lambda: workers.top_up() or len(asked.read_text()) > 3)
        (site.folder / "down").touch()
    workers.close()
    assert site.jobs() == ["101"]
    (finding,) = workers.findings()
    assert (finding.code, "101" in finding.message) == ("jobs-not-cancelled", True)


@pytest.mark.parametrize(("plan", "offers"), [("refuse", 1), ("vanish refuse", 4)])
def test_refusals_end_a_run_that_has_no_job(site, plan, offers):
    assert 'directives = ["-pe NAME 1"]' in last_error(site.workers(site.open("sge", plan)))
    assert len(site.jobs("fate")) == offers


@pytest.mark.slow
def test_stopping_the_command_cancels_its_jobs(site):
    project = site.open("sge", "wait", jobs=2)
    with subprocess.Popen(command("simulate", project.folder, "--rows", 7000, "--yes")) as run:
        until(lambda: site.jobs() or run.poll() is not None)
        run.terminate()
    assert site.jobs("cancelled") == site.jobs() != []


@pytest.mark.slow
def test_the_run_goes_on_when_only_some_jobs_die(site):
    setup = "[ $JOB = 101 ] || { echo bad node; exit 1; }"
    project, stages = site.open(plan="run refuse run", setup=setup, jobs=2), set()
    monitor = Monitor(lambda progress: stages.add(progress.stage))
    report = diyabc.simulate(project, 7000, cluster=True, monitor=monitor)
    found = {finding.code: finding.message for finding in report.findings}
    assert "bad node" in found["jobs-died"]
    assert "job rejected" in found["job-refused"]
    assert any("died" in stage for stage in stages)
    assert len(site.jobs()) <= 4
    assert site.jobs("cancelled") == site.jobs()
    assert_unbroken(project, 7000)


@pytest.mark.slow
def test_rows_are_kept_when_the_workers_die_and_no_replacement_connects(site):
    project = site.open("pbs", setup="[ $JOB = 101 ] || { echo licence expired; exit 1; }")
    edit(project.folder, "[cluster]", "[cluster]\ntls = false")
    project, made = diyabc.load_project(project.folder), [0]

    def kill_the_worker(progress):
        made.append(progress.done)
        if progress.done > 6100:
            mock_batch.kill(site.folder, 101)

    with pytest.raises(diyabc.UserError, match="licence expired"):
        diyabc.simulate(project, 5_000_000, cluster=True, monitor=Monitor(kill_the_worker))
    assert site.jobs("cancelled") == ["101", "102", "103", "104"]
    assert made[-1] > 6100
    assert_unbroken(project, made[-1])


@pytest.mark.slow
def test_workers_that_connect_and_die_at_their_first_task_are_not_replaced_for_ever(site):
    (site.folder / "crash.py").write_text(
        "import os, diyabc.growing.cluster.dask_pool as c\nc.on_worker = lambda *_: os._exit(9)\n"
    )
    project = site.open(setup='export DASK_DISTRIBUTED__WORKER__PRELOAD=[\\"crash.py\\"]')
    with pytest.raises(diyabc.UserError, match=r"keep dying: 3 did(?s:.*)status 9"):
        diyabc.simulate(project, 7000, cluster=True)


@pytest.mark.parametrize(
    ("manager", "directives", "requests"),
    [
        ("slurm", [], ["--cpus-per-task=8", "--mem=4G"]),
        ("slurm", ["--mem-per-cpu=1G"], ["--cpus-per-task=8", "--mem-per-cpu=1G"]),
        ("pbs", [], ["-l select=1:ncpus=8:mem=4096MB"]),
        ("pbs", ["-l nodes=1:ppn=8"], ["-l nodes=1:ppn=8"]),
        ("sge", [], ["-l mem_free=512M", "-pe smp 8"]),
        ("sge", ["-pe threaded 4"], ["-l mem_free=1024M", "-pe threaded 4"]),
        ("sge", ["-l arch=x,h_vmem=2G"], ["-pe smp 8", "-l arch=x,h_vmem=2G"]),
    ],
)
def test_cores_and_memory_are_asked_for_once(manager, directives, requests):
    import dask

    settings = Cluster(Manager(manager), memory="4GiB", directives=tuple(directives))
    others = {"job-cpu": 2, "job-mem": "1G", "resource-spec": "mem=1G"}
    with dask.config.set({f"jobqueue.{manager}.{key}": value for key, value in others.items()}):
        asked = re.findall(r"(?m)^#(?:SBATCH|PBS|\$) (?!-[oe] )(.*)", job_script(settings))
    assert [line for line in asked if re.search("mem|cpu|ppn|-pe", line)] == requests


@pytest.mark.parametrize("memory", ["4000", "lots", ""])
def test_memory_needs_its_unit(memory):
    with pytest.raises(diyabc.UserError, match="an amount with its unit"):
        job_script(Cluster(memory=memory))


def test_a_script_that_has_changed_is_no_longer_allowed():
    import dask

    allow(Cluster())
    assert is_allowed(Cluster())
    with dask.config.set({"jobqueue.slurm.queue": "costly"}):
        assert not is_allowed(Cluster())
