"""Importance weights, which make rows drawn from the project's priors stand for another prior."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.nearest import Neighbours
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.model.other_priors import OtherPrior

#: So many of a scenario's first rows stand for its prior.
_PRIOR_ROWS = 100_000
#: With fewer effective rows than this, a scenario's mean weight is not known to a tenth.
_FEWEST_TO_NORMALISE = 100


def effective_rows(weights: Floats) -> float:
    """Return the number of equal rows that would be as precise as these weighted ones (Kish)."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class _Reweighted(Neighbours):
    """Some of the nearest rows, with weights that are given and not worked out from distances."""

    given: Floats

    def closest(self, keep: int) -> Neighbours:
        return _Reweighted(**vars(super().closest(keep)), given=self.given[:keep])

    @property
    def weights(self) -> Floats:
        return self.given


class ImportanceSample:
    """The rows nearest to the observed data, with their parameters, ready to be reweighted."""

    def __init__(self, reference: ReferenceRows, keep: int) -> None:
        self.nearest = reference.nearest_to_observed(keep)
        #: For each scenario: the parameters of its nearest rows, and those of its first rows.
        self.kept: list[dict[str, Floats]] = []
        self.drawn: list[dict[str, Floats]] = []
        self._drawn_rows = [min(table.rows, _PRIOR_ROWS) for table in reference.tables]
        first = 0
        for index, table in enumerate(reference.tables):
            names, rows = table.parameters, self.nearest.rows[self.nearest.scenario == index]
            kept = np.empty((len(rows), len(names)))
            drawn: Floats = np.empty((0, 0))
            if names:
                drawn, start = table.take("parameters", names, range(_PRIOR_ROWS)), first
                for block in table.blocks("parameters", names):
                    reference.monitor.raise_if_cancelled()
                    here = (start <= rows) & (rows < start + len(block))
                    kept[here] = block[rows[here] - start]
                    start += len(block)
            first += table.rows
            self.kept.append(dict(zip(names, kept.T, strict=True)))
            self.drawn.append(dict(zip(names, drawn.T.astype(float, order="C"), strict=True)))

    def prior_weights(self, prior: OtherPrior, scenario: int = 0) -> Floats:
        """Weigh a scenario's first rows, which are draws from its priors under its conditions."""
        return prior.weights(self.drawn[scenario], self._drawn_rows[scenario])

    def weights(self, prior: OtherPrior) -> Floats:
        """Give each of the nearest rows its kernel weight times its importance weight.

        Importance weights average 1 over each scenario's prior, so that no scenario becomes more
        or less likely before the data are seen. If one's cannot be made to, all weights are 0.
        """
        weights = self.nearest.weights
        for index, kept in enumerate(self.kept):
            overall, own = self.prior_weights(prior, index), self.nearest.scenario == index
            if not (overall == 1).all() and effective_rows(overall) < _FEWEST_TO_NORMALISE:
                return np.zeros(len(weights))
            weights[own] *= prior.weights(kept, int(own.sum())) / overall.mean()
        return weights

    def neighbours(self, weights: Floats) -> Neighbours:
        """Return those of the nearest rows that have some weight, with these weights."""
        each, used = self.nearest, weights > 0
        return _Reweighted(
            each.rows[used],
            each.scenario[used],
            each.distance[used],
            each.differences[used],
            given=weights[used],
        )
