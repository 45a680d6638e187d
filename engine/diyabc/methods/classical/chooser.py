"""Chooses a scenario by its share of the nearest rows, and by a logistic regression on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from threadpoolctl import threadpool_limits

from diyabc.arrays import Floats
from diyabc.findings import Code, Finding, warning
from diyabc.inference.nearest import Neighbours
from diyabc.inference.summaries import interval_error
from diyabc.methods.base import Chooser, Predictions
from diyabc.methods.classical.probabilities import (
    Probabilities,
    direct_choice,
    logistic_choice,
    logistic_choices,
)
from diyabc.methods.classical.rows_kept import (
    Components,
    Direct,
    Logistic,
    regression_size,
    rows_for_direct,
)
from diyabc.options import Input, Option
from diyabc.results.choices import Comparison, Curve, ScenarioProbability
from diyabc.results.result import provenance_of

FEWEST_FOR_LOGISTIC = 3000


@dataclass(eq=False, kw_only=True)
class ClassicalChooser(Chooser):
    name: ClassVar[str] = "classical"

    direct: Direct = None
    logistic: Logistic = None
    lda: Annotated[
        bool,
        Option(
            Input.FLAG,
            "Discriminant axes",
            "Regress on the few axes that best separate the scenarios. Much faster.",
        ),
    ] = False
    components: Components = None

    def __post_init__(self) -> None:
        self.direct = self._direct = rows_for_direct(self.reference, self.direct)
        self._size = regression_size(
            self.reference, self.logistic, self.components, FEWEST_FOR_LOGISTIC
        )
        self.logistic, self.components = self._size.keep, self._size.components
        self._keep = max(self.direct, self.logistic)

    def choose(self, data_sets: Floats) -> dict[str, Predictions]:
        reference, factors = self.reference, self.reference.factors

        def one(nearest: Neighbours) -> tuple[Floats, Floats, Floats]:
            reference.monitor.raise_if_cancelled()
            few, many = nearest.closest(self._direct), nearest.closest(self._size.keep)
            closeness = np.bincount(few.scenario, few.weights, len(factors)) * factors
            fitted = logistic_choice(many, factors, self.lda, self.components)
            return direct_choice(few, factors).probability, fitted.probability, closeness

        found = reference.for_each(data_sets, self._keep, lambda batch: list(map(one, batch)))
        shares, fitted, closeness = np.array(found).swapaxes(0, 1)
        # Equal shares go to the scenario whose rows are closer, and not to the one listed first.
        tied = shares >= shares.max(axis=1, keepdims=True) - 1e-12
        return {
            "direct": Predictions(shares, np.where(tied, closeness, -1).argmax(axis=1)),
            "logistic": Predictions(fitted, fitted.argmax(axis=1)),
        }

    def compare(self) -> Comparison:
        reference, names, keep = self.reference, self.reference.names, self._size.keep
        nearest = reference.nearest_to_observed(self._keep)
        steps = _steps(self._direct, 100, 1)
        shares = {k: direct_choice(nearest.closest(k), reference.factors) for k in steps}
        fits = self._regressions(nearest)
        direct, fitted = shares[self._direct], fits[keep]
        errors = map(float, map(interval_error, fitted.low, fitted.high))
        return Comparison(
            scenarios=[
                ScenarioProbability(name, prior, *_of(direct, index), *_of(fitted, index))
                for index, (name, prior) in enumerate(zip(names, reference.priors, strict=True))
            ],
            direct_kept=self._direct,
            logistic_kept=keep,
            direct_curve=_curve(shares, names),
            logistic_curve=_curve(fits, names),
            monte_carlo_error=dict(zip(names, errors, strict=True)),
            findings=[
                *_regression_findings(fitted, names, keep),
                *_disagreement(direct, fitted, names),
            ],
            provenance=provenance_of(reference, **self.settings),
        )

    def _regressions(self, nearest: Neighbours) -> dict[int, Probabilities]:
        """Fit the regression to all the rows that are kept, and to ever fewer of them."""
        size, monitor, fits = self._size, self.reference.monitor, {}
        steps = _steps(size.keep, 10, min(3 * size.fewest, size.keep))[::-1]
        monitor.begin("Fitting regressions", len(steps), "fits")
        found = logistic_choices(nearest, steps, self.reference.factors, self.lda, size.components)
        # On a busy machine, threads that wait for each other make these small products far slower.
        with threadpool_limits(1):
            for keep, fit in zip(steps, found, strict=True):
                fits[keep] = fit
                monitor.step()
        return fits


def _steps(most: int, count: int, fewest: int) -> list[int]:
    steps = (most * step // count for step in range(1, count + 1))
    return [keep for keep in dict.fromkeys(steps) if keep >= fewest]


def _of(choice: Probabilities, index: int) -> tuple[float, tuple[float, float]]:
    return float(choice.probability[index]), (float(choice.low[index]), float(choice.high[index]))


def _curve(choices: dict[int, Probabilities], names: list[str]) -> Curve:
    by_scenario = np.array([choices[keep].probability for keep in sorted(choices)]).T.tolist()
    return Curve(sorted(choices), dict(zip(names, by_scenario, strict=True)))


def _regression_findings(fit: Probabilities, names: list[str], kept: int) -> Iterator[Finding]:
    for name, absent, separated in zip(names, fit.absent, fit.separated, strict=True):
        if absent:
            yield warning(
                Code.ABSENT_SCENARIO,
                f"None of the {kept:,} nearest rows is from '{name}', so its probability is "
                "given as 0.",
            )
        if separated:
            yield warning(
                Code.PERFECT_SEPARATION,
                f"Among the {kept:,} nearest rows, the statistics separate '{name}' perfectly "
                "from the rest. Its logistic probability shows on which side the data lie, but "
                "its digits and interval are rough.",
            )


def _disagreement(
    direct: Probabilities, logistic: Probabilities, names: list[str]
) -> Iterator[Finding]:
    """Warn if the direct estimate favours another scenario by more than its own noise."""
    first, second = direct.probability.argmax(), logistic.probability.argmax()
    if direct.low[first] > direct.high[second]:
        yield warning(
            Code.METHODS_DISAGREE,
            f"The methods disagree: direct favours '{names[first]}' and logistic "
            f"'{names[second]}'. Simulate more rows, and measure the confidence in each method.",
        )
