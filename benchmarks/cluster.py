"""What each task costs the two processes that every task passes through."""

import time

import psutil
from distributed import LocalCluster

import diyabc
from benchmarks.measure import ours
from benchmarks.simulation import warm_up


def overhead(_, scratch):
    warm_up(scratch)
    project = diyabc.copy_sample("admixture", scratch / "admixture")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        words = ("simulate", project.folder, "--scheduler", cluster.scheduler_address, "--rows")
        start = ours(*words, 300)
        tasks, scheduler, started = (
            cluster.scheduler.n_tasks,
            psutil.Process().cpu_times(),
            time.time(),
        )
        client = ours(*words, 1_000_000).cpu_seconds - start.cpu_seconds
        tasks, wall = cluster.scheduler.n_tasks - tasks, time.time() - started
        scheduler = sum(psutil.Process().cpu_times()[:2]) - sum(scheduler[:2])
    rows = [
        ["tasks for a million rows of `admixture`", f"{tasks:,}, in {wall:.0f} s"],
        ["processor time of the scheduler, a task", f"{1000 * scheduler / tasks:.1f} ms"],
        [
            "processor time of the command, a task, storing included",
            f"{1000 * client / tasks:.1f} ms",
        ],
    ]
    yield "cluster", ["measure", "result"], rows
