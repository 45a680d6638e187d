"""Analyses of large tables, as whole commands on two threads."""

import resource
from statistics import fmean

import diyabc
from benchmarks.measure import earlier, ours
from benchmarks.rivals import TURNS
from benchmarks.simulation import warm_up

CAP = 700_000_000


def on_a_million_rows(rival, scratch):
    warm_up(scratch)
    project = diyabc.copy_sample("admixture", scratch / "admixture")
    diyabc.simulate(project, 1_000_000)
    theirs = rival.analysis_seconds(project, scratch / "rival")
    commands = {
        "compare": ["--direct", 500, "--logistic", 10_000],
        "estimate": ["--scenario", 1, "--keep", 3400],
        "confidence": ["--tests", 500, "--direct", 500, "--logistic", 10_000, "--threads", 2],
        "accuracy": ["--scenario", 1, "--tests", 1500, "--keep", 3400, "--threads", 2],
    }
    rows = []
    for name, options in commands.items():
        runs = [ours(name, project.folder, *options, "--json") for _ in range(TURNS.get(name, 1))]
        cost = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        versus = (
            [f"{theirs[name]:,.1f}", f"{theirs[name] / cost.seconds:.1f}"]
            if name in theirs
            else ["", ""]
        )
        rows.append([name, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}", *versus])
    yield "inference", ["command", "our seconds", "MB", rival.name, "ratio"], rows


def first_example(_, scratch):
    warm_up(scratch)
    folder = diyabc.copy_sample("admixture", scratch / "admixture").folder

    def capped():
        resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))

    costs = {
        "simulate": ours("simulate", folder, "--rows", "6M", "--threads", 2),
        "compare": ours("compare", folder),
        "estimate": ours("estimate", folder, "--scenario", 1),
    }
    rows = [[name, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}"] for name, cost in costs.items()]
    rows.append(["in all", f"{sum(cost.seconds for cost in costs.values()):.0f}", ""])
    size = sum(file.stat().st_size for file in folder.glob("tables/*/*.h5")) / 1e6
    cost = ours("compare", folder, preexec_fn=capped)
    name = f"compare on this table of {size:,.0f} MB, capped at {CAP / 1e6:.0f} MB"
    rows.append([name, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}"])
    yield "paper", ["command", "seconds", "MB"], rows


def forests(options, scratch):
    warm_up(scratch)
    folder = diyabc.copy_sample("admixture", scratch / "admixture").folder
    ours("simulate", folder, "--rows", 100_000)
    versions = {"this one": {}}
    if options.earlier:
        versions["the earlier one"] = earlier(options.earlier, scratch)
    rows = []
    for name, how in versions.items():
        ours("stats", folder, **how)  # which compiles what the observed statistics need
        cost = ours("estimate", folder, "--method", "forest", "--scenario", 1, **how)
        errors = _latest(folder).out_of_bag.values()
        rmad = fmean(each.rmad / each.prior.rmad for each in errors)
        figures = f"{rmad:.3f}", f"{fmean(each.coverage95 for each in errors):.1%}"
        rows.append([name, f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}", *figures])
    columns = ["version", "seconds", "MB", "RMAD over the prior's", "95% intervals cover"]
    yield "forests", columns, rows


def _latest(folder):
    return diyabc.load_result(diyabc.saved_results(diyabc.load_project(folder))[-1])


def networks(options, scratch):
    warm_up(scratch)
    million = diyabc.copy_sample("admixture", scratch / "admixture").folder
    ours("simulate", million, "--rows", "1M")
    runs = [("admixture, a million rows", million, "network")]
    if options.cases:
        snp = diyabc.import_project(options.cases / "snp", scratch / "snp", table=False).project
        ours("set", snp.folder, "groups.1.genealogies=weighted")
        ours("simulate", snp.folder, "--rows", 42_000)
        runs += [("snp, 42,000 rows", snp.folder, method) for method in ("network", "forest")]
    rows = []
    for name, folder, method in runs:
        cost = ours("compare", folder, "--method", method)
        costs = (f"{each:.0f}" for each in (cost.seconds, cost.cpu_seconds, cost.megabytes))
        rows.append([name, method, *costs, f"{_latest(folder).error:.3f}"])
    yield "networks", ["table", "method", "seconds", "processor seconds", "MB", "error"], rows
