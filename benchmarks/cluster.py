"""What each task, and each row, costs the two processes that all of them pass through."""

import sys
import time

from distributed import LocalCluster

import diyabc
from benchmarks.measure import measure, ours
from benchmarks.simulation import warm_up

#: The command with tasks so short that their cost outweighs that of waiting for them.
HASTY = "import diyabc.growing.cluster.dask_pool as c; c.TASK_SECONDS = 0.02; "
HASTY += "import diyabc_tui.__main__"


def overhead(_, scratch):
    warm_up(scratch)
    folder = diyabc.copy_sample("admixture", scratch / "admixture").folder
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        words = ("simulate", folder, "--scheduler", cluster.scheduler_address, "--rows")
        start = ours(*words, 300).cpu_seconds
        tasks, scheduler = cluster.scheduler.n_tasks, time.process_time()
        command = measure(sys.executable, "-c", HASTY, *words, 200_000).cpu_seconds - start
        tasks, scheduler = cluster.scheduler.n_tasks - tasks, time.process_time() - scheduler
        storing = ours(*words, 700_000).cpu_seconds - start
    rows = [
        [f"the scheduler, for each of {tasks:,} short tasks", f"{1000 * scheduler / tasks:.1f} ms"],
        ["the command, for each of them", f"{1000 * command / tasks:.1f} ms"],
        ["the command, for each row in usual tasks, waiting included", f"{2 * storing:.1f} µs"],
    ]
    yield "cluster", ["processor time of", "result"], rows
