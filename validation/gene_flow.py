"""How well migration is detected and estimated, on the `gene_flow` sample."""

import diyabc
from diyabc.views.blocks import share_cell
from validation.page import coverage_table, median_and_interval, simulated, table

TRUTH = {"m": 2e-4, "M_m": 1.6, "N1": 2000, "N2": 800, "t": 15_000}


def gene_flow(options):
    project = simulated(options.work / "gene-flow", "gene_flow", 400_000)
    rows = [
        [draw, method, *(share_cell(s.type1, s.type1_interval).text for s in errors.scenarios)]
        for draw in ("prior", "posterior")
        for method, errors in diyabc.confidence(project, draw=draw).methods.items()
    ]
    columns = ["true values from", "method", "isolation missed", "gene flow missed"]
    yield "gene-flow errors", table(columns, rows)
    measured = diyabc.accuracy(project, "gene flow", tests=1000, composites=True).parameters
    yield "gene-flow coverage", coverage_table({name: measured[name] for name in TRUTH})
    found = diyabc.estimate(project, "gene flow", composites=True).parameters
    rows = [[name, f"{true:,}", median_and_interval(found[name])] for name, true in TRUTH.items()]
    chance = diyabc.compare(project).scenarios[1]
    rows.append(
        ["gene flow, logistic", "", share_cell(chance.logistic, chance.logistic_interval).text]
    )
    yield "gene-flow estimates", table(["", "true", "median (90%)"], rows)
