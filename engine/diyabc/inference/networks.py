"""A few small neural networks that tell classes of rows apart, with calibrated probabilities.

Networks overfit small tables, so three parts of the rows have a job each. A network learns from
one, and is stopped by another, which differs among networks. The third, which none has seen,
calibrates their average and measures its errors.
"""

import math
from collections.abc import Sequence
from threading import Event

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.inference.normal_scores import NormalScores
from diyabc.parallel import in_batches
from diyabc.progress import Monitor

#: The weights and then the biases of each layer.
Layers = list[Floats]
FEWEST_ROWS = 20
_HELD_SHARE, _MOST_HELD, _MOST_STOPPING = 0.15, 50_000, 15_000
#: A network is judged after each round of rows, and stops after so many without a gain.
_ROUND, _PATIENCE, _LEAST_GAIN = 60_000, 5, 2e-4
_MOST_ROUNDS, _MOST_PASSES = 100, 60
#: What is kept is a running average of the weights, in which the latest have this share.
_LATEST = 0.4
_MOST_AXES, _ROWS_AN_AXIS = 600, 10
_RATE, _DECAY = 3e-3, 700.0


class Networks:
    """Fits the networks when it is made. `label` is each row's class, counted from 0."""

    def __init__(
        self,
        rows: Floats,
        label: Ints,
        priors: Floats,
        count: int,
        seed: int,
        threads: int,
        monitor: Monitor,
    ) -> None:
        monitor.begin("Preparing the networks")
        counts, rng = np.bincount(label, minlength=len(priors)), np.random.default_rng(seed)
        self.scores = NormalScores(rows, min(_MOST_AXES, max(len(rows) // _ROWS_AN_AXIS, 2)))
        self._inputs, self._label, self._classes = self.scores(rows), label, len(priors)
        self._shares, self._priors = counts / len(label), priors / priors.sum()
        held = _some_of_each(rng, label, _MOST_HELD)
        #: The rows that no network has seen, and what each counts for under the priors.
        self.held = np.flatnonzero(held)
        self.weights = (self._priors / np.bincount(label[held]))[label[held]]
        rest, ending = np.flatnonzero(~held), Event()
        monitor.begin("Training networks", count, "networks")
        self._members = list(
            in_batches(
                lambda one: self._train(rest, [seed, one.start], ending),
                count,
                1,
                threads,
                monitor,
                ending.set,
            )
        )
        logits = sum(self._logits(each, self._inputs[self.held]) for each in self._members) / count
        self._sharpness = _best_sharpness(np.asarray(logits), label[held], self._shares)
        #: (held rows, classes).
        self.held_probabilities = self._calibrated(np.asarray(logits))
        del self._inputs

    def probabilities(self, data_sets: Floats) -> Floats:
        """Return each data set's probability of each class, under the priors."""
        return self._calibrated(self._each_logits(data_sets).mean(axis=0))

    def each(self, data_sets: Floats) -> Floats:
        """Return what each network alone would give: (networks, data sets, classes)."""
        return self._calibrated(self._each_logits(data_sets))

    def _each_logits(self, data_sets: Floats) -> Floats:
        inputs = self.scores(data_sets)
        return np.array([self._logits(each, inputs) for each in self._members], float)

    def _calibrated(self, logits: Floats) -> Floats:
        return np.exp(_log_softmax(self._sharpness * logits + np.log(self._priors, dtype="f4")))

    def _logits(self, layers: Layers, inputs: Floats) -> Floats:
        """Return the log likelihood of each class, up to a constant."""
        depth = len(layers) // 2
        for index in range(depth):
            inputs = inputs @ layers[index] + layers[depth + index]
            inputs = np.maximum(inputs, 0) if index < depth - 1 else inputs
        if self._classes == 2:  # scikit-learn then has one output
            inputs = np.hstack([np.zeros_like(inputs), inputs])
        return inputs - np.log(self._shares, dtype=np.float32)

    def _train(self, rows: Ints, seed: Sequence[int], ending: Event) -> Layers:
        from sklearn.neural_network import MLPClassifier

        rng = np.random.default_rng(seed)
        apart = _some_of_each(rng, self._label[rows], _MOST_STOPPING)
        inputs, truth, rows = self._inputs[rows[apart]], self._label[rows[apart]], rows[~apart]
        batch = int(np.clip(2 * math.isqrt(len(rows)), 16, 512))
        width = 64 if self._classes < 20 else 128
        model = MLPClassifier(
            (width, width),
            alpha=batch * _DECAY / len(rows) * math.sqrt(inputs.shape[1]) / 100,
            batch_size=min(batch, len(rows)),
            learning_rate_init=_RATE,
            shuffle=False,
            random_state=int(rng.integers(2**31)),
        )
        parts, classes = -(-len(rows) // _ROUND), np.arange(self._classes)
        average: Layers = []
        best, least, idle = average, math.inf, 0
        for turn in range(min(_MOST_ROUNDS, _MOST_PASSES * parts)):
            if turn % parts == 0:
                order = np.array_split(rng.permutation(rows), parts)
            own = order[turn % parts]
            model.partial_fit(self._inputs[own], self._label[own], classes=classes)
            latest = [*model.coefs_, *model.intercepts_]
            pairs = zip(average or latest, latest, strict=True)
            average = [old + _LATEST * (new - old) for old, new in pairs]
            loss = _loss(self._logits(average, inputs), truth, self._shares)
            idle = 0 if loss < least - _LEAST_GAIN else idle + 1
            if loss < least:
                best, least = average, loss
            if idle == _PATIENCE + parts // 2 or ending.is_set():
                break
        return best


def _some_of_each(rng: np.random.Generator, label: Ints, most: int) -> Bools:
    """Mark the same share of each class's rows, and at least one."""
    share, order = min(_HELD_SHARE, most / len(label)), rng.permutation(len(label))
    order = order[np.argsort(label[order], kind="stable")]
    counts, marked = np.bincount(label), np.zeros(len(label), bool)
    place = np.arange(len(label)) - np.repeat(np.cumsum(counts) - counts, counts)
    marked[order] = place < np.repeat(np.ceil(share * counts), counts)
    return marked


def _log_softmax(logits: Floats) -> Floats:
    shifted = logits - logits.max(axis=-1, keepdims=True)
    result: Floats = shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))
    return result


def _loss(logits: Floats, label: Ints, shares: Floats) -> float:
    logs = _log_softmax(logits + np.log(shares, dtype=np.float32))
    return float(-logs[np.arange(len(label)), label].mean(dtype=float))


def _best_sharpness(logits: Floats, label: Ints, shares: Floats) -> float:
    """Return the factor on the logits that best predicts these labels (Guo et al. 2017).

    It is 0 where the networks have learnt nothing, and the priors then stand.
    """
    from scipy.optimize import minimize_scalar

    def loss(factor: float) -> float:
        return _loss(np.float32(factor) * logits, label, shares)

    found = minimize_scalar(loss, bounds=(0, 2), method="bounded", options={"xatol": 0.005})
    return float(found.x)
