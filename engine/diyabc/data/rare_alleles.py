"""Tells from the frequency spectrum whether SNPs with rare alleles were filtered out of a file.

In any history, the rarest alleles are hardly fewer than those a little commoner. A filter leaves a
step in the spectrum instead, with few or no SNPs below it.
"""

import math

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes

#: The spectrum is taken from at most so many evenly spaced SNPs.
_SITES = 20_000
#: Without a filter, a class below the step is held to have at least this share of one above it.
_LEAST_SHARE = 0.5
_LEVEL = 1e-3
#: Pseudo-haploid data have under the first share of odd counts, and much inbred ones the second.
_NO_ODD, _FEW_ODD = 0.05, 0.3
_FEW_SNPS = 3
#: A count of reads that no SNP has was filtered out, if so many SNPs should have had it.
_MANY_LACKING = 20


def least_count_of(data: Genotypes) -> int:
    """Return `least_count` for a data set's SNPs, apart from those that share one genealogy."""
    loci = data.locus_table
    places = loci.recombining()
    places = places[loci.is_snp[places]]
    places = places[:: len(places) // _SITES + 1]
    genes, copies = np.zeros((2, len(places)), int)
    for sample in data.samples if len(places) else ():
        alleles = sample.view.at(places)
        genes += (alleles != MISSING).sum(axis=(0, 2))
        copies += (alleles == 2).sum(axis=(0, 2))
    return least_count(genes, copies)


def least_count(genes: Ints, copies: Ints) -> int:
    """Return the fewest copies of its rarer allele with which a SNP was sure to be kept.

    That is 1 if no filter shows. Each SNP has so many typed genes, and copies of either allele.
    """
    minor = np.minimum(copies, genes - copies)
    genes, minor = genes[minor > 0], minor[minor > 0]
    if not len(minor):
        return 1
    # Odd classes that are nearly empty hide a step, which then shows in counts of individuals.
    odd, most = np.mean(minor % 2), int(genes.max())
    for unit in [2] if odd < _NO_ODD else [1, 2] if odd < _FEW_ODD else [1]:
        spectrum = np.bincount((minor + unit - 1) // unit, minlength=most + 4)
        if (step := _step(spectrum, most // (4 * unit))) > 1:
            break
    else:
        return 1
    # A filter on frequency asks for more where more genes are typed, if enough SNPs show that.
    count, asked = unit * step, np.ceil(genes * (minor / genes).min() - 1e-9)
    while np.mean(minor == count) * np.count_nonzero(asked > count) >= _FEW_SNPS:
        count += unit
    return count


def least_reads(minor: Ints) -> int:
    """Return `least_count` for pools, from each SNP's reads of its rarer allele.

    Deep reading of small pools makes low counts rare too, but it thins them out gradually. So only
    a sheer edge counts as a filter.
    """
    if not len(minor := minor[minor > 0]):
        return 1
    least = int(minor.min())
    at, above = (np.count_nonzero(minor == count) for count in (least, least + 1))
    # With reads of only even counts, or of one alone, the next class says nothing.
    return least if above and min(at, at * at / above) >= _MANY_LACKING else 1


def _step(spectrum: Ints, last: int) -> int:
    """Return the class up to `last` below which SNPs are most clearly lacking, or else 1."""
    before, step, least = np.cumsum(np.append(0, spectrum)).tolist(), 1, math.log(_LEVEL)
    for first in range(2, last + 1):
        width = max(first // 4, 1)
        low, middle, high = (before[first + n * width] for n in range(3))
        # Fixed differences between samples make single peaks, so the lesser of two windows counts.
        above, room = min(middle - low, high - middle), _LEAST_SHARE * (first - 1)
        if (chance := _log_tail(low, low + above, room / (room + width))) < least:
            step, least = first, chance
    return step


def _log_tail(count: int, trials: int, chance: float) -> float:
    """Return Chernoff's bound on the log probability of a binomial count so low or lower."""
    if count >= trials * chance:
        return 0.0
    parts = (count, chance), (trials - count, 1 - chance)
    return -sum(n * math.log(n / (trials * p)) for n, p in parts if n)
