"""Forests beside the classical methods, and on DIYABC-RF's own example."""

import numpy as np

import diyabc
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from validation.page import simulated, table

SIZES = {"30,000": ("admixture-30k", 30_000), "1,000,000": ("admixture-1M", 1_000_000)}


def side_by_side(options):
    choices, estimates = [], {}
    for label, (name, rows) in SIZES.items():
        project = simulated(options.work / name, "admixture", rows)
        result = diyabc.confidence(project, tests=500, method="both", trees=200)
        for method, errors in result.methods.items():
            given = result.arrays[method]
            brier = ((given - np.eye(3)[:, None]) ** 2).sum(axis=2).mean()
            choices.append([label, method, f"{errors.error:.3f}", f"{brier:.3f}"])
        measured = diyabc.accuracy(project, 1, tests=500, method="both", trees=200).methods
        for own in measured.values():
            for parameter, each in own.items():
                cell = f"{each.rmad / each.prior.rmad:.2f}, {each.coverage95:.0%}"
                estimates.setdefault(parameter, []).append(cell)
    yield "forest choice", table(["rows", "method", "error", "Brier score"], choices)
    columns = [f"{label}, {method}" for label in SIZES for method in ("classical", "forest")]
    rows = [[parameter, *cells] for parameter, cells in estimates.items()]
    yield "forest parameters", table(["parameter", *columns], rows)


def snp_example(options):
    if not options.cases:
        print("Skipped DIYABC-RF's example: give --cases.")
        return
    rows = []
    for loci, size in ((1000, 12_000), (1000, 36_000), (5000, 12_000)):
        if not (folder := options.work / f"snp-{loci}-{size}").exists():
            diyabc.import_project(options.cases / "snp", folder, table=False)
            Draft(folder).apply(lambda values, _, n=loci: assign(values, f"groups.1.count={n}"))
        found = diyabc.compare(simulated(folder, None, size), method="forest")
        figures = (found.best.probability, found.chosen_probability, found.error)
        rows.append(
            [
                f"{loci:,}",
                f"{size:,}",
                found.chosen,
                found.best.votes,
                *map("{:.3f}".format, figures),
            ]
        )
    columns = ["loci", "rows", "chosen", "votes", "probability", "by the second forest"]
    yield "forest snp", table([*columns, "out-of-bag error"], rows)
