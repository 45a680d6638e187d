"""Tests whether one sample is really two.

In one population, individuals that are alike in one block of loci are no more alike in the next.
So the leading eigenvalue of their likeness is compared with what it is after each block has been
shuffled among individuals. That keeps linkage within blocks, inbreeding, and who has gaps.
"""

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.exploration.counts import AlleleCounts, standardised
from diyabc.exploration.f_statistics import sample_sums, variance_components

FEWEST_TO_SPLIT = 8
#: The chance of a false alarm that is shared among all samples.
_LEVEL = 0.01
#: Parts that differ less than this hardly bias an analysis, however sure the difference.
_LEAST_FST = 0.02
#: A larger sample is tested on this many individuals, and the others then join the nearer part.
_MOST_TESTED = 150
_SHUFFLES, _FOLDS = 200, 5


def split_sample(counts: AlleleCounts, rows: Ints) -> tuple[Ints, Ints, float] | None:
    """Return the rows of the larger and the smaller part and their FST, or None if it is one."""
    rng = np.random.default_rng(0)
    tested = np.sort(rng.permutation(rows)[:_MOST_TESTED])
    for _ in range(4):
        if len(tested) < FEWEST_TO_SPLIT:
            return None
        likeness, typed = _likeness(counts, tested)
        smaller = _smaller_part(likeness.sum(axis=0))
        if smaller.sum() >= max(3, len(tested) / 10):
            break
        tested = tested[~smaller]  # a few relatives are no population, but may hide one
    else:
        return None
    fst = _held_out_fst(counts, tested, likeness)
    if fst < _LEAST_FST or not _is_significant(likeness, typed, _LEVEL / len(counts.rows), rng):
        return None
    scaled = standardised(counts.copies[rows], counts.genes[rows])
    one, other = (scaled[np.isin(rows, tested[part])].mean(axis=0) for part in (smaller, ~smaller))
    joins = (scaled - (counts.genes[rows] > 0) * (one + other) / 2) @ (one - other) > 0
    joins[np.isin(rows, tested)] = smaller
    larger_rows, smaller_rows = sorted((rows[~joins], rows[joins]), key=len, reverse=True)
    return larger_rows, smaller_rows, fst


def _likeness(counts: AlleleCounts, rows: Ints) -> tuple[Floats, list[Ints]]:
    """Return the correlations of individuals in each block, and who is typed in each."""
    genes = counts.genes[rows]
    scaled, matrices, typed = standardised(counts.copies[rows], genes), [], list[Ints]()
    for block in np.unique(counts.block):
        part = scaled[:, counts.block == block]
        part /= np.maximum(np.linalg.norm(part, axis=1, keepdims=True), 1e-6)
        matrices.append(part @ part.T * (1 - np.eye(len(rows))))
        typed.append(np.flatnonzero(genes[:, counts.block == block].any(axis=1)))
    return np.array(matrices), typed


def _smaller_part(likeness: Floats) -> Bools:
    """Cut the first principal component where most of its variance lies between the two sides."""
    scores = np.linalg.eigh(likeness)[1][:, -1]
    order, sizes = np.argsort(scores), np.arange(1, len(scores))
    between = np.cumsum(scores[order] - scores.mean())[:-1] ** 2 / (sizes * sizes[::-1])
    low = np.isin(np.arange(len(scores)), order[: between.argmax() + 1])
    return low if 2 * low.sum() <= len(low) else ~low


def _held_out_fst(counts: AlleleCounts, rows: Ints, likeness: Floats) -> float:
    """Measure the parts' FST on loci that had no say in the parts, since any cut has some."""
    blocks, between, total = np.unique(counts.block), 0.0, 0.0
    for fold in np.array_split(np.arange(len(blocks)), _FOLDS):
        smaller = _smaller_part(np.delete(likeness, fold, axis=0).sum(axis=0))
        columns = np.isin(counts.block, blocks[fold])
        one, other = (
            sample_sums(counts.copies[part][:, columns], counts.genes[part][:, columns])
            for part in (rows[smaller], rows[~smaller])
        )
        components = variance_components(one, other, counts.ploidy[columns])
        between, total = between + components[0], total + components[1]
    return between / total if total > 0 else 0.0


def _is_significant(
    likeness: Floats, typed: list[Ints], level: float, rng: np.random.Generator
) -> bool:
    from scipy.special import gammaincc

    observed, null = np.linalg.eigvalsh(likeness.sum(axis=0))[-1], list[float]()
    while len(null) < _SHUFFLES:
        total = np.zeros_like(likeness[0])
        for matrix, rows in zip(likeness, typed, strict=True):
            order = np.arange(len(matrix))
            order[rows] = rng.permutation(rows)
            total += matrix[order][:, order]
        null.append(np.linalg.eigvalsh(total)[-1])
        if null[-1] >= observed - 1e-6:
            return False
        if len(null) == 30 and observed > np.mean(null) + 15 * np.std(null):
            return True
    # Many samples need smaller p-values than shuffles can give. A leading eigenvalue follows a
    # shifted gamma distribution closely, and a small sample's is more skewed than a large one's.
    mean, spread = np.mean(null), max(float(np.std(null)), 1e-9)
    skew = max(float(np.mean(((np.array(null) - mean) / spread) ** 3)), 0.4)
    shape = 4 / skew**2
    return bool(gammaincc(shape, shape + (observed - mean) / spread * np.sqrt(shape)) < level)
