"""Posteriors by local linear regression, for the observed data or for any other data set."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.analysis import Analysis
from diyabc.inference.monte_carlo import random_halves, summary_error
from diyabc.inference.nearest import Neighbours
from diyabc.inference.quantities import Quantities
from diyabc.inference.regression import Design, adjust, adjust_on_half, whiten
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

    def error(self) -> Summary:
        """Give the Monte Carlo error of each summary, if the values themselves hold none."""
        halves = (half for half in random_halves(len(self.weights)) if self.weights[half].any())
        return summary_error(
            summarise_sample(self.unclipped[half], self.weights[half], self.limits)
            for half in halves
        )


class Estimator:
    def __init__(
        self,
        analysis: Analysis,
        quantities: Quantities,
        keep: int | None = None,
        transform: str | None = None,
        weighted: bool = True,
        components: int | None = None,
    ) -> None:
        self._analysis, self.quantities, self._weighted = analysis, quantities, weighted
        self._size = analysis.regression_size(keep, components, _FEWEST_BY_DEFAULT)
        self.keep = self._size.keep
        self.transform = Transform.named(transform or Transform.LOGIT)
        self._scales = [Scale(self.transform, quantity) for quantity in quantities.all]

    @property
    def settings(self) -> dict[str, int | str]:
        return {"keep": self.keep, "transform": self.transform.value, **self._size.settings}

    def of_observed(self) -> list[Marginal]:
        return self.posteriors([self._analysis.nearest_to_observed(self.keep)])[0]

    def with_errors(self) -> tuple[list[Marginal], list[Summary]]:
        """Give the posteriors of the observed data, and the Monte Carlo error of each summary."""
        ((design, adjusted, weights),) = self._regressions(
            [self._analysis.nearest_to_observed(self.keep)]
        )
        halves = [
            [m.summary() for m in self._marginals(adjust_on_half(design, adjusted, h), weights[h])]
            for h in random_halves(len(weights))
            if weights[h].any()
        ]
        errors = [summary_error(own) for own in zip(*halves, strict=True)]
        return self._marginals(adjusted, weights), errors

    def posteriors(self, nearest: list[Neighbours]) -> list[list[Marginal]]:
        """For each data set's nearest rows, a marginal for each quantity. Its rows correspond."""
        return [self._marginals(*fitted) for _, *fitted in self._regressions(nearest)]

    def _regressions(self, nearest: list[Neighbours]) -> Iterator[tuple[Design, Floats, Floats]]:
        """For each data set: the design, the adjusted values as transformed, and their weights."""
        columns = self.quantities.columns
        found = self._analysis.search.parameters(columns, [each.rows for each in nearest])
        for each, parameters in zip(nearest, found, strict=True):
            values = self.quantities.evaluate(dict(zip(columns, parameters.T, strict=True)))
            images = [s.forward(column) for s, column in zip(self._scales, values.T, strict=True)]
            factors = self._analysis.factors[each.scenario]
            kernel = each.weights * factors
            design = whiten(each.differences, kernel, self._size.components)
            weights = kernel if self._weighted else factors
            yield design, adjust(design, np.column_stack(images)), weights

    def _marginals(self, adjusted: Floats, weights: Floats) -> list[Marginal]:
        return [
            Marginal(scale.back(column), weights / weights.sum(), scale.limits)
            for scale, column in zip(self._scales, adjusted.T, strict=True)
        ]
