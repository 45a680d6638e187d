"""The view of networks' choice of scenario."""

from diyabc.errors import counted
from diyabc.results.choices import NetworkComparison
from diyabc.views.blocks import Cell, Table, View, share_cell
from diyabc.views.confidence import confusion_table
from diyabc.views.learnt_choice import about_groups, error_share, importance_table, probability_cell
from diyabc.views.wording import about_data_sets, choice_headline, fit_cell, quoted_names


def networks_view(result: NetworkComparison) -> View:
    names, provenance = [each.name for each in result.scenarios], result.provenance
    rows = [
        [
            Cell(each.name),
            share_cell(each.prior),
            probability_cell(result, each.name, each.probability),
            Cell(f"{min(each.networks):.2f} to {max(each.networks):.2f}"),
            fit_cell(result.fit, each.members),
        ]
        for each in result.scenarios
    ]
    count, held = len(result.scenarios[0].networks), sum(map(sum, result.confusion))
    error = error_share(result.error, result.confusion)
    return View(
        label="scenario choice, network",
        headline=f"{choice_headline(result)} The networks err on {error} of simulated data.",
        method=f"{count} neural networks on {result.rows:,} rows and "
        f"{counted(len(provenance.statistics), 'statistic')}. Probabilities are calibrated, and "
        f"errors counted, on {held:,} of those rows that no network saw.{about_groups(result)}",
        blocks=[
            Table(
                "Posterior probabilities with 95% intervals",
                ["scenario", "prior", "probability", "each network", "fit (p)"],
                rows,
            ),
            confusion_table("held out", names, result.confusion),
            importance_table(result.importance, provenance.samples, "explains alone"),
        ],
        findings=result.findings,
        for_paper=f"We chose among {quoted_names(names)} by the average of {count} multilayer "
        f"perceptrons on {about_data_sets(result, result.rows)} (seed "
        f"{provenance.settings['seed']}), and calibrated its probabilities on {held:,} data sets "
        "that were held out (Guo et al. 2017).",
    )
