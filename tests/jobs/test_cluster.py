import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

import diyabc
from diyabc.growing.cluster.job_script import job_script
from tests.jobs.processes import assert_unbroken, command, finish, stored_rows, until
from tests.support import edit

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")


@pytest.fixture
def cluster(tmp_path):
    """A scheduler on loopback, and a function that starts a worker process for it."""
    with ExitStack() as stack:
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
        address = stack.enter_context(
            distributed.LocalCluster(n_workers=0, **options)
        ).scheduler_address

        def worker(prelude="pass"):
            code = f"{prelude}; from distributed.cli.dask_worker import main; main()"
            flags = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
            words = [sys.executable, "-c", code, address, *flags, "--dashboard-address=127.0.0.1:0"]
            process = subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(lambda: (process.kill(), process.wait()))
            return process

        yield address, worker


@pytest.mark.slow
def test_workers_come_and_go(small, cluster):
    address, worker = cluster
    first, _ = worker(), worker()
    words = command("simulate", small.folder, "--rows", "500k", "--scheduler", address, hasty=True)
    with subprocess.Popen(words) as run:
        until(lambda: stored_rows(small) > 20_000 or run.poll() is not None)
        first.kill()
        assert stored_rows(small) < 500_000
        worker()
    assert run.returncode == 0
    assert_unbroken(small, 500_000)


@pytest.mark.parametrize(
    ("prelude", "theirs"),
    [
        ("import diyabc.version; diyabc.version.__version__ = '0.0.1'", "0.0.1+"),
        ("import sys; sys.modules['diyabc'] = None", "none"),
    ],
)
@pytest.mark.slow
def test_a_worker_with_another_version_is_refused(small, cluster, prelude, theirs):
    address, worker = cluster
    worker(prelude)
    done = finish("simulate", small.folder, "--rows", 7000, "--scheduler", address)
    assert done.returncode == 2
    assert f"is refused: its diyabc-tui is {theirs}" in done.stderr
    assert stored_rows(small) == 6000


def with_cluster(project, manager):
    section = f"""[cluster]
manager = "{manager}"
cores = 16
walltime = "02:30:00"
queue = "short"
account = "popgen"
setup = ["module load python"]
"""
    edit(project.folder, "[simulation]", f"{section}\n[simulation]")
    return diyabc.load_project(project.folder)


@pytest.mark.parametrize(
    ("manager", "lines"),
    [
        (
            "slurm",
            [
                "#SBATCH -p short",
                "#SBATCH -A popgen",
                "#SBATCH --cpus-per-task=16",
                "#SBATCH -t 02:30:00",
            ],
        ),
        ("pbs", ["#PBS -q short", "#PBS -A popgen", "#PBS -l walltime=02:30:00"]),
        ("sge", ["#$ -q short", "#$ -P popgen", "#$ -l h_rt=02:30:00"]),
    ],
)
def test_the_job_script(small, manager, lines):
    script = job_script(with_cluster(small, manager).cluster)
    assert {*lines, "module load python"} <= set(script.splitlines())
    assert f"{sys.executable} -m distributed.cli.dask_worker" in script
    assert "--nthreads 16" in script


def test_a_projects_commands_are_shown_and_never_run_unasked(small, tmp_path):
    with_cluster(small, "slurm")
    (tmp_path / "sbatch").write_text(f"#!/bin/sh\ntouch {tmp_path}/ran\n")
    (tmp_path / "sbatch").chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    for more in ([], ["--detach"]):
        done = finish("simulate", small.folder, "--rows", 7000, *more, env=environment, input="y\n")
        assert done.returncode == 2
        assert "module load python" in done.stderr
    done = finish("search", small.folder, "--gene-flow", "all", "--cluster", env=environment)
    assert (done.returncode, "Allow it with --yes" in done.stderr) == (2, True)
    assert (
        finish("simulate", small.folder, "--rows", 7000, "--local", env=environment).returncode == 0
    )
    assert not (tmp_path / "ran").exists()
    edit(small.folder, "module load", "\\u001b[8m")
    assert "plain text on one line" in diyabc.check(small.folder)[0].message
