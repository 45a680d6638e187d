"""A sample is a list of loci; a locus, a list of genotypes; a genotype, a tuple of 0 to 2 sizes."""

import math
from collections import Counter
from statistics import fmean, variance

import numpy as np


def _genes(genotypes):
    return [allele for genotype in genotypes for allele in genotype]


def _mean(values):
    values = list(values)
    return fmean(values) if values else 0.0


def _pooled(samples):
    return [_genes(g for locus in loci for g in locus) for loci in zip(*samples, strict=True)]


def _diversity(genes):
    n = len(genes)
    return n / (n - 1) * (1 - sum((count / n) ** 2 for count in Counter(genes).values()))


def fis(sample):
    """For any marker: an allele is whatever can be compared."""
    observed = expected = 0.0
    for genotypes in sample:
        if diploids := [genotype for genotype in genotypes if len(genotype) == 2]:
            observed += fmean(a != b for a, b in diploids)
            expected += _diversity(_genes(genotypes))
    return 1 - observed / expected if expected else 0.0


def _fst(a, b):
    top = bottom = 0.0
    for locus in zip(a, b, strict=True):
        pairs = [[(g[0], g[-1]) for g in genotypes if g] for genotypes in locus]
        sizes = [len(each) for each in pairs]
        if 0 in sizes or (n := sum(sizes)) <= 2:
            continue
        n_c = n - sum(size**2 for size in sizes) / n
        for allele in set(_genes(pairs[0] + pairs[1])):
            copies = [_genes(each).count(allele) for each in pairs]
            x, h = sum(copies), (pairs[0] + pairs[1]).count((allele, allele))
            q = sum(c**2 / (2 * size) for c, size in zip(copies, sizes, strict=True))
            msg, msi, msp = (x / 2 - h) / n, (x / 2 + h - q) / (n - 2), q - x**2 / (2 * n)
            between = (msp - msi) / (2 * n_c)
            top += n_c * between
            bottom += n_c * (between + (msi + msg) / 2)
    return top / bottom if bottom > 1e-12 else 0.0


def _likelihood(a, b, everyone):
    values = []
    for here, there, overall in zip(a, b, _pooled(everyone), strict=True):
        if not _genes(here) or not (n := len(_genes(there))):
            continue
        total = 0.0
        for genotype in filter(None, here):
            k = [_genes(there).count(allele) + 1 / len(set(overall)) for allele in genotype]
            if len(k) == 1:
                total -= math.log10(k[0] / (n + 1))
            else:
                ways = k[0] * (k[0] + 1) if genotype[0] == genotype[1] else 2 * k[0] * k[1]
                total -= math.log10(ways / ((n + 1) * (n + 2)))
        values.append(total / len(here))
    return _mean(values)


def admixture(a, b, c):
    grid, total, informative = np.linspace(0, 1, 1001), np.zeros(1001), False
    for hybrid, *parents in zip(a, b, c, strict=True):
        for allele in _genes(hybrid):
            p_b, p_c = (_genes(p).count(allele) / max(len(_genes(p)), 1) for p in parents)
            if p_b != p_c:
                informative = True
                total += np.log(np.maximum(grid * p_b + (1 - grid) * p_c, 1e-300))
    return grid[total.argmax()] if informative else 0.5


def statistic(code, samples, everyone):
    """Sizes are in motifs."""
    loci = [genes for genes in _pooled(samples) if genes]
    if code in ("NAL", "N2P"):
        return _mean(len(set(genes)) for genes in loci)
    if code in ("HET", "H2P"):
        return _mean(_diversity(genes) for genes in loci if len(genes) > 1)
    if code in ("VAR", "V2P"):
        return _mean(variance(genes) for genes in loci if len(genes) > 1)
    if code == "MGW":
        states = sum(1 + max(genes) - min(genes) for genes in loci)
        return sum(len(set(genes)) for genes in loci) / states if loci else 0.0
    if code == "FIS":
        return fis(*samples)
    if code == "FST":
        return _fst(*samples)
    if code == "LIK":
        return _likelihood(*samples, everyone)
    if code == "AML":
        return admixture(*samples)
    both = [(_genes(a), _genes(b)) for a, b in zip(*samples, strict=True)]
    if code == "DAS":
        return _mean(x == y for a, b in both for x in a for y in b)
    assert code == "DM2"
    return _mean((fmean(a) - fmean(b)) ** 2 for a, b in both if a and b)
