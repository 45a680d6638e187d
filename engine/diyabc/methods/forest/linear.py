"""Linear combinations of the statistics, which a tree could only approach in many small steps."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.regression import whiten

_MOST_COLUMNS = 2000
#: The ridges that are tried, for each row, on statistics of unit variance.
_RIDGES = np.logspace(-5, 2, 15)


@dataclass(frozen=True, eq=False)
class Projection:
    """A linear function of the statistics. It has no intercept, which a tree would not use."""

    columns: slice
    #: (columns, outputs).
    slopes: Floats
    #: For each output, the share of its outcome's variance that cross-validation says it misses.
    missed: Floats

    def __call__(self, rows: Floats) -> Floats:
        return rows[:, self.columns] @ self.slopes

    def then(self, matrix: Floats) -> "Projection":
        """Return this projection with its outputs multiplied by `matrix`."""
        return Projection(self.columns, (self.slopes @ matrix).astype(np.float32), self.missed)

    def only(self, output: int) -> "Projection":
        return Projection(self.columns, self.slopes[:, [output]], self.missed[[output]])


def ridge_regression(rows: Floats, outcomes: Floats) -> Projection:
    """Regress each outcome on the statistics, with the ridge that cross-validation prefers."""
    columns = slice(None, None, -(-rows.shape[1] // _MOST_COLUMNS))
    x, y = (a - a.mean(axis=0, dtype=np.float64) for a in (rows[:, columns], outcomes))
    variances, directions = np.linalg.eigh(x.T @ x)
    along = directions.T @ (x.T @ y)
    # (ridges, directions), and then generalised cross-validation's error for (ridges, outcomes).
    inverse = 1 / (np.maximum(variances, 0) + len(x) * _RIDGES[:, None])
    kept = np.maximum(variances, 0) * inverse
    residual = (y**2).sum(axis=0) - (inverse * (2 - kept)) @ along**2
    freedom = np.maximum(len(x) - 1 - kept.sum(axis=1), 1e-9)
    error = len(x) * residual / freedom[:, None] ** 2
    slopes = directions @ (inverse[error.argmin(axis=0)].T * along)
    missed = np.clip(error.min(axis=0) / np.maximum(y.var(axis=0), 1e-30), 0, 1)
    return Projection(columns, slopes.astype(np.float32), missed)


def membership(rows: Floats, label: Ints, labels: int) -> Projection:
    """Regress on the statistics whether a row has each label but the first."""
    return ridge_regression(rows, np.eye(labels)[label][:, 1:])


def fisher_rotation(scores: Floats, label: Ints) -> Floats:
    """Find the matrix that turns scores into Fisher's axes, the most discriminating one first.

    It is square: where the scores span fewer dimensions, the last axes are 0.
    """
    design, size = whiten(scores, np.ones(len(scores))), scores.shape[1]
    members = (label[:, None] == np.unique(label)).astype(np.float64)
    sums = members.T @ design.rows
    axes = np.linalg.eigh(sums.T / members.sum(axis=0) @ sums)[1][:, ::-1]
    turn = design.axes @ (axes * np.where(sums[0] @ axes > 0, -1, 1))
    return np.pad(turn, ((0, 0), (0, size - turn.shape[1])))
