"""The view of parameter estimates."""

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.inference.estimate import Estimate
from diyabc.inference.forests.estimate import ForestEstimate
from diyabc.inference.summaries import Summary, quantiles
from diyabc.views.accuracy import measures_table
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, number, number_cell
from diyabc.views.wording import about_forest, about_methods

_BINS = 30
_HEADINGS = {
    "median": "median",
    "q050": "5%",
    "q950": "95%",
    "mean": "mean",
    "mode": "mode",
    "sd": "sd",
    "q025": "2.5%",
    "q250": "25%",
    "q750": "75%",
    "q975": "97.5%",
}


def estimate_view(result: Estimate | ForestEstimate) -> View:
    arrays, scenarios = result.arrays, listing(map(repr, result.scenarios))
    plots = [
        _plot(name, summary, arrays["posterior"][:, i], arrays["weights"], arrays["prior"][:, i])
        for i, (name, summary) in enumerate(result.parameters.items())
    ]
    rows = [
        [Cell(name), *(number_cell(getattr(summary, key)) for key in _HEADINGS)]
        for name, summary in result.parameters.items()
    ]
    errors = []
    if isinstance(result, ForestEstimate):
        how = f"For each parameter, {about_forest(result.trees, result.rows, result.provenance)}."
        errors += [
            measures_table(result.out_of_bag, "Out-of-bag errors of the whole posterior"),
            measures_table(result.out_of_bag, "Out-of-bag errors of the median", "median"),
        ]
    else:
        how = about_methods(result.provenance) + ("" if result.weighted else " Unweighted.")
    return View(
        label=f"posteriors{', forest' if errors else ''}: {listing(result.scenarios, 2)}",
        headline=f"Parameters under {scenarios}.",
        method=how + "".join(f" {n} = {text}." for n, text in result.derived.items() if n != text),
        blocks=[
            Plots("Median (90% interval)", plots),
            Table("Posterior summaries", ["parameter", *_HEADINGS.values()], rows),
            *errors,
        ],
        warnings=result.warnings,
    )


def _plot(name: str, summary: Summary, values: Floats, weights: Floats, prior: Floats) -> Plot:
    """`prior` holds evenly spaced quantiles."""
    low, high = quantiles(values, weights, [0.005, 0.995])
    # A prior that crowds into the bottom of its range is easier to read on a log scale.
    log = bool(min(prior[0], low) > 0 and np.median(prior) < 0.2 * prior[-1])
    scaled = np.log if log else np.asarray
    low, high = scaled([low, high])
    edges = _edges(scaled(prior), low, high, whole=not log and not (prior % 1).any())
    inside = values > 0 if log else slice(None)
    posterior = np.histogram(scaled(values[inside]), edges, weights=weights[inside])[0]
    below = np.interp(edges, scaled(prior), np.linspace(0, 1, len(prior)))
    x = np.exp(edges) if log else edges
    return Plot(
        name,
        [
            Series("posterior", "bars", x, posterior / np.diff(edges)),
            Series("prior", "outline", x, np.diff(below) / np.diff(edges)),
        ],
        x_label=name,
        y_label="density",
        note=f"{number(summary.median)} ({number(summary.q050)}–{number(summary.q950)})",
        log_x=log,
    )


def _edges(prior: Floats, low: float, high: float, whole: bool) -> Floats:
    """The prior's range, or the part of it around a posterior that would be lost in it."""
    start, stop = min(prior[0], low), max(prior[-1], high)
    if 0 < high - low < (stop - start) / 4:
        margin = (high - low) / 4
        start, stop = max(start, low - margin), min(stop, high + margin)
    if whole and stop - start < 4 * _BINS:
        width = np.ceil((stop - start + 1) / _BINS)
        return np.arange(np.round(start) - 0.5, np.round(stop) + width, width)
    return np.linspace(start, stop, _BINS + 1) if stop > start else start + np.array([-0.5, 0.5])
