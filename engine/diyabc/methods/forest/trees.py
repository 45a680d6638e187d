"""Grows scikit-learn's trees on a table.

Trees see the statistics, and linear combinations of them that are fitted to the outcome. Such a
feature betrays the outcomes that it was fitted to: even a fit that leaves each row out does, among
rows with equal statistics. So trees come in teams. A team fits its combinations to a quarter of the
rows and grows its trees on half, and a row is judged only by trees that used it for neither.

Each tree is used and dropped as soon as it is grown, so memory does not depend on their number.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any, TypeVar

import numpy as np

from diyabc import limits
from diyabc.arrays import Bools, Floats, Ints
from diyabc.errors import UserError
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.inference.training_rows import TrainingRows
from diyabc.methods.forest.linear import Projection
from diyabc.options import Input, Option
from diyabc.parallel import in_batches

Use = TypeVar("Use")
USUAL_TREES = 500
Trees = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Trees",
        "The trees of each forest: enough once the error has stopped falling.",
        str(USUAL_TREES),
    ),
]
#: Each tree is grown on a sample of at most so many rows.
_MOST_IN_BAG = 100_000
_FEWEST_ROWS, _MOST_TREES = 50, 10_000


#: Teams come in pairs, which grow their trees on opposite halves of the rows.
_TEAMS = 20
_MOST_LINEAR_VALUES = 10_000_000


@dataclass(frozen=True, eq=False)
class Team:
    """A split of the rows that some trees share: half to grow on, a quarter for the linear fit."""

    #: Each row's quarter: 0 and 1 for growing trees, 2 for the linear fit, and 3 for neither.
    quarter: Ints
    linear_rows: Ints

    def draws_on(self, rows: Ints) -> Bools:
        return np.asarray(self.quarter[rows] < 2)

    def fits_to(self, rows: Ints) -> Bools:
        return np.asarray(self.quarter[rows] == 2)


@dataclass(frozen=True, eq=False)
class Tree:
    model: Any
    team: Team
    projection: Projection
    #: The statistics that it sees beside the projection.
    columns: Ints | slice
    #: The rows that it was grown on, in random order, and their features.
    bag: Ints
    features: Floats
    #: How often each row of the table was drawn for it.
    draws: Ints

    def features_of(self, statistics: Floats) -> Floats:
        return _features(statistics, self.projection, self.columns)

    def never_saw(self, rows: Ints) -> Bools:
        """Say of each row whether neither the tree nor its features depend on that row."""
        return np.asarray((self.draws[rows] == 0) & ~self.team.fits_to(rows))


def _features(statistics: Floats, projection: Projection, columns: Ints | slice) -> Floats:
    return np.hstack([statistics[:, columns], projection(statistics)], dtype=np.float32)


def _crowd(rows: int, features: int) -> int:
    """Return the number of rows from which the least size of a tree's nodes is set.

    The fewer the features, the more alike are the trees, and the more a leaf must average.
    """
    return 2 * math.isqrt(rows) // features


def classification_tree(seed: int, rows: int, features: int, missed: float) -> Any:
    """Make one of Breiman's trees."""
    from sklearn.tree import DecisionTreeClassifier

    leaf = max(_crowd(rows, features) // 2, 1)
    return DecisionTreeClassifier(max_features="sqrt", min_samples_leaf=leaf, random_state=seed)


def regression_tree(
    seed: int, rows: int, features: int, missed: float, leaf: int = 1, tried: int = 0
) -> Any:
    """Make a tree with cuts at random places (Geurts et al. 2006), which needs no sorting.

    The more of the outcome a linear fit has `missed`, the noisier it is, and the larger the leaves.
    `tried` is the number of features that each cut chooses among, if not the usual.
    """
    from sklearn.tree import ExtraTreeRegressor

    node = round(max(_crowd(rows, features), 12) * (1 + 4 * missed**4))
    return ExtraTreeRegressor(
        max_features=tried or max(features // 3, min(features, 8)),
        min_samples_split=node,
        min_samples_leaf=max(leaf, round(node * missed**4 / 4)),
        random_state=seed,
    )


def smoothing_tree(seed: int, rows: int, features: int, missed: float) -> Any:
    """Make a regression tree with the large leaves that outcomes of 0 or 1 need."""
    return regression_tree(seed, rows, features, 0, max(math.isqrt(rows), 20))


class Forests(TrainingRows):
    """The rows that forests learn from, their teams, and the settings that all share."""

    def __init__(self, reference: ReferenceRows, trees: int | None, seed: int) -> None:
        self.trees, self.seed = USUAL_TREES if trees is None else trees, seed
        self.monitor = reference.monitor
        if not 10 <= self.trees <= _MOST_TREES:
            raise UserError(f"the number of trees should be from 10 to {_MOST_TREES:,}.")
        if seed < 0:
            raise UserError("the seed cannot be negative.")
        if min(table.rows for table in reference.tables) < _FEWEST_ROWS:
            raise UserError(f"a forest needs {_FEWEST_ROWS} rows of each scenario. Simulate more.")
        super().__init__(reference, _FEWEST_ROWS)
        self.teams = list(islice(self._new_teams(), min(self.trees, _TEAMS)))

    def _new_teams(self) -> Iterator[Team]:
        rng = np.random.default_rng(self.seed)
        most = _MOST_LINEAR_VALUES // min(len(self.statistics), 500)
        while True:
            quarters = np.concatenate([rng.permutation(count) % 4 for count in self.counts])
            for quarter in (quarters, (quarters + 2) % 4):
                fitted = rng.permutation(np.flatnonzero(quarter == 2))[:most]
                yield Team(quarter.astype(np.int8), np.sort(fitted))

    def each_team(self) -> Iterator[Team]:
        """Go through the teams, with progress."""
        self.monitor.begin("Fitting linear combinations", len(self.teams), "fits")
        for team in self.teams:
            yield team
            self.monitor.step()

    def team_of(self, tree: int) -> int:
        return tree % len(self.teams)

    def scaled(self, data_sets: Floats) -> Floats:
        limits.require_at_most(len(data_sets), limits.FOREST_TESTS, "test sets for a forest")
        return super().scaled(data_sets)

    def tied_share(self) -> float:
        """Give the share of rows whose statistics all equal those of another row."""
        rows = self.rows[self.spread(_MOST_IN_BAG)]
        counts = np.unique(rows.view(f"V{rows[0].nbytes}"), return_counts=True)[1]
        return float(counts[counts > 1].sum() / len(rows))

    def grow(
        self,
        name: str,
        new_tree: Callable[[int, int, int, float], Any],
        projections: Sequence[Projection],
        outcome: Floats | Ints,
        use: Callable[[Tree], Use],
        among: Ints | None = None,
        columns: Sequence[Ints] = (),
    ) -> Iterator[Use]:
        """Grow a forest, and yield what `use` makes of each tree.

        The order does not depend on the threads. `projections` gives each team's added features.
        With `among`, only those rows are drawn, and with `columns` each team sees only its own.
        """
        among = np.arange(len(self.rows)) if among is None else among
        halves = [among[team.draws_on(among)] for team in self.teams]

        def work(number: range) -> Use:
            rng = np.random.default_rng([self.seed, number.start, *name.encode()])
            index = self.team_of(number.start)
            team, projection, half = self.teams[index], projections[index], halves[index]
            reach = np.cumsum(self.weights[half])
            points = np.sort(rng.random(min(len(among), _MOST_IN_BAG))) * reach[-1]
            draws = np.bincount(half[reach.searchsorted(points)], minlength=len(self.rows))
            bag = rng.permutation(np.flatnonzero(draws))
            seen = columns[index] if columns else slice(None)
            features = _features(self.rows[bag], projection, seen)
            width = len(self.statistics) + projection.slopes.shape[1]
            model = new_tree(int(rng.integers(2**31)), len(bag), width, projection.missed[0])
            model.fit(np.asfortranarray(features), outcome[bag], draws[bag], check_input=False)
            return use(Tree(model, team, projection, seen, bag, features, draws))

        return in_batches(work, self.trees, 1, self.reference.threads, self.monitor)
