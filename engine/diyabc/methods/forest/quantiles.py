"""Posteriors by quantile regression forests (Meinshausen 2006), one for each quantity."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.marginal import Marginal
from diyabc.inference.quantities import Quantities, Quantity
from diyabc.methods.forest.linear import Projection, ridge_regression
from diyabc.methods.forest.screening import tried_count, useful_statistics
from diyabc.methods.forest.trees import Forests, Tree, regression_tree

#: Rows that are all alike make a large leaf, for which a random few then stand.
_MOST_A_LEAF = 50
#: Trees cannot vary around data that equal a few rows, so those few would be the whole posterior.
#: Leaves therefore hold at least so many rows, times the share of rows that are tied.
_LEAF_IF_TIED = 25


class QuantileForests:
    def __init__(self, forests: Forests, quantities: Quantities) -> None:
        self._forests, self._quantities = forests, quantities.all
        leaf = max(round(_LEAF_IF_TIED * forests.tied_share()), 1)
        self._new_tree = partial(
            regression_tree, leaf=leaf, tried=tried_count(len(forests.statistics))
        )
        #: (rows, quantities).
        self.values = quantities.evaluate(forests.parameters(quantities.columns))

    def posteriors(self, targets: Floats, rows: Ints | None = None) -> Iterator[list[Marginal]]:
        """Grow a forest for each quantity in turn, and yield its posteriors.

        Those of the targets come first, and then those of these `rows` of the table, out of bag:
        from the trees that lack them.
        """
        forests, rows = self._forests, np.zeros(0, int) if rows is None else rows
        # Ranks make the trees the same on any scale, and keep a long tail from ruling them.
        ranks = np.column_stack([np.sort(v).searchsorted(v) / len(v) for v in self.values.T])
        guesses = [
            ridge_regression(forests.rows[team.linear_rows], ranks[team.linear_rows])
            for team in forests.each_team()
        ]
        asked = np.vstack([targets, forests.rows[rows]])
        forests.monitor.begin("Growing forests", forests.trees * len(self._quantities), "trees")
        for index, (quantity, values) in enumerate(
            zip(self._quantities, self.values.T, strict=True)
        ):
            own_guesses = [guess.only(index) for guess in guesses]
            weights = self._weights(quantity, ranks[:, index], own_guesses, asked, rows)
            yield [
                Marginal(values[own.indices], own.data / own.data.sum(), quantity.bounds)
                for own in weights
            ]

    def _weights(
        self, quantity: Quantity, rank: Floats, guesses: list[Projection], asked: Floats, rows: Ints
    ) -> Any:
        """Grow one quantity's forest, and weigh the table's rows for each data set of `asked`.

        The result is a sparse (asked, rows of the table): how much of a leaf they share, over all
        trees.
        """
        from scipy import sparse

        def sharing(tree: Tree) -> Any:
            model, shape = tree.model, (tree.model.tree_.node_count + 1, len(rank))
            found = model.apply(tree.features_of(asked), False)
            found[len(asked) - len(rows) :][~tree.never_saw(rows)] = shape[0] - 1  # an empty leaf
            leaves = model.apply(tree.features, False)
            order = np.flatnonzero(np.bincount(found, minlength=shape[0])[leaves])
            order = order[np.argsort(leaves[order], kind="stable")]
            order = order[
                np.arange(len(order)) - leaves[order].searchsorted(leaves[order]) < _MOST_A_LEAF
            ]
            leaves = leaves[order]
            members = tree.bag[order]
            shares = tree.draws[members] / np.bincount(leaves, tree.draws[members])[leaves]
            return sparse.csr_matrix((shares, (leaves, members)), shape)[found].tocoo()

        forests = self._forests
        columns = useful_statistics(forests, rank, guesses)
        parts = list(
            forests.grow(quantity.name, self._new_tree, guesses, rank, sharing, columns=columns)
        )
        shares, *places = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("data", "row", "col")
        )
        return sparse.csr_matrix((shares, tuple(places)), (len(asked), len(rank)))
