"""The paper's first example: two admixtures, one or none."""

import numpy as np

import diyabc
from diyabc.views.blocks import share_cell
from validation.page import coverage_table, median_and_interval, simulated, table

TRUTH = {"N": 1000, "t1": 10, "r1": 0.6, "t2": 500, "t3": 10_000, "r2": 0.4, "t4": 20_000}
TRUTH |= {"t5": 200_000, "mumic_1": 5e-4, "pmic_1": 0.22}
PAPER = {"direct": (0.414, 0.014), "logistic": (0.300, 0.020)}


def full_size(options):
    yield from _whole(simulated(options.work / "admixture-6M", "admixture", 6_000_000), "admixture")


def paper_data(options):
    folder = options.work / "paper-2008"
    if not folder.exists() and not options.cases:
        print("Skipped the paper's own data: give --cases.")
        return
    if not folder.exists():
        diyabc.import_project(options.cases / "paper_2008", folder, table=False)
    yield from _whole(simulated(folder, None, 1_000_000), "paper-2008")


def _whole(project, name):
    rows = [
        [
            index,
            share_cell(s.direct, s.direct_interval).text,
            share_cell(s.logistic, s.logistic_interval).text,
        ]
        for index, s in enumerate(diyabc.compare(project).scenarios, 1)
    ]
    yield f"{name} choice", table(["scenario", "direct", "logistic"], rows)
    yield f"{name} errors", _errors(diyabc.confidence(project, tests=500, values=TRUTH))
    yield f"{name} parameters", _parameters(project)


def _errors(result):
    rows = []
    for method, (type1, type2) in PAPER.items():
        first = result.methods[method].scenarios[0]
        confusion = np.array(result.methods[method].confusion)
        with_third = confusion[2, :2].sum() + confusion[:2, 2].sum()
        rows += [
            [
                method,
                "type I error of scenario 1",
                share_cell(first.type1, first.type1_interval).text,
                f"{type1:.3f}",
            ],
            [
                method,
                "type II, against scenario 2",
                f"{confusion[1, 0] / result.tests:.3f}",
                f"{type2:.3f}",
            ],
            [
                method,
                "test sets that confuse scenario 3",
                f"{with_third} of {confusion.sum():,}",
                0,
            ],
        ]
    return table(["method", "measure", "here", "paper"], rows)


def _parameters(project):
    found = diyabc.estimate(project, 1).parameters
    measured = diyabc.accuracy(project, 1, tests=500, values=TRUTH).parameters
    rows = [
        [
            name,
            f"{truth:,}",
            median_and_interval(found[name]),
            f"{measured[name].median.bias:.2f}",
            f"{measured[name].rrmise:.2f}",
            f"{measured[name].prior.rrmise:.2f}",
        ]
        for name, truth in TRUTH.items()
    ]
    columns = ["parameter", "true", "median (90%)", "bias of median", "RRMISE", "of the prior"]
    return table(columns, rows)


def coverage(options):
    project = simulated(options.work / "admixture-1M", "admixture", 1_000_000)
    yield "coverage", coverage_table(diyabc.accuracy(project, 1, tests=1000).parameters)

    result = diyabc.confidence(project, tests=500)
    true = np.broadcast_to(np.eye(3)[:, None], (3, 500, 3))
    rows = []
    for low in (0, 0.2, 0.4, 0.6, 0.8):
        rows.append([f"{low:g} to {low + 0.2:g}"])
        for given in (result.arrays["direct"], result.arrays["logistic"]):
            within = (given >= low) & (np.minimum(given, 0.999) < low + 0.2)
            means = f"{given[within].mean():.3f}, {true[within].mean():.3f}"
            rows[-1].append(f"{means} ({within.sum():,})")
    yield "calibration", table(["probability", "direct", "logistic"], rows)
