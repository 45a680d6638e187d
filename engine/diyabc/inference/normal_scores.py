"""Puts statistics on uncorrelated axes with nearly normal values, for networks to learn from."""

import numpy as np

from diyabc.arrays import Floats

_KNOTS, _MOST_ROWS, _MOST_VALUES, _CHUNK = 128, 50_000, 20_000_000, 20_000
#: Added to each axis's variance, so that one of mere rounding is not blown up.
_RIDGE = 1e-3
#: No value lies further out on an axis, so data unlike all rows are not extrapolated to.
_FURTHEST = 6.0


class NormalScores:
    """Replaces each statistic by the normal score of its rank, and then whitens them."""

    def __init__(self, rows: Floats, most_axes: int) -> None:
        from scipy.special import ndtri

        sample = rows[:: len(rows) // min(_MOST_ROWS, _MOST_VALUES // rows.shape[1]) + 1]
        self._knots = []
        # Knots lie evenly among the scores, so that the tails have their share.
        places = np.arange(len(sample)) + 0.5
        scores = ndtri(places / len(sample))
        chosen = scores.searchsorted(np.linspace(scores[0], scores[-1], _KNOTS))
        for column in sample.T:
            column = np.sort(column)
            values = np.unique(column[chosen])
            ranks = (column.searchsorted(values) + column.searchsorted(values, "right")) / 2
            self._knots.append((values, ndtri(ranks / len(column))))
        scored = self.scores(sample)
        self._centre = scored.mean(axis=0)
        scored -= self._centre
        variances, directions = np.linalg.eigh((scored.T @ scored).astype(float) / len(scored))
        axes = directions / np.sqrt(np.maximum(variances, 0) + _RIDGE)
        self._axes = axes[:, ::-1][:, :most_axes].astype(np.float32)

    def scores(self, rows: Floats) -> Floats:
        """Return the normal scores alone. Values beyond all that were seen get the outermost."""
        scored = np.empty(rows.shape, np.float32, order="F")
        for index, (values, scores) in enumerate(self._knots):
            scored[:, index] = np.interp(rows[:, index], values, scores)
        return scored

    def __call__(self, rows: Floats) -> Floats:
        result = np.empty((len(rows), self._axes.shape[1]), np.float32)
        for start in range(0, len(rows), _CHUNK):
            part = slice(start, start + _CHUNK)
            result[part] = (self.scores(rows[part]) - self._centre) @ self._axes
        return np.clip(result, -_FURTHEST, _FURTHEST, out=result)
