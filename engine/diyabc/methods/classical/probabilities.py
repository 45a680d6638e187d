"""Posterior probabilities of scenarios from the nearest rows: direct, and logistic."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.inference.nearest import Neighbours
from diyabc.inference.regression import discriminant, whiten
from diyabc.inference.summaries import Z_95, wilson_interval
from diyabc.methods.classical.logistic import fit_logistic

_LARGEST_ERROR = 2.0  # of log odds, for a normal interval to mean something


@dataclass(frozen=True, eq=False)
class Probabilities:
    """Posterior probabilities and their 95% intervals, with one value for each scenario."""

    probability: Floats
    low: Floats
    high: Floats
    absent: Bools
    separated: Bools


def direct_choice(neighbours: Neighbours, factors: Floats) -> Probabilities:
    """Estimate each scenario's probability as its share of the nearest rows.

    A row counts for its scenario's entry of `factors`.
    """
    counts = np.bincount(neighbours.scenario, minlength=len(factors)).astype(np.float64)
    return _from_counts(counts, factors)


def _from_counts(counts: Floats, factors: Floats) -> Probabilities:
    weighted, rows = counts * factors, counts.sum()
    # Each scenario against the others: their rows count for their mean factor.
    others = (1 - np.eye(len(counts))) * (counts + 1e-9)
    rest = others @ factors / others.sum(axis=1)
    low, high = (
        share * factors / (share * factors + (1 - share) * rest)
        for share in wilson_interval(counts, rows)
    )
    return Probabilities(
        weighted / weighted.sum(), low, high, counts == 0, np.zeros(len(counts), bool)
    )


def logistic_choice(
    neighbours: Neighbours, factors: Floats, lda: bool = False, components: int | None = None
) -> Probabilities:
    """Estimate the probabilities at the data set by logistic regression. Absent scenarios get 0."""
    return next(logistic_choices(neighbours, [len(neighbours.rows)], factors, lda, components))


def logistic_choices(
    neighbours: Neighbours, keeps: Sequence[int], factors: Floats, lda: bool, components: int | None
) -> Iterator[Probabilities]:
    """Yield the logistic probabilities on ever fewer of the nearest rows, as `keeps` lists.

    Each fit starts from the one before.
    """
    scores = np.zeros((len(factors), len(neighbours.rows)))
    return (
        _regressed(neighbours.closest(keep), factors, lda, components, scores) for keep in keeps
    )


def _regressed(
    neighbours: Neighbours, factors: Floats, lda: bool, components: int | None, scores: Floats
) -> Probabilities:
    """Fit one logistic regression, and return its probabilities with their intervals.

    The fit starts from `scores`, those of the last fit if there was one, and overwrites them with
    its own.
    """
    weights = neighbours.weights
    used = np.count_nonzero(weights)  # the furthest rows weigh nothing
    counts = np.bincount(neighbours.scenario[:used], minlength=len(factors)).astype(np.float64)
    choice, present = _from_counts(counts, factors), counts > 0
    if present.sum() == 1:
        return choice
    scenario = (np.cumsum(present) - 1)[neighbours.scenario[:used]]
    design = whiten(neighbours.differences[:used], weights[:used], components)
    design = discriminant(design, scenario) if lda else design
    near = scores[present, :used] if scores.any() else None
    fit = fit_logistic(design, scenario, np.log(factors[present]), near)
    scores[present, :used] = fit.scores
    choice.probability[present] = _expit(fit.log_odds)
    choice.low[present] = _expit(fit.log_odds - Z_95 * fit.error)
    choice.high[present] = _expit(fit.log_odds + Z_95 * fit.error)
    choice.separated[present] = fit.separated
    for index in np.flatnonzero(present)[fit.error > _LARGEST_ERROR]:
        _bound_by_nearest(choice, index, neighbours.scenario[:used], factors)
    return choice


def _bound_by_nearest(choice: Probabilities, index: int, scenario: Ints, factors: Floats) -> None:
    """Narrow a scenario's interval in place, from the run of nearest rows that all agree.

    Far out on the log odds a normal interval spans nearly 0 to 1, even where thousands of the
    nearest rows all agree. Their unbroken run is then the better bound.
    """
    probability = choice.probability[index]
    if run := np.argmin((scenario == index) == (probability > 0.5)):
        rows = _from_counts(np.bincount(scenario[:run], minlength=len(factors)) / 1, factors)
        if probability > 0.5:
            choice.low[index] = max(choice.low[index], min(rows.low[index], probability))
        else:
            choice.high[index] = min(choice.high[index], max(rows.high[index], probability))


def _expit(log_odds: Floats) -> Floats:
    probability: Floats = np.exp(-np.logaddexp(0, -log_odds))
    return probability
