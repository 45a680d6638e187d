"""Posteriors by local linear regression, for the observed data or for any other data set."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.marginal import Marginal
from diyabc.inference.monte_carlo import random_halves, summary_error
from diyabc.inference.nearest import Neighbours
from diyabc.inference.posterior_findings import broken_conditions
from diyabc.inference.regression import Design, adjust, adjust_on_half, whiten
from diyabc.inference.summaries import Summary
from diyabc.methods.base import Estimator, Outcome
from diyabc.methods.classical.rows_kept import Components, Keep, regression_size
from diyabc.methods.classical.transforms import Scale, Transform, usual_transform
from diyabc.options import Input, Option
from diyabc.results.estimates import Estimate

FEWEST_FOR_LINEAR = 1000


@dataclass(eq=False, kw_only=True)
class LocalRegression(Estimator):
    name: ClassVar[str] = "classical"

    keep: Keep = None
    transform: Annotated[
        str | None,
        Option(
            Input.WORD,
            "Transform",
            "All but none and log keep estimates inside their priors.",
            "logit, or with a density of SNPs bounded-log",
            tuple(Transform),
        ),
    ] = None
    weighted: Annotated[
        bool,
        Option(
            Input.FLAG,
            "Weighted",
            "DIYABC's summaries are unweighted.",
            flag="weighted/--unweighted",
            in_form=False,
            observed_only=True,
        ),
    ] = True
    components: Components = None

    def __post_init__(self) -> None:
        self._size = regression_size(self.reference, self.keep, self.components, FEWEST_FOR_LINEAR)
        transform = Transform.named(self.transform or usual_transform(self.reference.project))
        self._scales = [Scale(transform, quantity) for quantity in self.quantities.all]
        self.keep, self.components = self._size.keep, self._size.components
        self.transform = transform.value

    def map_posteriors(
        self, data_sets: Floats, use: Callable[[Marginal, int, int], Outcome]
    ) -> list[list[Outcome]]:
        def used(batch: list[Neighbours]) -> list[list[Outcome]]:
            return [
                [use(marginal, nearest.target, index) for index, marginal in enumerate(marginals)]
                for nearest, marginals in zip(batch, self._posteriors(batch), strict=True)
            ]

        return self.reference.for_each(data_sets, self._size.keep, used)

    def estimate(self) -> Estimate:
        (marginals, errors), reference = self._with_errors(), self.reference
        fields = self._fields(marginals, self.quantities.prior_quantiles(), errors)
        # Its rows go together, so the sample itself is kept in place of quantiles.
        fields["arrays"]["posterior"] = np.column_stack([each.values for each in marginals])
        fields["arrays"]["weights"] = marginals[0].weights
        by_name = dict(zip(self.quantities.names, marginals, strict=True))
        fields["findings"] += broken_conditions(reference.project, reference.scenarios, by_name)
        return Estimate(
            **fields, kept=self._size.keep, transform=str(self.transform), weighted=self.weighted
        )

    def joint_posterior(self) -> list[Marginal]:
        """Give the posteriors of the observed data, whose values go together row by row."""
        return self._posteriors([self.reference.nearest_to_observed(self._size.keep)])[0]

    def _with_errors(self) -> tuple[list[Marginal], list[Summary]]:
        """Give the posteriors of the observed data, and the Monte Carlo error of each summary."""
        ((design, adjusted, weights),) = self._regressions(
            [self.reference.nearest_to_observed(self._size.keep)]
        )
        halves = [
            [m.summary() for m in self._marginals(adjust_on_half(design, adjusted, h), weights[h])]
            for h in random_halves(len(weights))
            if weights[h].any()
        ]
        errors = [summary_error(own) for own in zip(*halves, strict=True)]
        return self._marginals(adjusted, weights), errors

    def _posteriors(self, nearest: list[Neighbours]) -> list[list[Marginal]]:
        """Return each quantity's posterior for each data set, from that data set's nearest rows.

        The values of one data set's posteriors go together row by row.
        """
        return [self._marginals(*fitted) for _, *fitted in self._regressions(nearest)]

    def _regressions(self, nearest: list[Neighbours]) -> Iterator[tuple[Design, Floats, Floats]]:
        """Yield each data set's design, its adjusted values as transformed, and their weights."""
        columns = self.quantities.columns
        found = self.reference.search.parameters(columns, [each.rows for each in nearest])
        for each, parameters in zip(nearest, found, strict=True):
            values = self.quantities.evaluate(dict(zip(columns, parameters.T, strict=True)))
            images = [s.forward(column) for s, column in zip(self._scales, values.T, strict=True)]
            factors = self.reference.factors[each.scenario]
            kernel = each.weights * factors
            design = whiten(each.differences, kernel, self._size.components)
            weights = kernel if self.weighted else factors
            yield design, adjust(design, np.column_stack(images)), weights

    def _marginals(self, adjusted: Floats, weights: Floats) -> list[Marginal]:
        return [
            Marginal(scale.back(column), weights / weights.sum(), scale.limits)
            for scale, column in zip(self._scales, adjusted.T, strict=True)
        ]
