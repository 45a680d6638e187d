"""Rows a second on one thread, against DIYABC."""

import diyabc
from benchmarks.measure import ours

ROWS = {"admixture": 150_000, "islands": 150_000, "cattle": 60_000}


def compare_simulation(rival, scratch):
    ours("simulate", diyabc.copy_sample("islands", scratch / "warm").folder, "--rows", 10)
    print(f"| case | our rows/s | {rival.name} | ratio |\n|---|---|---|---|")
    for case, rows in ROWS.items():
        project = diyabc.copy_sample(case, scratch / case)
        theirs = rival.rows_per_second(project, case, scratch / f"{case}-rival")
        rate = rows / ours("simulate", project.folder, "--rows", rows, "--threads", 1).seconds
        print(f"| {case} | {rate:,.0f} | {theirs:,.0f} | {rate / theirs:.0f} |", flush=True)
