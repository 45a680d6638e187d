"""The view of a scenario comparison."""

import numpy as np

from diyabc.findings import Code
from diyabc.results.choices import Comparison, Curve
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, share_cell
from diyabc.views.wording import (
    about_components,
    about_data_sets,
    about_methods,
    choice_headline,
    fit_cell,
    quoted_names,
)


def comparison_view(result: Comparison) -> View:
    table = Table(
        "Posterior probabilities, with 95% intervals",
        ["scenario", "prior", "direct", "logistic", "fit (p)"],
        [
            [
                Cell(s.name),
                share_cell(s.prior),
                share_cell(s.direct, s.direct_interval),
                share_cell(s.logistic, s.trusted_interval(result.has(Code.MISFIT))),
                fit_cell(result.fit, [s.name]),
            ]
            for s in result.scenarios
        ],
    )
    curves = [_curve("Direct", result.direct_curve), _curve("Logistic", result.logistic_curve)]
    names = quoted_names(scenario.name for scenario in result.scenarios)
    axes = " on discriminant axes (Estoup et al. 2012)" * result.provenance.settings["lda"]
    return View(
        label="scenario choice",
        headline=choice_headline(result),
        method=about_methods(result.provenance),
        blocks=[table, Plots("Probability against the number of rows kept", curves)],
        findings=result.findings,
        for_paper=f"We estimated the probabilities of {names} from their shares of the "
        f"{result.direct_kept:,} nearest of {about_data_sets(result)}, and by a weighted logistic "
        f"regression{axes}{about_components(result)} over the {result.logistic_kept:,} nearest.",
    )


def _curve(title: str, curve: Curve) -> Plot:
    kept = np.array(curve.kept, float)
    series = [Series(name, "line", kept, np.array(p)) for name, p in curve.probabilities.items()]
    return Plot(title, series, "rows kept", "probability", y_range=(0, 1))
