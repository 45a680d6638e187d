"""How near posteriors come to the truth, over many test sets."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.marginal import Marginal
from diyabc.inference.summaries import quantiles

#: The probabilities of the central intervals whose coverage is counted.
LEVELS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
POINTS = ("mean", "median", "mode")


@dataclass(frozen=True)
class PointAccuracy:
    """The bias and error of one point estimate: the mean, the median or the mode.

    Relative measures leave out true values of 0, and are None if there is no other.
    """

    bias: float | None
    rrmse: float | None
    factor2: float | None


@dataclass(frozen=True)
class Measures:
    """The bias, error and coverage of one parameter's posteriors over many test sets."""

    #: These three are those of the posterior mean.
    bias: float | None
    rrmse: float | None
    factor2: float | None
    rrmise: float | None
    rmad: float | None
    coverage50: float
    coverage95: float
    mean: PointAccuracy
    median: PointAccuracy
    mode: PointAccuracy
    #: The coverage of the central intervals of 10%, 20% … 90% and 95%.
    calibration: list[float]


@dataclass(frozen=True)
class ParameterAccuracy(Measures):
    #: The same measures with the prior in place of each posterior.
    prior: Measures


def beside_prior(scores: Floats, truths: Floats, prior: Floats) -> ParameterAccuracy:
    """Measure the accuracy of the posteriors, and that of the prior alone.

    `prior` holds evenly spaced quantiles.
    """
    alone = score(Marginal(prior, np.full(len(prior), 1 / len(prior))), truths)
    return ParameterAccuracy(**vars(measures(scores, truths)), prior=measures(alone, truths))


def score(marginal: Marginal, truths: Floats) -> Floats:
    """Compare a posterior with each true value, and return a row for each.

    A row holds the point estimates, the mean squared and the mean absolute error of the sample, and
    whether each interval of LEVELS covers the true value.
    """
    summary, values, weights = marginal.summary(), marginal.values, marginal.weights
    low, high = quantiles(values, weights, 0.5 + np.outer([-0.5, 0.5], LEVELS))
    errors = [weights @ np.abs(values - truth) for truth in truths]
    return np.column_stack(
        [
            np.tile([summary.mean, summary.median, summary.mode], (len(truths), 1)),
            summary.sd**2 + (summary.mean - truths) ** 2,
            errors,
            (low <= truths[:, None]) & (truths[:, None] <= high),
        ]
    )


def measures(scores: Floats, truths: Floats) -> Measures:
    """Average the scores of many test sets into measures of bias, error and coverage.

    `scores` has the row of `score` for each test set.
    """
    coverage = dict(zip(LEVELS.tolist(), scores[:, 5:].mean(axis=0).tolist(), strict=True))
    scores, truths = scores[truths != 0], truths[truths != 0]
    mean, median, mode = (_point(scores[:, index] / truths) for index in range(len(POINTS)))
    return Measures(
        **vars(mean),
        rrmise=_mean(scores[:, 3] / truths**2, 0.5),
        rmad=_mean(scores[:, 4] / np.abs(truths)),
        coverage50=coverage[0.5],
        coverage95=coverage[0.95],
        mean=mean,
        median=median,
        mode=mode,
        calibration=list(coverage.values()),
    )


def _point(ratios: Floats) -> PointAccuracy:
    within = ((ratios >= 0.5) & (ratios <= 2)).astype(np.float64)
    return PointAccuracy(_mean(ratios - 1), _mean((ratios - 1) ** 2, 0.5), _mean(within))


def _mean(values: Floats, power: float = 1) -> float | None:
    return float(values.mean() ** power) if len(values) else None
