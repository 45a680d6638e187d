"""Compiles each kind of marker's kernels once, so that the tests' workers do not all do so."""

import gc
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import diyabc
from diyabc.machine import thread_count
from diyabc.simulation.simulator import Simulator


def compile_kernels(marker):
    gc.set_threshold(50_000)  # as in the program
    with tempfile.TemporaryDirectory() as folder:
        project = diyabc.plan_project(Path(folder) / "project", [2], 2, marker)
        Simulator(project, project.scenarios[0]).rows(0, 1)


if __name__ == "__main__":
    with ProcessPoolExecutor(min(thread_count(), 3)) as pool:
        list(pool.map(compile_kernels, ["snp", "microsatellite", "sequence"]))
