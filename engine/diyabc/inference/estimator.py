"""Posteriors by local linear regression, for the observed data or for any other data set."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.analysis import Analysis
from diyabc.inference.nearest import Neighbours
from diyabc.inference.quantities import Quantities
from diyabc.inference.regression import adjust, whiten
from diyabc.inference.summaries import Summary, summarise_sample
from diyabc.inference.transforms import Scale, Transform
from diyabc.model.expressions import Interval

_FEWEST_BY_DEFAULT = 1000


@dataclass(frozen=True, eq=False)
class Marginal:
    """A weighted sample of one quantity. Values beyond `limits` count as lying on them."""

    unclipped: Floats
    weights: Floats
    limits: Interval = (-np.inf, np.inf)

    @property
    def values(self) -> Floats:
        return np.clip(self.unclipped, *self.limits)

    def summary(self) -> Summary:
        return summarise_sample(self.unclipped, self.weights, self.limits)


class Estimator:
    def __init__(
        self,
        analysis: Analysis,
        quantities: Quantities,
        keep: int | None = None,
        transform: str | None = None,
        weighted: bool = True,
    ) -> None:
        self._analysis, self.quantities, self._weighted = analysis, quantities, weighted
        self.keep = analysis.rows_for_regression(keep, _FEWEST_BY_DEFAULT)
        self.transform = Transform.named(transform or Transform.LOGIT)
        self._scales = [Scale(self.transform, quantity) for quantity in quantities.all]

    @property
    def settings(self) -> dict[str, int | str]:
        return {"keep": self.keep, "transform": self.transform.value}

    def of_observed(self) -> list[Marginal]:
        return self.posteriors([self._analysis.nearest_to_observed(self.keep)])[0]

    def posteriors(self, nearest: list[Neighbours]) -> list[list[Marginal]]:
        """For each data set's nearest rows, a marginal for each quantity. Its rows correspond."""
        columns = self.quantities.columns
        found = self._analysis.search.parameters(columns, [each.rows for each in nearest])
        return [
            self._adjusted(
                each, self.quantities.evaluate(dict(zip(columns, values.T, strict=True)))
            )
            for each, values in zip(nearest, found, strict=True)
        ]

    def _adjusted(self, nearest: Neighbours, values: Floats) -> list[Marginal]:
        factors = self._analysis.factors[nearest.scenario]
        kernel = nearest.weights * factors
        images = [
            scale.forward(column) for scale, column in zip(self._scales, values.T, strict=True)
        ]
        adjusted = adjust(whiten(nearest.differences, kernel), np.column_stack(images))
        weights = kernel if self._weighted else factors
        return [
            Marginal(scale.back(column), weights / weights.sum(), scale.limits)
            for scale, column in zip(self._scales, adjusted.T, strict=True)
        ]
