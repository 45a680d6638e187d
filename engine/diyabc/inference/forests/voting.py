"""A forest's votes for scenarios, what they are worth as probabilities, and how often they err."""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.forests.forest import (
    Forests,
    Tree,
    classification_tree,
    regression_tree,
    with_added,
)
from diyabc.inference.forests.linear import discriminant_axes

_MOST_JUDGED, _CURVE_POINTS = 100_000, 50


class Voting:
    """Arrays about `targets` have a row for each. A row is out of bag for trees that lack it."""

    def __init__(self, forests: Forests, label: Ints, targets: Floats) -> None:
        """`label` is each row's scenario, or its group of scenarios."""
        self._forests, self._label, judged = forests, label, forests.spread(_MOST_JUDGED)
        axes = discriminant_axes(forests.rows, label, targets)
        self.axes, self.target_axes = axes[: len(label)], axes[len(label) :]
        self._targets = with_added(targets, self.target_axes)
        features = with_added(forests.rows[judged], self.axes[judged])

        def vote(tree: Tree) -> tuple[Ints, Ints, Ints, Floats]:
            out = np.flatnonzero(tree.draws[judged] == 0)
            model, every = tree.model, np.vstack([features[out], self._targets])
            chosen = model.predict(every, check_input=False)
            return out, chosen[: len(out)], chosen[len(out) :], model.feature_importances_

        labels = label.max() + 1
        # Fractions of a vote break ties, and favour no scenario.
        out_of_bag = np.random.default_rng(forests.seed).random((len(judged), labels)) / 1000
        self.votes = np.zeros((len(targets), labels), int)
        #: For each statistic and then each axis, its share of the fall in impurity.
        self.importance = np.zeros(features.shape[1])
        #: The out-of-bag error, by the number of trees.
        self.errors: dict[int, float] = {}
        forests.monitor.begin("Growing the forest", forests.trees, "trees")
        trees = forests.grow("choice", classification_tree, self.axes, label, vote)
        for grown, (out, of_rows, of_targets, importance) in enumerate(trees, 1):
            out_of_bag[out, of_rows] += 1
            self.votes[np.arange(len(targets)), of_targets] += 1
            self.importance += importance / forests.trees
            if (forests.trees - grown) % -(-forests.trees // _CURVE_POINTS) == 0:
                voted = out_of_bag.max(axis=1) >= 1
                #: The rows with out-of-bag votes, and what those choose.
                self.judged, self.chosen = judged[voted], out_of_bag[voted].argmax(axis=1)
                wrong = self.chosen != label[self.judged]
                self.errors[grown] = float(np.average(wrong, weights=forests.weights[self.judged]))
        self.probabilities = self._calibrated(np.floor(out_of_bag[voted]))
        #: For each target, the label with most votes.
        self.winners: Ints = (self.votes + self.probabilities / 2).argmax(axis=1)

    def _calibrated(self, out_of_bag: Floats) -> Floats:
        """Shares of votes are no probabilities, so the true label is regressed on them."""
        from sklearn.linear_model import LogisticRegression

        def features(votes: Floats | Ints, axes: Floats) -> Floats:
            shares = votes / votes.sum(axis=1, keepdims=True)
            return np.hstack([3 * shares, np.log(shares + 0.01), axes])

        rows, known = self.judged, features(out_of_bag, self.axes[self.judged])
        centre = known.mean(axis=0)
        model = LogisticRegression(max_iter=1000, tol=1e-5)
        model.fit(known - centre, self._label[rows], self._forests.weights[rows])
        found = np.zeros(self.votes.shape)
        found[:, model.classes_] = model.predict_proba(
            features(self.votes, self.target_axes) - centre
        )
        return found

    def chance_of_being_right(self) -> Floats:
        """Pudlo et al.'s posterior probability of the winner: a second forest learns where the
        first one errs."""
        forests, right = self._forests, np.zeros(len(self._label))
        right[self.judged] = self.chosen == self._label[self.judged]

        def predict(tree: Tree) -> Floats:
            return np.asarray(tree.model.predict(self._targets, check_input=False))

        forests.monitor.begin("Learning where it errs", forests.trees, "trees")
        trees = forests.grow("errors", regression_tree, self.axes, right, predict, self.judged)
        return np.asarray(np.mean(list(trees), axis=0))
