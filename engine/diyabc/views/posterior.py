"""The view of parameter estimates."""

from dataclasses import replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.findings import Code
from diyabc.inference.summaries import Summary, quantiles
from diyabc.results.estimates import Estimate, ForestEstimate, Posteriors
from diyabc.views.accuracy import measures_table
from diyabc.views.blocks import (
    Block,
    Cell,
    Plot,
    Plots,
    Series,
    Table,
    View,
    label_of,
    labelled,
    number_cell,
)
from diyabc.views.history import history_block
from diyabc.views.wording import (
    about_components,
    about_data_sets,
    about_forest,
    about_methods,
    outdated,
    quoted_names,
)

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


def estimate_view(result: Posteriors) -> View:
    """Show each parameter's posterior as a plot and as summaries.

    Where nothing sets the scale, what the data measure comes first, and the rest apart.
    """
    parts = {"": list(result.parameters)}
    if result.has(Code.NO_SCALE):
        scaled = [name for name in result.parameters if name not in result.scale_free]
        parts = {", free of scale": result.scale_free, ", scaled by the priors alone": scaled}
    blocks = [b for title, names in parts.items() if names for b in _blocks(result, names, title)]
    if result.years:
        blocks.append(_years_table(result))
    if result.history:
        # Without a scale, the ratios that the data do measure stay ahead of it.
        blocks.insert(len(blocks) if result.history.no_scale else 1, history_block(result.history))
    if result.monte_carlo_error:
        rows = [
            [Cell(name), *(number_cell(value, value) for value in _summaries(error))]
            for name, error in result.monte_carlo_error.items()
        ]
        title = "Monte Carlo errors: how far another seed would move each"
        blocks.append(Table(title, ["parameter", *_HEADINGS.values()], rows))
    if isinstance(result, ForestEstimate):
        how = f"For each parameter, {about_forest(result.trees, result.rows, result.provenance)}."
        blocks += [
            labelled(
                measures_table(result.out_of_bag, "Out-of-bag errors of the whole posterior"),
                result.labels,
            ),
            measures_table(result.out_of_bag, "Out-of-bag errors of the median", "median"),
        ]
    else:
        how = about_methods(result.provenance) + " Unweighted." * (
            isinstance(result, Estimate) and not result.weighted
        )
    if result.fit:
        how += f" Test of fit: p = {max(result.fit.values()):.2g}."
    method = "" if isinstance(result, Estimate) else f", {result.method}"
    return View(
        label=f"posteriors{method}: {listing(result.scenarios, 2)}",
        headline=_headline(result) + outdated(result),
        method=how + "".join(f" {n} = {text}." for n, text in result.derived.items() if n != text),
        blocks=blocks,
        findings=result.findings,
        for_paper=_for_paper(result) + _about_years(result),
    )


def _for_paper(result: Posteriors) -> str:
    start = f"We estimated the parameters of {quoted_names(result.scenarios)} by"
    if isinstance(result, ForestEstimate):
        return (
            f"{start} quantile regression forests (Raynal et al. 2019) of {result.trees:,} "
            f"randomised trees (Geurts et al. 2006) on {about_data_sets(result, result.rows)} "
            f"(seed {result.provenance.settings['seed']})."
        )
    if isinstance(result, Estimate):
        return (
            f"{start} a local linear regression{about_components(result)} over the "
            f"{result.kept:,} nearest of {about_data_sets(result)}, with "
            f"{'' if result.weighted else 'un'}weighted summaries (transform: {result.transform})."
        )
    return f"{start} the {result.method} method on {about_data_sets(result)}."


def _about_years(result: Posteriors) -> str:
    if not (length := result.generation_time):
        return ""
    spread = ", taken as uniform and independent of the posterior" * (length.min < length.max)
    return f" We converted times to years with a generation time of {length}{spread}."


def _years_table(result: Posteriors) -> Table:
    rows, length = [], result.generation_time
    for name, summary in result.years.items():
        errors = np.multiply(
            _summaries(result.monte_carlo_error.get(name)), length.mean if length else 0
        )
        rows.append([Cell(name), *map(number_cell, _summaries(summary), errors)])
    title = f"Times in years, at {length} a generation"
    title += ", scaled by the priors alone" * result.has(Code.NO_SCALE)
    return labelled(Table(title, ["parameter", *_HEADINGS.values()], rows), result.labels)


def _headline(result: Posteriors) -> str:
    scenarios, scale = listing(f"'{name}'" for name in result.scenarios), ""
    if result.has(Code.NO_SCALE):
        scale = "These SNPs have no scale: they measure only ratios, not sizes or dates. "
    if result.has(Code.MISFIT):
        return (
            f"{scenarios} does not fit the data (p = {max(result.fit.values()):.1g}), so do not "
            f"report its parameters. {scale}"
        ).strip()
    return f"{scale}Parameters under {scenarios}."


def _summaries(summary: Summary | None) -> list[float]:
    return [getattr(summary, key, 0.0) for key in _HEADINGS]


def _blocks(result: Posteriors, names: list[str], title: str) -> list[Block]:
    arrays, plots, rows = result.arrays, [], []
    for name in names:
        values, errors = (
            _summaries(each.get(name)) for each in (result.parameters, result.monte_carlo_error)
        )
        cells, index = list(map(number_cell, values, errors)), list(result.parameters).index(name)
        note = f"{cells[0].text} ({cells[1].text}–{cells[2].text})"
        posterior, prior = arrays["posterior"][:, index], arrays["prior"][:, index]
        plot = _plot(name, note, posterior, arrays["weights"], prior)
        plots.append(replace(plot, label=label_of(name, result.labels)))
        rows.append([Cell(name), *cells])
    return [
        Plots(f"Median (90% interval){title}", plots),
        labelled(
            Table(f"Posterior summaries{title}", ["parameter", *_HEADINGS.values()], rows),
            result.labels,
        ),
    ]


def _plot(name: str, note: str, values: Floats, weights: Floats, prior: Floats) -> Plot:
    """Plot a posterior over its prior, which is given as evenly spaced quantiles."""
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
        note=note,
        log_x=log,
    )


def _edges(prior: Floats, low: float, high: float, whole: bool) -> Floats:
    """Choose a histogram's bin edges.

    They span the prior's range, or the part of it around a posterior that would be lost in it.
    """
    start, stop = min(prior[0], low), max(prior[-1], high)
    if 0 < high - low < (stop - start) / 4:
        margin = (high - low) / 4
        start, stop = max(start, low - margin), min(stop, high + margin)
    if whole and stop - start < 4 * _BINS:
        width = np.ceil((stop - start + 1) / _BINS)
        return np.arange(np.round(start) - 0.5, np.round(stop) + width, width)
    return np.linspace(start, stop, _BINS + 1) if stop > start else start + np.array([-0.5, 0.5])
