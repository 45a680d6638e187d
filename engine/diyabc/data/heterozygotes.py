"""Compares the heterozygotes of each sample with those that random mating would give."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.data.derived import derived
from diyabc.data.genotypes import MISSING, Genotypes

#: Loci are evenly thinned to about so many genotypes, but to within these numbers.
_GENOTYPES, _FEWEST_LOCI, _MOST_LOCI = 4_000_000, 2000, 20_000
#: An outbred individual shows some heterozygotes among so many SNPs.
_MANY_CALLS = 500
#: To see no heterozygote where so many are expected takes an inbreeding near 1.
MANY_EXPECTED = 30


class Heterozygosity(NamedTuple):
    """One sample's lack of heterozygotes, over its diploid genotypes."""

    observed: int
    expected: float
    #: 0 where no heterozygote is expected.
    fis: float
    #: The standard error of FIS, from both loci and individuals; at most 1.
    error: float
    #: That from loci alone, which is how well the mean of these very individuals is known.
    error_of_loci: float
    #: The places of the individuals that have no heterozygous genotype, and should have many.
    homozygous: list[int]


def diploid_genotypes(alleles: Ints) -> tuple[Bools, Bools, Floats]:
    """Return which genotypes are diploid, which heterozygous, and each locus's gene diversity.

    The diversity is among genes of different individuals, so inbreeding does not lower it. Where
    only one individual is typed there is none, and its genotype does not count.
    """
    loci, kinds = alleles.shape[1], int(alleles.max(initial=0)) + 1
    typed = alleles[:, :, 1] != MISSING
    typed &= typed.sum(axis=0) > 1
    mixed = typed & (alleles[:, :, 0] != alleles[:, :, 1])
    keys = (alleles + kinds * np.arange(loci)[:, None])[typed]
    copies = np.bincount(keys.ravel(), minlength=loci * kinds).reshape(loci, kinds)
    genes = copies.sum(axis=1)
    unlike = genes**2 - (copies**2).sum(axis=1) - 2 * mixed.sum(axis=0)
    return typed, mixed, unlike / np.maximum(genes * (genes - 2), 1)


@lru_cache(2)
def heterozygosities(data: Genotypes) -> list[Heterozygosity]:
    """Return the `Heterozygosity` of each sample."""
    return [Heterozygosity(*each) for each in derived(_of_samples, data)]


def _of_samples(data: Genotypes) -> list[Heterozygosity]:
    if data.is_pool_seq:  # reads show no genotypes, so nothing is expected
        return [Heterozygosity(0, 0.0, 0.0, 1.0, 1.0, []) for _ in data.samples]
    loci, individuals = data.locus_table, sum(len(s.individuals) for s in data.samples)
    places = loci.inherited(*(kind for kind in loci.inheritances if kind.is_diploid))
    most = min(max(_GENOTYPES // individuals, _FEWEST_LOCI), _MOST_LOCI)
    places = places[:: len(places) // most + 1]
    return [_of_sample(sample.view.at(places)) for sample in data.samples]


def _of_sample(alleles: Ints) -> Heterozygosity:
    calls = alleles[:, :, 1] != MISSING
    own = (calls & (alleles[:, :, 0] != alleles[:, :, 1])).sum(axis=1)
    typed, mixed, diversity = diploid_genotypes(alleles)
    of_loci, of_individuals = typed.sum(axis=0) * diversity, (typed * diversity).sum(axis=1)
    # With hardly any locus typed in two individuals, only the number of calls says what to expect.
    alone = (calls.sum(axis=1) >= _MANY_CALLS) & (typed.sum(axis=1) < _MANY_CALLS)
    homozygous = np.flatnonzero((own == 0) & (alone | (of_individuals >= MANY_EXPECTED))).tolist()
    if not (expected := float(of_loci.sum())):
        return Heterozygosity(int(own.sum()), 0.0, 0.0, 1.0, 1.0, homozygous)
    share = float(mixed.sum()) / expected
    loci = _variance(mixed.sum(axis=0), of_loci, share)
    # Few loci or individuals can agree by chance, so the error is never under the binomial one.
    least = float((of_loci * (1 - diversity)).sum())
    both = max(loci + _variance(mixed.sum(axis=1), of_individuals, share), least)
    error, of_loci_alone = (min(math.sqrt(each) / expected, 1.0) for each in (both, loci))
    return Heterozygosity(int(own.sum()), expected, 1 - share, error, of_loci_alone, homozygous)


def _variance(observed: Ints, expected: Floats, share: float) -> float:
    """Return the variance of the total of heterozygotes, from their scatter among some units.

    It is widened for few units, about as Student's t is at three standard errors.
    """
    if (freedom := int(np.count_nonzero(expected)) - 1) < 1:
        return math.inf
    squares = float(((observed - share * expected) ** 2).sum())
    return squares * (freedom + 1) / freedom * (1 + 2.5 / freedom) ** 2
