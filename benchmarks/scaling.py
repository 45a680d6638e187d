"""Time and memory at ten times the rows, loci or individuals."""

import diyabc
from benchmarks.measure import ours
from benchmarks.simulation import warm_up


def tenfold(_, scratch):
    warm_up(scratch)
    sizes = {"base": (30_000, 20, 30), "rows": (300_000, 20, 30), "loci": (30_000, 200, 30)}
    costs = {}
    for name, (rows, loci, individuals) in (sizes | {"individuals": (30_000, 20, 300)}).items():
        project = diyabc.plan_project(scratch / name, [individuals] * 3, loci)
        start = ours("simulate", project.folder, "--rows", 1).seconds
        cost = ours("simulate", project.folder, "--rows", rows, "--threads", 2)
        costs[name] = cost.seconds - start, cost.megabytes
    seconds, megabytes = costs.pop("base")
    table = [[name, f"{s / seconds:.1f}", f"{m / megabytes:.2f}"] for name, (s, m) in costs.items()]
    yield "scaling", ["ten times the", "time after start-up", "memory"], table
