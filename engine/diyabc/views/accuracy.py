"""The view of bias and precision."""

from operator import attrgetter

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.inference.accuracy import Accuracy
from diyabc.inference.measures import LEVELS, POINTS
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, number
from diyabc.views.wording import about_rows, about_truth

_SAMPLE = {"RRMISE": "rrmise", "RMAD": "rmad", "50% cover": "coverage50", "95% cover": "coverage95"}
_POINT = {"relative bias": "bias", "RRMSE": "rrmse", "factor 2": "factor2"}
#: The data help with a parameter if they bring its RMAD below this share of the prior's.
_HELPED = 0.75


def accuracy_view(result: Accuracy) -> View:
    arrays, settings = result.arrays, result.provenance.settings
    helped = [
        n for n, m in result.parameters.items() if (m.rmad or 0) < _HELPED * (m.prior.rmad or 0)
    ]
    rest = [name for name in result.parameters if name not in helped]
    findings = [
        *(
            [f"The data cut the error of {listing(helped, 10)} by a quarter or more."]
            if helped
            else []
        ),
        *([f"They add less than that for {listing(rest, 10)}."] if rest and helped else []),
        *([] if helped else ["The data cut no parameter's error by as much as a quarter."]),
    ]
    scatters = [
        _scatter(name, arrays["true"][:, index], arrays["median"][:, index])
        for index, name in enumerate(result.parameters)
    ]
    diagonal = Series("ideal", "guide", np.array([0.0, 1]), np.array([0.0, 1]))
    calibrations = [
        Plot(
            name,
            [diagonal, Series("coverage", "points", LEVELS, np.array(each.calibration))],
            "probability of the interval",
            "coverage",
            y_range=(0, 1),
        )
        for name, each in result.parameters.items()
    ]
    return View(
        label=f"accuracy: {result.scenario}",
        headline=" ".join(findings),
        method=f"{result.tests:,} test sets of '{result.scenario}', {about_truth(settings)}. "
        f"The nearest {settings['keep']:,} {about_rows(result.provenance)}; "
        f"transform: {settings['transform']}.",
        blocks=[
            _table(result, "Whole posterior", _SAMPLE),
            *(
                _table(result, f"Posterior {point}", {k: f"{point}.{v}" for k, v in _POINT.items()})
                for point in POINTS
            ),
            Plots("Posterior median against the true value", scatters),
            Plots("Coverage against the interval's probability", calibrations),
        ],
        warnings=result.warnings,
    )


def _table(result: Accuracy, title: str, measures: dict[str, str]) -> Table:
    rows = [
        [Cell(name), *(_beside(attrgetter(key, f"prior.{key}")(each)) for key in measures.values())]
        for name, each in result.parameters.items()
    ]
    return Table(f"{title} (in brackets, the prior alone)", ["parameter", *measures], rows)


def _beside(pair: tuple[float | None, float | None]) -> Cell:
    ours, prior = ("-" if v is None else f"{v:.3f}" if abs(v) < 1 else number(v) for v in pair)
    return Cell(f"{ours} ({prior})", pair[0])


def _scatter(name: str, true: Floats, estimated: Floats) -> Plot:
    ends = np.array([min(true.min(), estimated.min()), max(true.max(), estimated.max())])
    series = [Series("ideal", "guide", ends, ends), Series("test sets", "dots", true, estimated)]
    return Plot(name, series, "true value", "posterior median")
