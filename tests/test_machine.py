import os
import subprocess
import sys

import pytest

from diyabc import machine


@pytest.fixture
def sixteen_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "environ", {})

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize(
    ("files", "threads"),
    [
        ({}, 16),
        ({"membership": "0::/a/b", "a/b/cpu.max": "max 100000", "a/cpu.max": "250000 100000"}, 3),
        (
            {
                "membership": "4:cpu,cpuacct:/a",
                "cpu/cpu.cfs_quota_us": "200",
                "cpu/cpu.cfs_period_us": "100",
            },
            2,
        ),
        (
            {"membership": "4:cpu:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"},
            16,
        ),
    ],
)
def test_control_groups_limit_threads(sixteen_cores, files, threads):
    sixteen_cores(files)
    assert machine.thread_count() == threads


def test_slurm_limits_threads_unless_they_are_given(sixteen_cores):
    os.environ["SLURM_CPUS_PER_TASK"] = "4"
    assert (machine.thread_count(), machine.thread_count(9)) == (4, 9)


def test_a_control_group_limits_memory(sixteen_cores):
    sixteen_cores({"membership": "0::/", "memory.max": "1000"})
    assert machine.spare_memory() == 0


@pytest.mark.slow
def test_each_kind_of_processor_has_its_own_cache(tmp_path):
    def folder(**settings):
        code = "from diyabc.jit import _cache_folder; print(_cache_folder())"
        environment = os.environ | {"DIYABC_CACHE_DIR": str(tmp_path)} | settings
        return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)

    assert folder().startswith(str(tmp_path))
    assert folder() != folder(NUMBA_CPU_NAME="generic")
    assert folder(DIYABC_CACHE_DIR="/dev/null/cache") == "None\n"
