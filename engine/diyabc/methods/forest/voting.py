"""A forest's votes for scenarios, what they are worth as probabilities, and how often they err."""

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.methods.forest.linear import Projection, fisher_rotation, membership
from diyabc.methods.forest.trees import Forests, Tree, classification_tree, smoothing_tree

_MOST_JUDGED, _CURVE_POINTS = 100_000, 50


class Voting:
    """Grows a forest that votes on `targets`, and on each row by the trees that never saw it."""

    def __init__(self, forests: Forests, label: Ints, targets: Floats) -> None:
        """Grow the forest and count its votes. `label` is each row's scenario, or its group."""
        self._forests, self._label, self._targets = forests, label, targets
        judged, labels = forests.spread(_MOST_JUDGED), label.max() + 1
        self._projections, axes, self.target_axes = self._find_axes(judged, labels)

        def vote(tree: Tree) -> tuple[Ints, Ints, Ints, Floats]:
            out = np.flatnonzero(tree.never_saw(judged))
            every = tree.features_of(np.vstack([forests.rows[judged[out]], targets]))
            chosen = tree.model.predict(every, check_input=False)
            return out, chosen[: len(out)], chosen[len(out) :], tree.model.feature_importances_

        # Fractions of a vote break ties, and favour no scenario.
        out_of_bag = np.random.default_rng(forests.seed).random((len(judged), labels)) / 1000
        self._team_votes = np.zeros((len(forests.teams), len(targets), labels), np.int32)
        #: For each statistic and then each axis, its share of the fall in impurity.
        self.importance = np.zeros(targets.shape[1] + labels - 1)
        #: The out-of-bag error, by the number of trees.
        self.errors: dict[int, float] = {}
        forests.monitor.begin("Growing the forest", forests.trees, "trees")
        trees = forests.grow("choice", classification_tree, self._projections, label, vote)
        for grown, (out, of_rows, of_targets, importance) in enumerate(trees, 1):
            out_of_bag[out, of_rows] += 1
            self._team_votes[forests.team_of(grown - 1), np.arange(len(targets)), of_targets] += 1
            self.importance += importance / forests.trees
            if (forests.trees - grown) % -(-forests.trees // _CURVE_POINTS) == 0:
                voted = out_of_bag.max(axis=1) >= 1
                #: The rows with out-of-bag votes, and what those choose.
                self.judged, self.chosen = judged[voted], out_of_bag[voted].argmax(axis=1)
                wrong = self.chosen != label[self.judged]
                self.errors[grown] = float(np.average(wrong, weights=forests.weights[self.judged]))
        #: The discriminant axes of the rows in `judged`, and their votes.
        self.axes, self._out_of_bag = axes[voted], np.floor(out_of_bag[voted])
        #: (targets, labels), as are the probabilities.
        self.votes = self._team_votes.sum(axis=0)
        self.probabilities = self._calibrated(self.votes, np.ones(len(self.judged), bool))
        #: For each target, the label with most votes.
        self.winners: Ints = (self.votes + self.probabilities / 2).argmax(axis=1)

    def _find_axes(self, judged: Ints, labels: int) -> tuple[list[Projection], Floats, Floats]:
        """Fit each team's discriminant axes, and place the judged rows and targets on their mean.

        A row is placed only by the teams that did not fit their axes to it.
        """
        forests, label, rows = self._forests, self._label, self._forests.rows[judged]
        projections = []
        scores, targets, teams = np.zeros((len(judged), labels - 1)), [], np.zeros(len(judged))
        for team in forests.each_team():
            own = team.linear_rows
            guess = membership(forests.rows[own], label[own], labels)
            projections += [guess.then(fisher_rotation(guess(forests.rows[own]), label[own]))]
            apart = ~team.fits_to(judged)
            scores, teams = scores + guess(rows) * apart[:, None], teams + apart
            targets.append(guess(self._targets))
        scores /= teams[:, None]
        turn, centre = fisher_rotation(scores, label[judged]), scores.mean(axis=0)
        return projections, (scores - centre) @ turn, (np.mean(targets, axis=0) - centre) @ turn

    def _calibrated(self, votes: Floats | Ints, among: Bools) -> Floats:
        """Turn the targets' votes into probabilities, which shares of votes are not.

        The true label of the judged rows `among` is regressed on their votes and axes.
        """
        from sklearn.linear_model import LogisticRegression

        def features(votes: Floats | Ints, axes: Floats) -> Floats:
            shares = votes / votes.sum(axis=1, keepdims=True)
            return np.hstack([3 * shares, np.log(shares + 0.01), axes])

        rows, known = self.judged[among], features(self._out_of_bag[among], self.axes[among])
        centre = known.mean(axis=0)
        model = LogisticRegression(max_iter=1000, tol=1e-5)
        model.fit(known - centre, self._label[rows], self._forests.weights[rows])
        found = np.zeros(votes.shape)
        found[:, model.classes_] = model.predict_proba(features(votes, self.target_axes) - centre)
        return found

    def monte_carlo_error(self) -> Floats:
        """Estimate the standard deviation of `probabilities` over other tables and trees.

        Half of the rows differ from the whole as much as the whole differs from another table.
        So the two teams of a pair, on opposite halves, show the table's share of the noise, once
        that of their few trees is taken off (Athey et al. 2019).
        """
        forests, pairs = self._forests, len(self._forests.teams) // 2
        votes = self._team_votes[: 2 * pairs]
        trees, whole = votes.sum(axis=2, keepdims=True), self.votes / forests.trees
        gaps = (votes[::2] / trees[::2] - votes[1::2] / trees[1::2]) / 2
        seen, of_a_tree = (gaps**2).mean(axis=0).sum(axis=1), (whole * (1 - whole)).sum(axis=1)
        wanted = np.maximum(seen - of_a_tree * np.mean(0.5 / trees), 0) + of_a_tree / forests.trees
        gaps *= np.sqrt(wanted / np.maximum(seen, 1e-12))[:, None]
        again = []
        for team, gap in zip(forests.teams[::2], gaps, strict=False):
            shares = np.maximum(whole + gap, 0)
            again.append(self._calibrated(shares, team.draws_on(self.judged)))
        return np.asarray(np.sqrt(np.mean((np.array(again) - self.probabilities) ** 2, axis=0)))

    def chance_of_being_right(self) -> Floats:
        """Give Pudlo et al.'s posterior probability of the winner, from a second forest that
        learns where the first one errs."""
        forests, right = self._forests, np.zeros(len(self._label))
        right[self.judged] = self.chosen == self._label[self.judged]

        def predict(tree: Tree) -> Floats:
            features = tree.features_of(self._targets)
            return np.asarray(tree.model.predict(features, check_input=False))

        forests.monitor.begin("Learning where it errs", forests.trees, "trees")
        trees = forests.grow(
            "errors", smoothing_tree, self._projections, right, predict, self.judged
        )
        return np.asarray(np.mean(list(trees), axis=0))
