"""Rows a second, the time to start, and where the time goes."""

import os
import shutil
import statistics
import time
from dataclasses import replace

import diyabc
from benchmarks.measure import ours
from diyabc.model.overrides import with_values
from diyabc.simulation.simulator import Simulator

ROWS = {"admixture": 300_000, "islands": 300_000, "cattle": 120_000}


def warm_up(scratch):
    folder = diyabc.copy_sample("islands", scratch / "warm").folder
    ours("simulate", folder, "--rows", 10)
    ours("stats", folder)


def rows_a_second(folder, rows, threads=1):
    shutil.rmtree(folder / "tables", ignore_errors=True)
    return rows / ours("simulate", folder, "--rows", rows, "--threads", threads).seconds


def against_diyabc(rival, scratch):
    """The runs take turns, three times over, since a shared machine's speed drifts."""
    warm_up(scratch)
    table = []
    for case, rows in ROWS.items():
        project, runs = diyabc.copy_sample(case, scratch / case), []
        for turn in range(3):
            theirs = rival.rows_per_second(project, case, scratch / f"{case}-{turn}")
            one = rows_a_second(project.folder, rows)
            two = rows_a_second(project.folder, 2 * rows, 2) if case == "admixture" else 0
            runs.append((one, theirs, one / theirs, two, two / one))
        one, theirs, ratio, two, gain = map(statistics.median, zip(*runs, strict=True))
        table.append([case, f"{one:,.0f}", f"{theirs:,.0f}", f"{ratio:.0f}"])
        table += [["the same, two threads", f"{two:,.0f}", "", f"{gain:.2f} times one"]] * bool(two)
    yield "simulation", ["case", "our rows/s", rival.name, "ratio"], table


def start(_, scratch):
    folder = diyabc.copy_sample("cattle", scratch / "cattle").folder
    environment = os.environ | {"DIYABC_CACHE_DIR": str(scratch / "cache")}
    times = [
        ours("simulate", folder, "--rows", 3 * run, env=environment).seconds for run in range(1, 5)
    ]
    rows = [
        ["the first, which compiles", f"{times[0]:.1f}"],
        ["later (median of 3)", f"{sorted(times[1:])[1]:.1f}"],
    ]
    yield "start", ["a whole `simulate` of three rows", "seconds"], rows


def profile(_, scratch):
    """By differences: the paper's history at middling values, with one part of the work changed."""
    values = {"N": 5000, "t1": 50, "t2": 500, "t3": 20_000, "t4": 35_000, "t5": 275_000}
    base = diyabc.copy_sample("admixture", scratch / "admixture")

    def simulator(rate, summarised=True):
        project = with_values(base, base.scenarios[0], values | {"mumic_1": rate})
        group = project.groups[0]
        project = (
            project
            if summarised
            else replace(project, groups=(replace(group, columns=group.columns[:1]),))
        )
        return Simulator(project, project.scenarios[0])

    runs = {
        "trees": simulator(0, False),
        "mutations": simulator(5e-4, False),
        "all": simulator(5e-4),
    }
    best, length = dict.fromkeys(runs, float("inf")), 0.0
    for row in range(300):
        for name, each in runs.items():
            started = time.perf_counter()
            each.rows(100 * row, 100 * row + 100)
            best[name] = min(best[name], (time.perf_counter() - started) * 1e7)
        tree = runs["all"].workspace.tree
        length += (tree.time[tree.parent[:478]] - tree.time[:478]).sum() / 300
    coalescences, mutations = 10 * 239, 10 * length * 5e-4
    parts = [
        (
            "genealogies, one pass down them, and counting",
            best["trees"],
            coalescences,
            "coalescence",
        ),
        ("mutations", best["mutations"] - best["trees"], mutations, "mutation"),
        ("statistics", best["all"] - best["mutations"], 41, "statistic"),
    ]
    rows = [
        [name, f"{ns / 1000:.0f}", f"{ns / n:,.1f} a {unit}, of {n:,.0f}"]
        for name, ns, n, unit in parts
    ]
    yield "profile", ["part", "µs a row", "ns"], rows
