"""What do forests make of a scenario's parameters?"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from diyabc.inference.analysis import Analysis
from diyabc.inference.forests.forest import Forests
from diyabc.inference.forests.quantiles import QuantileForests
from diyabc.inference.measures import ParameterAccuracy, beside_prior, score
from diyabc.inference.posteriors import Posteriors, described
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Sheet
from diyabc.inference.summaries import quantiles

_JUDGED, _KEPT_QUANTILES = 1000, 2000


@dataclass(frozen=True, kw_only=True, eq=False)
class ForestEstimate(Posteriors):
    """Each parameter has a forest of its own, so there is no joint posterior: each column of
    `arrays["posterior"]` holds evenly spaced quantiles."""

    method: str = "forest"
    trees: int
    rows: int
    #: How near the trees that lack a row come to its values.
    out_of_bag: dict[str, ParameterAccuracy]

    def sheets(self) -> dict[str, Sheet]:
        weights, columns = self.arrays["weights"].tolist(), self.arrays["posterior"].T.tolist()
        rows = [
            [name, weight, value]
            for name, values in zip(self.parameters, columns, strict=True)
            for weight, value in zip(weights, values, strict=True)
        ]
        return {"posterior": (["parameter", "weight", "value"], rows)}


def estimate_by_forest(
    analysis: Analysis, forests: Forests, quantities: Quantities, settings: Mapping[str, Any]
) -> ForestEstimate:
    grown, prior = QuantileForests(forests, quantities), quantities.prior_quantiles()
    # Rows are judged as often as their scenarios' priors say.
    reach = np.cumsum(forests.weights)
    rows = np.unique(reach.searchsorted((np.arange(_JUDGED) + 0.5) / _JUDGED * reach[-1]))
    marginals, out_of_bag = [], {}
    for index, (own, *others) in enumerate(grown.posteriors(forests.observed(), rows)):
        judged = [i for i, marginal in enumerate(others) if len(marginal.weights)]
        true = grown.values[rows[judged], index]
        scores = [score(others[i], value[None])[0] for i, value in zip(judged, true, strict=True)]
        out_of_bag[quantities.names[index]] = beside_prior(np.array(scores), true, prior[:, index])
        marginals.append(own)
    levels = (np.arange(_KEPT_QUANTILES) + 0.5) / _KEPT_QUANTILES
    return ForestEstimate(
        **described(analysis, quantities, marginals, [m.error() for m in marginals], prior),
        trees=forests.trees,
        rows=len(forests.rows),
        out_of_bag=out_of_bag,
        arrays={
            "posterior": np.column_stack(
                [quantiles(m.values, m.weights, levels) for m in marginals]
            ),
            "weights": np.full(_KEPT_QUANTILES, 1 / _KEPT_QUANTILES),
            "prior": prior,
        },
        provenance=analysis.provenance(**settings, **forests.settings),
    )
