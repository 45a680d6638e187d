"""Grows scikit-learn's trees on a table.

Each tree is used and dropped as soon as it is grown, so memory does not depend on their number.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from diyabc import limits
from diyabc.arrays import Floats, Ints
from diyabc.errors import UserError
from diyabc.inference.analysis import Analysis
from diyabc.parallel import in_batches

Use = TypeVar("Use")
USUAL_TREES = 500
#: Of a table, forests use at most so many rows and values, and each tree a sample of so many.
_MOST_ROWS, _MOST_VALUES, _MOST_IN_BAG = 1_000_000, 150_000_000, 100_000
_FEWEST_ROWS, _MOST_TREES = 50, 10_000


@dataclass(frozen=True, eq=False)
class Tree:
    model: Any
    #: The rows that it was grown on, in random order, and their features.
    bag: Ints
    features: Floats
    #: How often each row of the table was drawn for it.
    draws: Ints


def _crowd(rows: int, features: int) -> int:
    """The fewer the features, the more alike are the trees, and the more a leaf must average."""
    return 2 * math.isqrt(rows) // features


def classification_tree(seed: int, rows: int, features: int) -> Any:
    """Breiman's."""
    from sklearn.tree import DecisionTreeClassifier

    leaf = max(_crowd(rows, features) // 2, 1)
    return DecisionTreeClassifier(max_features="sqrt", min_samples_leaf=leaf, random_state=seed)


def regression_tree(seed: int, rows: int, features: int) -> Any:
    """With cuts at random places (Geurts et al. 2006), which needs no sorting and so is quick."""
    from sklearn.tree import ExtraTreeRegressor

    tried, node = max(features // 3, min(features, 8)), max(_crowd(rows, features), 12)
    return ExtraTreeRegressor(max_features=tried, min_samples_split=node, random_state=seed)


class Forests:
    """The rows of an analysis, and the settings that all forests on them share."""

    def __init__(self, analysis: Analysis, trees: int | None, seed: int) -> None:
        self.trees, self.seed = USUAL_TREES if trees is None else trees, seed
        self._analysis, self.monitor = analysis, analysis.monitor
        if not 10 <= self.trees <= _MOST_TREES:
            raise UserError(f"the number of trees should be from 10 to {_MOST_TREES:,}.")
        if seed < 0:
            raise UserError("the seed cannot be negative.")
        search, tables = analysis.search, analysis.tables
        if min(table.rows for table in tables) < _FEWEST_ROWS:
            raise UserError(f"a forest needs {_FEWEST_ROWS} rows of each scenario. Simulate more.")
        self.statistics = search.statistics
        share = min(min(_MOST_ROWS, _MOST_VALUES / len(self.statistics)) / search.rows, 1)
        self._counts = [max(round(share * table.rows), _FEWEST_ROWS) for table in tables]
        self.monitor.begin("Preparing the rows")
        search.release()
        #: Each row's scenario, and what it counts for so that scenarios weigh what priors say.
        self.scenario = np.repeat(np.arange(len(tables)), self._counts)
        self.weights = analysis.factors[self.scenario]
        self.rows = np.empty((len(self.scenario), len(self.statistics)), np.float32)
        for index, (table, count) in enumerate(zip(tables, self._counts, strict=True)):
            own = table.take("statistics", self.statistics, range(count))
            self.rows[self.scenario == index] = search.scaled(own)

    @property
    def settings(self) -> dict[str, int]:
        return {"trees": self.trees, "seed": self.seed}

    def targets(self, data_sets: Floats) -> Floats:
        """Data sets, which have all the project's statistics, as the rows are laid out."""
        limits.require_at_most(len(data_sets), limits.FOREST_TESTS, "test sets for a forest")
        return self._analysis.search.scaled(self._analysis.in_use(data_sets))

    def observed(self) -> Floats:
        return self._analysis.search.scaled(self._analysis.observed_in_use())

    def parameters(self, names: Sequence[str]) -> dict[str, Floats]:
        pairs = zip(self._analysis.tables, self._counts, strict=True)
        values = np.concatenate([t.take("parameters", names, range(n)) for t, n in pairs])
        return dict(zip(names, values.T, strict=True))

    def spread(self, most: int) -> Ints:
        """Up to so many rows, from all scenarios."""
        return np.linspace(0, len(self.rows) - 1, min(most, len(self.rows))).astype(int)

    def grow(
        self,
        name: str,
        new_tree: Callable[[int, int, int], Any],
        added: Floats,
        outcome: Floats | Ints,
        use: Callable[[Tree], Use],
        among: Ints | None = None,
    ) -> Iterator[Use]:
        """What `use` makes of each tree, in an order that does not depend on the threads.

        `added` holds more features. With `among`, only those rows are drawn.
        """
        among = np.arange(len(self.rows)) if among is None else among
        reach = np.cumsum(self.weights[among])

        def work(number: range) -> Use:
            rng = np.random.default_rng([self.seed, number.start, *name.encode()])
            points = np.sort(rng.random(min(len(among), _MOST_IN_BAG))) * reach[-1]
            draws = np.bincount(among[reach.searchsorted(points)], minlength=len(self.rows))
            bag = rng.permutation(np.flatnonzero(draws))
            features = with_added(self.rows[bag], added[bag])
            model = new_tree(int(rng.integers(2**31)), *features.shape)
            model.fit(np.asfortranarray(features), outcome[bag], draws[bag], check_input=False)
            return use(Tree(model, bag, features, draws))

        return in_batches(work, self.trees, 1, self._analysis.threads, self.monitor)


def with_added(statistics: Floats, added: Floats) -> Floats:
    return np.hstack([statistics, added], dtype=np.float32)
