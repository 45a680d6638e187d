"""Time and memory at ten times the rows, loci, individuals or SNPs."""

import diyabc
from benchmarks.measure import ours


def _cost(folder, rows, loci, individuals, marker="microsatellite"):
    """Seconds after start-up, and megabytes."""
    diyabc.plan_project(folder, [individuals] * 3, loci, marker)
    ours("simulate", folder, "--rows", 1)  # which may compile
    start = ours("simulate", folder, "--rows", 2).seconds
    cost = ours("simulate", folder, "--rows", rows, "--threads", 2)
    return cost.seconds - start, cost.megabytes


def tenfold(_, scratch):
    usual, snps = (60_000, 20, 30), (600, 5000, 15, "snp")
    cases = {
        "rows": (usual, (600_000, 20, 30)),
        "microsatellites": (usual, (60_000, 200, 30)),
        "individuals": (usual, (60_000, 20, 300)),
        "SNPs, from 5,000": (snps, (600, 50_000, 15, "snp")),
    }
    sizes = dict.fromkeys(size for pair in cases.values() for size in pair)
    costs = {size: _cost(scratch / str(number), *size) for number, size in enumerate(sizes)}
    table = [
        [name, f"{s / seconds:.1f}", f"{megabytes:.0f} to {m:.0f}"]
        for name, pair in cases.items()
        for (seconds, megabytes), (s, m) in [map(costs.get, pair)]
    ]
    yield "scaling", ["ten times the", "time after start-up, times", "MB"], table
