"""The two classical regressions under other priors, on the rows that the project's priors gave."""

from dataclasses import dataclass, replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.importance import ImportanceSample, effective_rows
from diyabc.inference.monte_carlo import random_halves
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.inference.regression import adjust, adjust_on_half, whiten
from diyabc.inference.summaries import quantiles
from diyabc.methods.classical.chooser import FEWEST_FOR_LOGISTIC
from diyabc.methods.classical.estimator import FEWEST_FOR_LINEAR
from diyabc.methods.classical.probabilities import Probabilities, logistic_choice
from diyabc.methods.classical.rows_kept import RegressionSize, regression_size
from diyabc.methods.classical.transforms import Scale, usual_transform
from diyabc.model.other_priors import OtherPrior

#: Effective rows for each coefficient and scenario, below which `regression_size` warns too.
_ROWS_PER_COEFFICIENT = 5
_FEWEST_EFFECTIVE = 200


@dataclass(frozen=True, eq=False)
class Posterior:
    """A weighted sample of the joint posterior, and its summaries."""

    values: dict[str, Floats]
    weights: Floats
    #: (3, quantities): the 5%, 50% and 95% quantiles.
    quantiles: Floats
    #: (halves, quantities): the medians from random halves of the rows, the same for every prior.
    halves: Floats


class _Regression:
    """The nearest rows that a regression keeps by default."""

    def __init__(self, reference: ReferenceRows, floor: int) -> None:
        self.size: RegressionSize = regression_size(reference, None, None, floor)
        self.sample = ImportanceSample(reference, self.size.keep)
        #: The fewest effective rows from which an answer is given.
        self.needed = max(_ROWS_PER_COEFFICIENT * self.size.fewest, _FEWEST_EFFECTIVE)

    def effective_rows(self, prior: OtherPrior) -> float:
        return effective_rows(self.sample.weights(prior))


class ReweightedChoice(_Regression):
    """The logistic regression of `compare`, with importance weights."""

    def __init__(self, reference: ReferenceRows) -> None:
        super().__init__(reference, FEWEST_FOR_LOGISTIC)
        self.names, self._factors = reference.names, reference.factors

    def under(self, prior: OtherPrior) -> Probabilities:
        rows = self.sample.neighbours(self.sample.weights(prior))
        return logistic_choice(rows, self._factors, components=self.size.components)


class ReweightedEstimate(_Regression):
    """The linear regression of `estimate`, for one scenario, with importance weights."""

    def __init__(self, reference: ReferenceRows, quantities: Quantities) -> None:
        super().__init__(reference, FEWEST_FOR_LINEAR)
        self._quantities, self._values = quantities, quantities.evaluate(self.sample.kept[0])
        parameters = reference.project.parameters(reference.scenarios[0])
        self._transform = usual_transform(reference.project)
        self._bounds = {parameter.name: parameter.bounds for parameter in parameters}
        self._halves = list(random_halves(self.size.keep))

    def under(self, prior: OtherPrior) -> Posterior:
        weights = self.sample.weights(prior)
        used, scales = weights > 0, self._scales(prior)
        weights = weights[used]
        design = whiten(self.sample.nearest.differences[used], weights, self.size.components)
        images = [s.forward(column) for s, column in zip(scales, self._values[used].T, strict=True)]
        adjusted = adjust(design, np.column_stack(images))

        def summarised(rows: Floats, weights: Floats, levels: list[float]) -> Floats:
            # The transforms keep the order of values, so only the quantiles need go back.
            pairs = zip(scales, rows.T, strict=True)
            return np.array([_back(s, quantiles(each, weights, levels)) for s, each in pairs]).T

        halves = [
            summarised(adjust_on_half(design, adjusted, half), weights[half], [0.5])[0]
            for half in (each[used] for each in self._halves)
            if half.any()
        ]
        values = map(_back, scales, adjusted.T)
        return Posterior(
            dict(zip(self._quantities.names, values, strict=True)),
            weights / weights.sum(),
            summarised(adjusted, weights, [0.05, 0.5, 0.95]),
            np.array(halves),
        )

    def _scales(self, prior: OtherPrior) -> list[Scale]:
        """Make the transforms that `estimate` would use on a table simulated from this prior."""
        ranges = self._bounds | prior.ranges
        return [
            Scale(self._transform, replace(each, bounds=each.expression.bounds(ranges)))
            for each in self._quantities.all
        ]


def _back(scale: Scale, images: Floats) -> Floats:
    return np.clip(scale.back(images), *scale.limits)
