"""Finds individuals that sit with another sample, by leave-one-out assignment."""

from collections.abc import Iterator

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.exploration.counts import AlleleCounts

FEWEST_TO_ASSIGN = 3
#: The chance of a false alarm that is shared among all individuals.
_LEVEL = 0.01
#: Two samples must lie this many standard deviations apart for either to claim an individual.
_APART = 4


def misplaced_rows(counts: AlleleCounts, usable: Bools) -> Iterator[tuple[int, int, int]]:
    """Yield the row of each misplaced individual, its sample, and the sample that it sits with.

    A likelihood ratio alone would not do: linkage, selfing and unequal sample sizes all inflate
    it. So the individual's ratio must also be far from those of the rest of its sample.
    """
    members = [np.flatnonzero(usable[rows]) + rows.start for rows in counts.rows]
    large = np.flatnonzero([len(rows) >= FEWEST_TO_ASSIGN for rows in members])
    if len(large) < 2:
        return
    likelihoods, genes = _log_likelihoods(counts), counts.copies.sum(axis=1)
    level = _LEVEL / usable.sum()
    for own in large.tolist():
        rows = members[own]
        best = large[likelihoods[np.ix_(rows, large)].argmax(axis=1)]
        likelier = likelihoods[rows, best] - likelihoods[rows, own] > -np.log(level)
        for other in np.unique(best[likelier]).tolist():
            ratios = (likelihoods[:, other] - likelihoods[:, own]) / np.maximum(genes, 1)
            strays = _strays(ratios, genes, rows, members[other], level)
            yield from ((row, own, other) for row in rows[strays & likelier & (best == other)])


def _log_likelihoods(counts: AlleleCounts) -> Floats:
    """Return (individuals, samples): how likely each one's genes are in each, without itself.

    Frequencies have a prior of one gene, shared among the alleles (Rannala and Mountain 1997).
    """
    prior = (1 / counts.alleles).astype(np.float32)
    copies = np.array([counts.copies[rows].sum(axis=0) for rows in counts.rows]) + prior
    genes = np.array([counts.genes[rows].sum(axis=0) for rows in counts.rows]) + 1
    likelihoods: Floats = counts.copies @ np.log(copies / genes).T
    for sample, rows in enumerate(counts.rows):
        without = (copies[sample] - counts.copies[rows]) / (genes[sample] - counts.genes[rows])
        likelihoods[rows, sample] = (counts.copies[rows] * np.log(without)).sum(axis=1)
    return likelihoods


def _strays(ratios: Floats, genes: Floats, own: Ints, other: Ints, level: float) -> Bools:
    """Say which of `own` have a log ratio, for each gene, like those of `other` and not theirs."""
    from scipy.special import stdtrit

    middle = (np.median(ratios[own]) + np.median(ratios[other])) / 2
    across: Bools = ratios[own] > middle
    home, away = own[~across], other[ratios[other] > middle]
    if across.sum() > max(len(own) // 4, 1) or len(away) < max(len(other) * 0.6, 2):
        return np.zeros_like(across)  # the samples overlap, or one of them is itself a mixture
    centres = [np.average(ratios[rows], weights=genes[rows]) for rows in (home, away)]
    # The ratio of an individual with many gaps varies more.
    squares = [
        (genes[rows] * (ratios[rows] - centre) ** 2).sum()
        for rows, centre in zip((home, away), centres, strict=True)
    ]
    freedom = len(home) + len(away) - 2
    variance = max(sum(squares) / freedom, squares[0] / (len(home) - 1))
    error = np.sqrt(variance * (1 / genes[own] + 1 / genes[home].sum()))
    far = ratios[own] - centres[0] > -stdtrit(freedom, level) * error
    strays: Bools = across & far & (centres[1] - centres[0] > _APART * error)
    return strays
