"""Picks the few statistics that a parameter's trees need, since a tree's time grows with them."""

import math
from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.methods.forest.linear import Projection
from diyabc.methods.forest.trees import Forests
from diyabc.parallel import in_batches
from diyabc.progress import Monitor

_FEWEST_KEPT, _TRIED_SHARE = 11, 3
#: A team's choice rests on so many small trees, of at most so many rows each.
_TREES, _MOST_ROWS = 2, 3000


def kept_count(statistics: int) -> int:
    return min(max(round(1.7 * math.sqrt(statistics)), _FEWEST_KEPT), statistics)


def tried_count(statistics: int) -> int:
    """Return the features that each cut chooses among, or 0 if all statistics are kept."""
    kept = kept_count(statistics)
    return (kept + 1) // _TRIED_SHARE if kept < statistics else 0


def useful_statistics(forests: Forests, rank: Floats, guesses: Sequence[Projection]) -> list[Ints]:
    """Return for each team the statistics that add most to its linear guess of a quantity.

    It is judged on the rows of the team's linear fit, which the team never judges in turn.
    """
    from sklearn.ensemble import ExtraTreesRegressor

    count = kept_count(len(forests.statistics))
    if count == len(forests.statistics):
        return []

    def choose(one: range) -> Ints:
        own, guess = forests.teams[one.start].linear_rows, guesses[one.start]
        own = own[:: len(own) // _MOST_ROWS + 1]
        model = ExtraTreesRegressor(
            _TREES,
            max_features=0.5,
            min_samples_split=max(len(own) // 50, 4),
            random_state=(forests.seed + one.start) % 2**32,
        )
        model.fit(np.hstack([forests.rows[own], guess(forests.rows[own])]), rank[own])
        return np.sort(np.argsort(-model.feature_importances_[:-1], kind="stable")[:count])

    return list(in_batches(choose, len(guesses), 1, forests.reference.threads, Monitor()))
