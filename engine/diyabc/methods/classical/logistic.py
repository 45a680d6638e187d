"""Weighted multinomial regression of the scenario on the statistics."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.inference.regression import Design

# A ridge on the slopes. It is far too weak to move an ordinary fit, and keeps the fit finite
# when the statistics separate the scenarios perfectly.
_RIDGE = 1e-3
_MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class LogisticFit:
    """A fitted multinomial logistic regression.

    Each array has one value for each scenario. Every scenario must be among the rows.
    """

    #: At the target: log P(scenario) − log P(any other), and its standard error.
    log_odds: Floats
    error: Floats
    #: Whether the fit tells every row of the scenario from every other row.
    separated: Bools
    #: (scenarios, rows): each row's fitted log odds against the first scenario.
    scores: Floats


def fit_logistic(
    design: Design, scenario: Ints, log_factors: Floats, near: Floats | None = None
) -> LogisticFit:
    """Regress the scenario on the statistics, and give each one's log odds at the target.

    `log_factors` corrects for scenarios simulated more or less often than their priors say.

    `near` holds the `scores` that a similar fit gave these rows. It only saves steps.
    """
    model = _Model(design, scenario, len(log_factors))
    (coefficients, _, fitted), information = model.maximise(near)
    target = np.append(1.0, design.target)
    scores = np.append(0.0, coefficients @ target) + log_factors
    others = np.where(np.eye(len(scores), dtype=bool), -np.inf, scores)
    rest = np.logaddexp.reduce(others, axis=1)
    by_score = np.eye(len(scores)) - np.exp(others - rest[:, None])
    gradients = np.kron(by_score[:, 1:], target)
    error = np.sqrt(model.sandwich_variance(fitted, information, gradients))
    wrong = np.abs(model.outcome - fitted)[:, design.weights > 0]
    return LogisticFit(scores - rest, error, wrong.max(axis=1) < 0.5, model.scores(coefficients))


class _Point(NamedTuple):
    coefficients: Floats
    likelihood: float
    #: (scenarios, rows): the probabilities that they give.
    fitted: Floats


class _Model:
    """The penalised likelihood of the multinomial regression.

    Coefficients are (scenarios − 1, 1 + axes): the first scenario is the reference.
    """

    def __init__(self, design: Design, scenario: Ints, scenarios: int) -> None:
        self._x = np.ascontiguousarray(np.vstack([np.ones(len(scenario)), design.rows.T]))
        self._weights = design.weights
        self.outcome = (scenario == np.arange(scenarios)[:, None]).astype(np.float64)
        # Penalising departures from the mean over scenarios makes their order irrelevant.
        slopes = np.diag(np.arange(len(self._x)) > 0)
        self._penalty = _RIDGE * np.kron(np.eye(scenarios - 1) - 1 / scenarios, slopes)

    def maximise(self, near: Floats | None) -> tuple[_Point, Floats]:
        """Find the best point by Newton's method, and return it with its information matrix."""
        totals = self.outcome @ self._weights
        coefficients = np.zeros((len(totals) - 1, len(self._x)))
        coefficients[:, 0] = np.log(totals[1:] / totals[0])
        here = self._evaluate(coefficients)
        if near is not None:  # the axes are orthonormal, so this is the least-squares fit to it
            warm = ((near[1:] - near[0]) * self._weights) @ self._x.T / totals.sum()
            here = max(here, self._evaluate(warm), key=lambda point: point.likelihood)
        information = self._information(here.fitted)
        for _ in range(_MOST_STEPS):
            gradient = (((self.outcome - here.fitted)[1:] * self._weights) @ self._x.T).ravel()
            gradient -= self._penalty @ here.coefficients.ravel()
            step = np.linalg.solve(information, gradient)
            if (gain := gradient @ step / 2) < 5e-9 or not (there := self._along(here, step, gain)):
                break
            here, information = there, self._information(there.fitted)
        return here, information

    def _along(self, start: _Point, step: Floats, gain: float) -> _Point | None:
        """Find a better point in the step's direction. `gain` is what a quadratic would give."""
        step = step.reshape(start.coefficients.shape)
        trials = (self._evaluate(start.coefficients + step / 2**halving) for halving in range(40))
        best = next((trial for trial in trials if trial.likelihood > start.likelihood), None)
        # Towards separation the likelihood flattens, and Newton's steps fall far short.
        while best and best.likelihood - start.likelihood > 1.05 * gain:
            further = self._evaluate(2 * best.coefficients - start.coefficients)
            if further.likelihood <= best.likelihood:
                break
            best = further
        return best

    def scores(self, coefficients: Floats) -> Floats:
        return np.vstack([np.zeros(len(self._weights)), coefficients @ self._x])

    def _evaluate(self, coefficients: Floats) -> _Point:
        scores = self.scores(coefficients)
        scores -= scores.max(axis=0)
        odds = np.exp(np.maximum(scores, -60))
        total = odds.sum(axis=0)
        likelihood = ((scores * self.outcome).sum(axis=0) - np.log(total)) @ self._weights
        flat = coefficients.ravel()
        return _Point(coefficients, likelihood - flat @ self._penalty @ flat / 2, odds / total)

    def _information(self, fitted: Floats) -> Floats:
        others, size = len(fitted) - 1, len(self._x)
        blocks = np.empty((others, size, others, size))
        for a in range(others):
            for b in range(a + 1):
                variance = self._weights * fitted[a + 1] * ((a == b) - fitted[b + 1])
                root = np.sqrt(np.abs(variance))
                # A scenario that is nearly separated leaves most rows with nothing to add.
                few = np.flatnonzero(root > 1e-9)
                rooted = (
                    self._x * root if 2 * len(few) > len(root) else self._x.take(few, 1) * root[few]
                )
                blocks[a, :, b] = blocks[b, :, a] = (1 if a == b else -1) * (rooted @ rooted.T)
        information: Floats = blocks.reshape(self._penalty.shape) + self._penalty
        return information + 1e-12 * np.eye(len(information))

    def sandwich_variance(self, fitted: Floats, information: Floats, gradients: Floats) -> Floats:
        """Estimate the variance of each function whose gradient is given.

        The estimate holds however the weights are scaled.
        """
        influence = np.linalg.solve(information, gradients.T).T
        residuals = (self.outcome - fitted)[1:] * self._weights
        by_scenario = influence.reshape(len(gradients), len(residuals), len(self._x))
        by_row = ((by_scenario @ self._x) * residuals).sum(axis=1)
        # The second term matters only under separation, where no residual is left to show
        # that the rows do not pin the boundary down.
        variance: Floats = (by_row**2).sum(axis=1) + (influence @ self._penalty * influence).sum(
            axis=1
        )
        return variance
