"""The view of a forest's choice of scenario."""

import numpy as np

from diyabc.results.choices import ForestComparison
from diyabc.views.blocks import (
    Cell,
    Plot,
    Plots,
    Series,
    Table,
    View,
    count_cell,
    share_cell,
)
from diyabc.views.confidence import confusion_table
from diyabc.views.learnt_choice import about_groups, error_share, importance_table, probability_cell
from diyabc.views.wording import (
    about_data_sets,
    about_forest,
    choice_headline,
    fit_cell,
    outdated,
    probability,
    quoted_names,
)


def votes_view(result: ForestComparison) -> View:
    names, provenance = [scenario.name for scenario in result.scenarios], result.provenance
    votes = [
        [
            Cell(s.name),
            share_cell(s.prior),
            count_cell(s.votes),
            probability_cell(result, s.name, s.probability),
            fit_cell(result.fit, s.members),
        ]
        for s in result.scenarios
    ]
    trees, errors = np.array(result.error_curve).T
    curve = Series("", "line", trees, errors)
    error = error_share(result.error, result.confusion)
    return View(
        label="scenario choice, forest",
        headline=f"{choice_headline(result)} The forest errs on {error} of simulated data."
        + outdated(result),
        method=f"{about_forest(result.trees, result.rows, provenance)} and discriminant axes. "
        "Probabilities are calibrated on out-of-bag votes. A second forest, on where the first "
        f"errs, gives the choice {probability(result.chosen_probability, 0.01)} "
        "(Pudlo et al. 2016)." + about_groups(result),
        blocks=[
            Table(
                "Votes, and posterior probabilities with 95% intervals",
                ["scenario", "prior", "votes", "probability", "fit (p)"],
                votes,
            ),
            Plots("Discriminant axes", [_axes(result, names)]),
            confusion_table("out of bag", names, result.confusion),
            Plots("Out-of-bag error", [Plot("Error against trees", [curve], "trees", "error")]),
            importance_table(result.importance, provenance.samples, "importance"),
        ],
        findings=result.findings,
        for_paper=f"We chose among {quoted_names(names)} by a random forest of {result.trees:,} "
        f"trees on {about_data_sets(result, result.rows)} and their discriminant axes (seed "
        f"{provenance.settings['seed']}; Pudlo et al. 2016), and calibrated its votes into "
        "probabilities by a multinomial regression on the out-of-bag votes.",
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
