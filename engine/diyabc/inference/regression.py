"""The design that both local regressions share, and the linear one (Beaumont et al. 2002)."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Bools, Floats, Ints

# Directions with less than this share of the variance are rounding noise of collinear statistics.
_COLLINEAR = 1e-10


@dataclass(frozen=True, eq=False)
class Design:
    """The kept rows on uncorrelated axes of unit variance, centred on their weighted mean."""

    rows: Floats  # (rows, axes)
    #: The data set being analysed, on the same axes.
    target: Floats
    #: Scaled so that they sum to the effective number of rows.
    weights: Floats
    #: (statistics, axes): what turns centred statistics into `rows`.
    axes: Floats


def whiten(differences: Floats, weights: Floats, most: int | None = None) -> Design:
    """Put rows on their principal components, or on only the `most` that vary most.

    Statistics that are constant or collinear among these rows simply give no axis.
    """
    weights = weights * (weights.sum() / (weights @ weights))
    share = weights / weights.sum()
    centred = differences.astype(np.float64)
    centre = share @ centred
    centred -= centre
    rooted = centred * np.sqrt(share)[:, None]
    covariance = rooted.T @ rooted
    sd = np.sqrt(np.diag(covariance))
    unit = np.divide(1, sd, out=np.zeros_like(sd), where=sd > 1e-6)
    variances, directions = np.linalg.eigh(covariance * np.outer(unit, unit))
    real = variances > _COLLINEAR * len(sd)
    real[: max(len(sd) - (most or len(sd)), 0)] = False
    axes = unit[:, None] * directions[:, real] / np.sqrt(variances[real])
    return Design(centred @ axes, -centre @ axes, weights, axes)


def discriminant(design: Design, scenario: Ints) -> Design:
    """Project the design on its linear discriminant axes (Estoup et al. 2012).

    On uncorrelated axes of unit variance, those span the differences between scenarios' means.
    """
    weights = (scenario == np.unique(scenario)[:, None]) * design.weights
    means = weights @ design.rows / weights.sum(axis=1, keepdims=True)
    axes = np.linalg.qr((means[1:] - means[0]).T)[0]
    return Design(design.rows @ axes, design.target @ axes, design.weights, design.axes @ axes)


def adjust(design: Design, values: Floats) -> Floats:
    """Move each row's `values` along the fitted slopes to where the target lies."""
    share = design.weights / design.weights.sum()
    slopes = design.rows.T @ ((values - share @ values) * share[:, None])
    adjusted: Floats = values - design.rows @ slopes + design.target @ slopes
    return adjusted


def adjust_on_half(design: Design, adjusted: Floats, half: Bools) -> Floats:
    """Give the `adjusted` values of half of the rows, as if only that half had been regressed.

    The slopes are corrected to first order, which saves inverting a matrix for each half.
    """
    rows, values, total = design.rows[half], adjusted[half], design.weights.sum()
    residuals = values - design.weights @ adjusted / total
    change = rows.T @ (residuals * (2 * design.weights[half] / total)[:, None])
    # Fitting has made the residuals smaller than the errors.
    change /= np.sqrt(max(1 - rows.shape[1] / total, 0.1))
    again: Floats = values + (design.target - rows) @ change
    return again
