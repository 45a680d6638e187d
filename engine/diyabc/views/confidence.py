"""The view of the errors of scenario choice."""

import numpy as np

from diyabc.results.confidence import Confidence
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, count_cell, share_cell
from diyabc.views.wording import about_measuring, about_methods, about_truth, outdated

_EDGES = np.linspace(0, 1, 21)


def confidence_view(result: Confidence) -> View:
    names, settings = [s.name for s in result.scenarios], result.provenance.settings
    errors = [
        [
            Cell(each.name),
            Cell(method),
            share_cell(each.type1, each.type1_interval),
            share_cell(each.type2, each.type2_interval),
        ]
        for index in range(len(names))
        for method, found in result.methods.items()
        for each in [found.scenarios[index]]
    ]
    histograms = [
        Plot(
            f"{name}, {method}",
            [
                Series(
                    "", "bars", _EDGES, np.histogram(result.arrays[method][i, :, i], _EDGES)[0] / 1
                )
            ],
            x_label="probability of the true scenario",
            y_label="test sets",
        )
        for method in result.methods
        for i, name in enumerate(names)
    ]
    rates = ", ".join(f"{each.error:.1%} ({method})" for method, each in result.methods.items())
    return View(
        label="errors of choice",
        headline=f"Test sets where the wrong scenario is chosen: {rates}.{outdated(result)}",
        method=f"{result.tests:,} test sets a scenario, {about_truth(settings)}. "
        + about_methods(result.provenance),
        blocks=[
            Table(
                "Errors with 95% intervals: type I misses it, type II wrongly chooses it",
                ["scenario", "method", "type I", "type II"],
                errors,
            ),
            *(
                confusion_table(method, names, each.confusion)
                for method, each in result.methods.items()
            ),
            Plots("The probability given to the true scenario", histograms),
        ],
        findings=result.findings,
        for_paper=about_measuring(
            f"the errors of scenario choice on {result.tests:,} new data sets a scenario", result
        ),
    )


def confusion_table(method: str, names: list[str], confusion: list[list[int]]) -> Table:
    rows = [
        [Cell(f"{number} {name}"), *map(count_cell, counts)]
        for number, (name, counts) in enumerate(zip(names, confusion, strict=True), 1)
    ]
    columns = ["true scenario", *(f"chose {number}" for number in range(1, len(rows) + 1))]
    return Table(f"Confusion matrix, {method}", columns, rows)
