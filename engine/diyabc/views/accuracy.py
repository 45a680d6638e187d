"""The view of bias and precision."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.inference.measures import LEVELS, POINTS, ParameterAccuracy
from diyabc.results.accuracy import Accuracy
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, label_of, labelled, number
from diyabc.views.wording import about_measuring, about_methods, about_truth, outdated

_SAMPLE = {"RRMISE": "rrmise", "RMAD": "rmad", "50% cover": "coverage50", "95% cover": "coverage95"}
_POINT = {"relative bias": "bias", "RRMSE": "rrmse", "factor 2": "factor2"}
#: The data help with a parameter if they bring its RMAD below this share of the prior's.
_HELPED = 0.75
_AHEAD = 0.9


def accuracy_view(result: Accuracy) -> View:
    arrays, settings, several = result.arrays, result.provenance.settings, len(result.methods) > 1
    #: Each method's row comes under the other's.
    rows = {
        f"{name}, {method}" if several else name: (method, index, own[name])
        for index, name in enumerate(result.parameters)
        for method, own in result.methods.items()
    }
    measured = {label: each for label, (_, _, each) in rows.items()}
    meanings = {
        row: label_of(list(result.parameters)[i], result.labels) for row, (_, i, _) in rows.items()
    }
    scatters = [
        _scatter(
            label, meanings[label], arrays["true"][:, index], arrays[f"{method}_median"][:, index]
        )
        for label, (method, index, _) in rows.items()
    ]
    diagonal = Series("ideal", "guide", np.array([0.0, 1]), np.array([0.0, 1]))
    calibrations = [
        Plot(
            name,
            [
                diagonal,
                *(
                    Series(method, "points", LEVELS, np.array(own[name].calibration))
                    for method, own in result.methods.items()
                ),
            ],
            "probability of the interval",
            "coverage",
            y_range=(0, 1),
            label=label_of(name, result.labels),
        )
        for name in result.parameters
    ]
    return View(
        label=f"accuracy: {result.scenario}",
        headline=" ".join(_conclusions(result)) + outdated(result),
        method=f"{result.tests:,} test sets of '{result.scenario}', {about_truth(settings)}. "
        + about_methods(result.provenance),
        blocks=[
            labelled(measures_table(measured, "Whole posterior"), meanings),
            *(measures_table(measured, f"Posterior {point}", point) for point in POINTS),
            Plots("Posterior median against the true value", scatters),
            Plots("Coverage against the interval's probability", calibrations),
        ],
        findings=result.findings,
        for_paper=about_measuring(
            f"bias and precision on {result.tests:,} new data sets of '{result.scenario}'", result
        ),
    )


def _conclusions(result: Accuracy) -> Iterator[str]:
    errors = {
        name: {method: own[name].rmad or 0 for method, own in result.methods.items()}
        for name in result.parameters
    }
    priors = {name: each.prior.rmad or 0 for name, each in result.parameters.items()}
    if helped := [n for n in errors if min(errors[n].values()) < _HELPED * priors[n]]:
        yield f"The data cut the error of {listing(helped, 10)} by a quarter or more."
        if rest := [name for name in errors if name not in helped]:
            yield f"They add less than that for {listing(rest, 10)}."
    else:
        yield "The data cut no parameter's error by as much as a quarter."
    for method in result.methods:
        if ahead := [n for n, own in errors.items() if own[method] < _AHEAD * max(own.values())]:
            yield f"The {method} method errs at least a tenth less for {listing(ahead, 10)}."


def measures_table(measured: Mapping[str, ParameterAccuracy], title: str, point: str = "") -> Table:
    """Tabulate the accuracy of one `point` estimate, or else of the whole posterior."""
    keys = {heading: f"{point}.{key}" for heading, key in _POINT.items()} if point else _SAMPLE
    rows = [
        [Cell(name), *(_beside(attrgetter(key, f"prior.{key}")(each)) for key in keys.values())]
        for name, each in measured.items()
    ]
    return Table(f"{title} (in brackets, the prior alone)", ["parameter", *keys], rows)


def _beside(pair: tuple[float | None, float | None]) -> Cell:
    ours, prior = ("-" if v is None else f"{v:.3f}" if abs(v) < 1 else number(v) for v in pair)
    return Cell(f"{ours} ({prior})", pair[0])


def _scatter(name: str, label: str, true: Floats, estimated: Floats) -> Plot:
    ends = np.array([min(true.min(), estimated.min()), max(true.max(), estimated.max())])
    series = [Series("ideal", "guide", ends, ends), Series("test sets", "dots", true, estimated)]
    return Plot(name, series, "true value", "posterior median", label=label)
