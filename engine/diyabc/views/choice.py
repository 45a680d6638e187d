"""The view of a choice of scenario, by whichever method."""

from diyabc.results.choices import Choice, Comparison, ForestComparison, NetworkComparison
from diyabc.views.blocks import Cell, Table, View, share_cell
from diyabc.views.comparison import comparison_view
from diyabc.views.networks import networks_view
from diyabc.views.votes import votes_view
from diyabc.views.wording import (
    about_data_sets,
    about_methods,
    choice_headline,
    fit_cell,
    quoted_names,
)


def choice_view(result: Choice) -> View:
    """Use the view of the result's own class if there is one, and else show the probabilities."""
    if isinstance(result, Comparison):
        return comparison_view(result)
    if isinstance(result, ForestComparison):
        return votes_view(result)
    if isinstance(result, NetworkComparison):
        return networks_view(result)
    rows = [
        [
            Cell(each.name),
            share_cell(each.prior),
            share_cell(each.probability),
            fit_cell(result.fit, result.members_of(each.name)),
        ]
        for each in result.support
    ]
    return View(
        label=f"scenario choice, {result.method}",
        headline=choice_headline(result),
        method=about_methods(result.provenance),
        blocks=[
            Table("Posterior probabilities", ["scenario", "prior", "probability", "fit (p)"], rows)
        ],
        findings=result.findings,
        for_paper=f"We chose among {quoted_names(each.name for each in result.support)} by the "
        f"{result.method} method on {about_data_sets(result)}.",
    )
