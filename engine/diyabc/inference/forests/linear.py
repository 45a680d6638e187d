"""Linear combinations of the statistics, which a tree could only approach in many small steps."""

from collections.abc import Iterator

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.regression import whiten

_MOST_COLUMNS, _BLOCK_VALUES = 2000, 1 << 21


def linear_guesses(rows: Floats, outcomes: Floats, targets: Floats) -> Floats:
    """Ridge regression's guess of the outcomes, for the rows and then for the targets.

    Each row's guess is from the fit that leaves it out. Otherwise, with many statistics, a guess
    would give its own answer away, and out-of-bag errors would look too small.
    """
    columns = slice(None, None, -(-rows.shape[1] // _MOST_COLUMNS))
    rows, targets = rows[:, columns], targets[:, columns]
    centre, mean = rows.mean(axis=0, dtype=np.float64), outcomes.mean(axis=0)

    def blocks() -> Iterator[tuple[Floats, Floats]]:
        size = _BLOCK_VALUES // rows.shape[1]
        for start in range(0, len(rows), size):
            yield rows[start : start + size] - centre, outcomes[start : start + size] - mean

    inverse = np.linalg.inv(sum((x.T @ x for x, _ in blocks()), np.eye(rows.shape[1])))
    slopes = inverse @ sum(x.T @ y for x, y in blocks())
    guesses = []
    for x, y in blocks():
        leverage = (np.einsum("ij,ij->i", x @ inverse, x) + 1 / len(rows))[:, None]
        guesses.append((x @ slopes - leverage * y) / (1 - leverage))
    return np.concatenate([*guesses, (targets - centre) @ slopes])


def discriminant_axes(rows: Floats, label: Ints, targets: Floats) -> Floats:
    """The rows and then the targets on Fisher's axes, the one that separates labels most first."""
    members = np.eye(label.max() + 1)[label]
    guesses = linear_guesses(rows, members, targets)[:, 1:]
    scores = whiten(guesses, (np.arange(len(guesses)) < len(rows)) / 1).rows
    sums = members.T @ scores[: len(rows)]
    axes = np.linalg.eigh(sums.T / members.sum(axis=0) @ sums)[1][:, ::-1]
    turned: Floats = scores @ (axes * np.where(sums[0] @ axes > 0, -1, 1))
    return turned
