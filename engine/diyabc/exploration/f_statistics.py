"""Weir and Cockerham's (1984) FST and FIS, from an analysis of variance of allele counts."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.exploration.counts import frequencies


def sample_sums(copies: Floats, genes: Floats) -> Floats:
    """Return four rows with a value for each allele.

    They are the individuals typed, the allele's frequency, and the sums of squares among
    individuals and within them.
    """
    total, share = genes.sum(axis=0), frequencies(copies.astype(float), genes)
    within = ((copies == 1) & (genes == 2)).sum(axis=0) / 2
    return np.array([(genes > 0).sum(axis=0), share, total * share * (1 - share) - within, within])


def variance_components(one: Floats, other: Floats, ploidy: Ints) -> tuple[float, float]:
    """Return the variance between two samples and the total, whose ratio is FST.

    Loci are weighted by their sample sizes, as in the FST of the observed statistics.
    """
    usable = (one[0] > 0) & (other[0] > 0) & (one[0] + other[0] > 2)
    (n1, p1, among1, within1), (n2, p2, among2, within2) = one[:, usable], other[:, usable]
    ploidy, n = ploidy[usable], n1 + n2
    samples = ploidy * n1 * n2 / n * (p1 - p2) ** 2
    individuals, genes = (among1 + among2) / (n - 2), (within1 + within2) / n
    between, n_c = (samples - individuals) / ploidy, 2 * n1 * n2 / n
    within = n_c * ((individuals - genes) / ploidy + genes)
    return float(between.sum()), float((between + within).sum())


def pairwise_fst(sums: Sequence[Floats], ploidy: Ints) -> Floats:
    """Return FST for each pair of samples, with NaN on the diagonal and where nothing varies."""
    fst = np.full((len(sums), len(sums)), np.nan)
    for a, b in combinations(range(len(sums)), 2):
        between, total = variance_components(sums[a], sums[b], ploidy)
        if total > 0:
            fst[a, b] = fst[b, a] = between / total
    return fst


def fis(sums: Floats, ploidy: Ints) -> float | None:
    """Return a sample's FIS over its diploid loci, or None if none varies."""
    n, _, among, within = sums[:, (ploidy == 2) & (sums[0] > 1)]
    individuals, genes = (among / (n - 1)).sum(), (within / n).sum()
    return float((individuals - genes) / (individuals + genes)) if individuals + genes else None
