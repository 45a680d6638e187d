"""The view of a forest's choice of scenario."""

import numpy as np

from diyabc.inference.forests.compare import ForestComparison
from diyabc.statistics.catalogue import about_samples
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, count_cell, share_cell
from diyabc.views.confidence import confusion_table
from diyabc.views.wording import about_forest, probability


def votes_view(result: ForestComparison) -> View:
    names, provenance = [scenario.name for scenario in result.scenarios], result.provenance
    votes = [
        [Cell(s.name), share_cell(s.prior), count_cell(s.votes), share_cell(s.probability)]
        for s in result.scenarios
    ]
    importance = [
        [
            Cell(name),
            Cell(about_samples(name, provenance.samples) if "_" in name else "discriminant axis"),
            share_cell(share),
        ]
        for name, share in result.importance.items()
    ]
    trees, errors = np.array(result.error_curve).T
    curve = Series("", "line", trees, errors)
    groups = [s for s in result.scenarios if s.members != [s.name]]
    return View(
        label="scenario choice, forest",
        headline=f"Best supported: '{result.chosen}', with {result.best.votes} of {result.trees} "
        f"votes and probability {probability(result.best.probability)}. The forest errs on "
        f"{result.error:.1%} of simulated data.",
        method=f"{about_forest(result.trees, result.rows, provenance)} and discriminant axes. "
        "Probabilities are calibrated on out-of-bag votes. A second forest, on where the first "
        f"errs, gives the choice {probability(result.chosen_probability)} (Pudlo et al. 2016)."
        + "".join(f" '{s.name}' is {', '.join(s.members)}." for s in groups),
        blocks=[
            Table(
                "Votes and posterior probabilities",
                ["scenario", "prior", "votes", "probability"],
                votes,
            ),
            Plots("Discriminant axes", [_axes(result, names)]),
            confusion_table("out of bag", names, result.confusion),
            Plots("Out-of-bag error", [Plot("Error against trees", [curve], "trees", "error")]),
            Table(
                "Most informative statistics", ["statistic", "samples", "importance"], importance
            ),
        ],
        warnings=result.warnings,
    )


def _axes(result: ForestComparison, names: list[str]) -> Plot:
    clouds = {name: result.arrays[f"cloud_{number}"] for number, name in enumerate(names, 1)}
    observed = np.append(result.arrays["observed"], [0.0, 0.0])
    mark = Series("observed", "mark", observed[:1], observed[1:2])
    if len(result.arrays["observed"]) > 1:
        series = [Series(name, "cloud", *points.T) for name, points in clouds.items()]
        return Plot("LD2 against LD1", [*series, mark], "LD1", "LD2")
    edges = np.histogram_bin_edges(np.append(np.concatenate(list(clouds.values())), mark.x), 40)
    series = [
        Series(name, "outline", edges, np.histogram(points, edges)[0] / max(len(points), 1))
        for name, points in clouds.items()
    ]
    return Plot("LD1", [*series, mark], "LD1", "density")
