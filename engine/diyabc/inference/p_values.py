"""Where the observed data lie among simulated data sets."""

from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.inference.regression import whiten
from diyabc.statistics.catalogue import with_samples

#: So many data sets of each sample are kept for a plot.
PLOTTED = 1000
_EXTREME = 0.001
_MOST_JOINTLY = 1000


def count_below(simulated: Floats, observed: Floats) -> Floats:
    """Count each statistic's simulated values below the observed one. An equal one counts half."""
    signs = np.sign(simulated - observed.astype(np.float32))
    counts: Floats = (len(signs) - (np.ones(len(signs), signs.dtype) @ signs).astype(float)) / 2
    return counts


def out_of_reach(names: Sequence[str], below: Floats) -> list[str]:
    """Name the statistics that are extreme under every scenario.

    `below` is (scenarios, statistics): the share of simulated values below the observed one.
    """
    # Among hundreds of statistics, some would pass a fixed limit by chance.
    extreme = np.minimum(below, 1 - below).max(axis=0) < min(_EXTREME, 0.025 / len(names))
    return [name for name, far in zip(names, extreme, strict=True) if far]


def reach_warnings(names: Sequence[str], below: Floats, samples: Sequence[str]) -> list[Finding]:
    """Warn if some observed statistics lie outside what every scenario simulates."""
    if not (far := out_of_reach(names, below)):
        return []
    which = "any scenario" if len(below) > 1 else "the scenario"
    named = listing(with_samples(far, samples), 8)
    message = (
        f"The observed data lie outside what {which} simulates, in {named}. Results then rest on "
        "extrapolation: review the scenarios, the priors and the mutation model."
    )
    return [warning(Code.OUT_OF_REACH, message)]


def mahalanobis_p_value(simulated: Floats, observed: Floats) -> float:
    """Return the share of data sets at least as far from their centre as the observed one is.

    Distances are Mahalanobis's. The observed data set is among those that define them, which makes
    this an exact p-value.
    """
    # With nearly as many statistics as data sets, every one of them would be as far as any other.
    step = -(-len(observed) // max(min(_MOST_JOINTLY, len(simulated) // 3), 1))
    everything = np.vstack([observed.astype(np.float32), simulated])[:, ::step]
    axes = whiten(everything - everything.mean(axis=0), np.ones(len(everything))).rows
    distance = np.einsum("ij,ij->i", axes, axes)
    return float(np.mean(distance >= distance[0] * (1 - 1e-9)))


def principal_components(
    reference: Floats, others: Sequence[Floats]
) -> tuple[list[Floats], Floats]:
    """Project `others` on the first two principal components of the standardised `reference`.

    Also returns the share of its variance that each component holds.
    """
    mean, sd = reference.mean(axis=0, dtype=np.float64), reference.std(axis=0, dtype=np.float64)
    unit = np.divide(1, sd, out=np.zeros_like(sd), where=sd > 1e-6 * np.abs(mean) + 1e-10)
    scaled = (reference - mean) * unit
    variances, directions = np.linalg.eigh(scaled.T @ scaled / len(scaled))
    axes, shares = np.zeros((len(sd), 2)), np.zeros(2)
    for index in range(min(2, len(sd))):
        direction = directions[:, -1 - index]
        axes[:, index] = direction * np.sign(direction[np.abs(direction).argmax()])
        shares[index] = max(variances[-1 - index], 0) / max(variances.sum(), 1e-300)
    return [((each - mean) * unit) @ axes for each in others], shares


def pca_points(
    reference: Floats, samples: dict[str, Floats], observed: Floats
) -> tuple[dict[str, Floats], list[float]]:
    """Place the data and some of each sample on the first two components of `reference`.

    Returns the arrays of a `Check`, and the share of the variance on each component.
    """
    shown = [observed, *(sample[:PLOTTED] for sample in samples.values())]
    points, explained = principal_components(reference, shown)
    names = ["observed", *(f"cloud_{number}" for number in range(1, len(points)))]
    return dict(zip(names, points, strict=True)), explained.tolist()
