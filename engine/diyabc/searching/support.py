"""The support for each feature, the errors on simulated data, and the fit of a history."""

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.decision import SURE
from diyabc.inference.normal_scores import NormalScores
from diyabc.inference.p_values import mahalanobis_p_value
from diyabc.results.search import SearchErrors
from diyabc.searching.contest import Contest
from diyabc.searching.graph import Feature
from diyabc.searching.knowledge import Knowledge

_KINDS = ("admixed", "no-admixture", "source", "unsampled-source", "origin", "sisters", "clade")


class Features:
    """The features that some of a contest's histories have, and others lack."""

    def __init__(self, contest: Contest, known: Knowledge, exhaustive: bool) -> None:
        """Unless the contest is `exhaustive`, what all its histories share was found too."""
        each = [candidate.graph.features for candidate in contest.candidates]
        found = frozenset().union(*each) - set(known.certain)
        if exhaustive:
            found -= each[0].intersection(*each)
        # Where the source is native, the origin would only repeat it.
        serial = {
            f.samples[0] for f in found if f.kind == "source" and f.samples[1] in known.introduced
        }
        kept = (f for f in found if f.kind != "origin" or f.samples[0] in serial)
        self.all: list[Feature] = sorted(kept, key=lambda f: ([*_KINDS, f.kind].index(f.kind), f))
        #: (histories, features).
        self.has = np.array([[feature in own for feature in self.all] for own in each], np.float32)
        self._contest = contest

    def support(self, probabilities: Floats) -> Floats:
        """Sum the probabilities of the histories that have each feature."""
        total: Floats = np.minimum(probabilities @ self.has, 1)
        return total

    def errors(self) -> SearchErrors:
        """Count the errors on rows that the networks never saw, each as likely as its history."""
        networks = self._contest.networks
        true, weights = self._contest.label[networks.held], networks.weights
        open_ = ~self.has.all(axis=0)
        sure = self.support(networks.held_probabilities)[:, open_] >= SURE
        holds = self.has[true][:, open_] > 0
        right = weights @ (sure & holds).sum(axis=1)
        return SearchErrors(
            tests=len(true),
            wrong_history=float(weights @ (networks.held_probabilities.argmax(axis=1) != true)),
            wrong_features=float(1 - right / said)
            if (said := weights @ sure.sum(axis=1))
            else None,
            features_found=float(right / max(weights @ holds.sum(axis=1), 1e-300)),
        )


def fit_p_value(rows: Floats, observed: Floats) -> float:
    """Return the p-value of the observed statistics among one history's rows that are near them.

    Under wide priors, all rows together spread so far that almost any data would pass.
    """
    scorer = NormalScores(np.vstack([rows, observed]), 1)
    scores, own = scorer.scores(rows), scorer.scores(observed[None])[0]
    near = np.argsort(((scores - own) ** 2).sum(axis=1))[: len(rows) // 3]
    return mahalanobis_p_value(rows[near], observed)
