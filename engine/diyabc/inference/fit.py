"""The test of fit that goes with every choice and every estimate."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.inference.p_values import mahalanobis_p_value
from diyabc.inference.reference_rows import ReferenceRows

#: A scenario with a lower p-value does not fit.
POOR_FIT = 0.01
#: The test uses so many of a scenario's first rows.
FIT_ROWS = 5000
_REMEDY = "Run prior-check to see which statistics are amiss, and change the scenarios or priors."


def scenario_fits(reference: ReferenceRows) -> dict[str, float]:
    """Give each scenario's p-value for all the observed statistics together, under its priors."""
    reference.monitor.begin("Testing the fit")
    columns, observed = list(reference.observed), np.array(list(reference.observed.values()))
    return {
        table.scenario.name: mahalanobis_p_value(
            table.take("statistics", columns, range(FIT_ROWS)), observed
        )
        for table in reference.tables
    }


def misfit(fits: Mapping[str, float], reported: Sequence[str]) -> Iterator[Finding]:
    """Warn if none of the `reported` scenarios fits."""
    if (best := max(fits[name] for name in reported)) >= POOR_FIT:
        return
    if len(fits) > 1 and max(fits.values()) < POOR_FIT:
        cause = f"No scenario produces data like yours (p = {max(fits.values()):.1g} at best)"
    else:
        cause = f"{listing(map(repr, reported))} hardly ever gives data like yours (p = {best:.1g})"
    yield warning(Code.MISFIT, f"{cause}, so these numbers mean little. {_REMEDY}")
