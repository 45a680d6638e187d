"""The posterior of one quantity, as a weighted sample."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.monte_carlo import random_halves, summary_error
from diyabc.inference.summaries import Summary, summarise_sample
from diyabc.model.expressions import Interval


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
