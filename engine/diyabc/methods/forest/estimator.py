"""Estimates each parameter by a forest of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.marginal import Marginal
from diyabc.inference.measures import beside_prior, score
from diyabc.methods.base import Estimator, Outcome
from diyabc.methods.forest.quantiles import QuantileForests
from diyabc.methods.forest.trees import Forests, Trees
from diyabc.results.estimates import ForestEstimate

_JUDGED = 1000


@dataclass(eq=False, kw_only=True)
class ForestEstimator(Estimator):
    name: ClassVar[str] = "forest"
    random: ClassVar[bool] = True

    trees: Trees = None

    def __post_init__(self) -> None:
        self._forests = Forests(self.reference, self.trees, self.seed)
        self.trees = self._forests.trees
        self._grown = QuantileForests(self._forests, self.quantities)

    def map_posteriors(
        self, data_sets: Floats, use: Callable[[Marginal, int, int], Outcome]
    ) -> list[list[Outcome]]:
        by_quantity = [
            [use(marginal, data_set, quantity) for data_set, marginal in enumerate(marginals)]
            for quantity, marginals in enumerate(
                self._grown.posteriors(self._forests.scaled(data_sets))
            )
        ]
        return list(map(list, zip(*by_quantity, strict=True)))

    def estimate(self) -> ForestEstimate:
        forests, grown, prior = self._forests, self._grown, self.quantities.prior_quantiles()
        # Rows are judged as often as their scenarios' priors say.
        reach = np.cumsum(forests.weights)
        rows = np.unique(reach.searchsorted((np.arange(_JUDGED) + 0.5) / _JUDGED * reach[-1]))
        marginals, out_of_bag = [], {}
        observed = forests.scaled(self.reference.observed_in_use())
        for index, (own, *others) in enumerate(grown.posteriors(observed, rows)):
            judged = [i for i, marginal in enumerate(others) if len(marginal.weights)]
            true = grown.values[rows[judged], index]
            scores = [score(others[i], v[None])[0] for i, v in zip(judged, true, strict=True)]
            name = self.quantities.names[index]
            out_of_bag[name] = beside_prior(np.array(scores), true, prior[:, index])
            marginals.append(own)
        return ForestEstimate(
            **self._fields(marginals, prior),
            trees=forests.trees,
            rows=len(forests.rows),
            out_of_bag=out_of_bag,
        )
