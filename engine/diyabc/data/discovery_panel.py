"""Tells whether SNPs were chosen for varying in a few of the samples.

Without such a choice, a gene from outside those samples is at least as likely to carry an allele
that they lack as one of their own is to carry an allele that the rest of them lack. That holds
however large they are, and if the others were founded from them. So their own private alleles say
how many SNPs should be invariant in them, at the least.
"""

import math
from itertools import combinations

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import MISSING, Genotypes

#: At most so many evenly spaced SNPs are looked at, and fewer if they would hold more genotypes.
_SITES, _GENOTYPES = 20_000, 5_000_000
#: A panel is sought among the samples that vary most.
_CANDIDATES, _LARGEST_PANEL = 8, 3
#: Failed genotypes leave a trace of SNPs invariant in a real panel: up to this share of all SNPs,
#: and this share of the least number that is expected without a panel, or the larger share
#: if missing genotypes explain it.
_TRACE, _OF_EXPECTED, _OF_EXPECTED_AT_MOST = 0.02, 0.1, 0.33
_LEVEL = 1e-3


def discovery_panel(data: Genotypes, least_count: int) -> list[int]:
    """Return the samples, counted from 1, in which the SNPs seem to have been discovered.

    SNPs with under `least_count` copies of their rarer allele are known to have been left out.
    """
    loci, individuals = data.locus_table, sum(len(s.individuals) for s in data.samples)
    places = loci.recombining()
    places = places[loci.is_snp[places]]
    places = places[:: len(places) // min(_SITES, _GENOTYPES // individuals + 1) + 1]
    # The test rests on the alleles that single individuals carry, which pools do not show.
    if data.is_pool_seq or len(data.samples) < 2 or not len(places):
        return []
    return panel_among([sample.view.at(places) for sample in data.samples], least_count)


def panel_among(samples: list[Ints], least_count: int = 1) -> list[int]:
    """Do as `discovery_panel`, for each sample's (individuals, SNPs, 2) alleles, 1 or 2."""
    genes = np.array([(each != MISSING).sum(axis=(0, 2)) for each in samples])
    copies = np.array([(each == 2).sum(axis=(0, 2)) for each in samples])
    all_genes, all_copies = genes.sum(axis=0), copies.sum(axis=0)
    varying = ((copies > 0) & (copies < genes)).sum(axis=1)
    candidates = sorted(np.argsort(-varying, kind="stable")[:_CANDIDATES].tolist())
    traces = []
    for size in range(1, min(_LARGEST_PANEL, len(samples) - 1) + 1):
        for panel in map(list, combinations(candidates, size)):
            n, k = genes[panel].sum(axis=0), copies[panel].sum(axis=0)
            if (unseen := int(np.count_nonzero((k == 0) | (k == n)))) <= _TRACE * len(n):
                # Any set that holds the panel does as well, so a larger one must do far better.
                traces.append(((unseen + 2) * 4**size, unseen, panel))
    if not traces:
        return []
    _, unseen, panel = min(traces)
    n, k = genes[panel].sum(axis=0), copies[panel].sum(axis=0)
    alleles = np.concatenate([samples[index] for index in panel])
    expected = _expected_unseen(alleles, (n, k), (all_genes - n, all_copies - k), least_count)
    # An allele that one of the panel carries is lost where that one's genotype is missing.
    shared = ((k == 1) & (all_copies > k)) | ((n - k == 1) & (all_genes - all_copies > n - k))
    lost = 2 * float((n.max() / n[shared] - 1).sum())
    allowed = min(_OF_EXPECTED * expected + lost, _OF_EXPECTED_AT_MOST * expected)
    if unseen > allowed or _log_tail(unseen, expected) > math.log(_LEVEL):
        return []
    return [index + 1 for index in panel]


def _expected_unseen(
    alleles: Ints, inside: tuple[Ints, Ints], outside: tuple[Ints, Ints], least_count: int
) -> float:
    """Return a low estimate of the SNPs that would be invariant in a panel that played no part.

    `inside` and `outside` hold each SNP's typed genes, and its copies of the second allele.
    """
    private = np.zeros(len(alleles))
    for allele, elsewhere in ((1, outside[0] - outside[1]), (2, outside[1])):
        carries = (alleles == allele).any(axis=2)
        # Under a filter, an allele that the panel lacks needs enough copies among the others.
        seen = elsewhere >= least_count if least_count > 1 else outside[0] > 0
        private += carries[:, seen & (carries.sum(axis=0) == 1)].sum(axis=1)
    # The median ignores a migrant, or a badly typed individual, with many alleles of its own.
    genes = float(inside[0].mean())
    for_each_gene = float(np.median(private)) * len(alleles) / genes
    # Drift leaves the others few distinct lineages, and k of them keep 1 - 1/k of the diversity.
    both = (inside[0] > 1) & (outside[0] > 0)
    own = (_diversity(*inside) * inside[0] / np.maximum(inside[0] - 1, 1))[both].sum()
    kept = _diversity(*outside)[both].sum() / own if own else 0.0
    lineages = 1 / max(1 - kept, 1 / max(outside[0].mean(), 1))
    # Each further lineage brings fewer new alleles than the one before.
    return float(for_each_gene * lineages * genes / (genes + lineages))


def _diversity(genes: Ints, copies: Ints) -> Floats:
    frequency = copies / np.maximum(genes, 1)
    diversity: Floats = 2 * frequency * (1 - frequency)
    return diversity


def _log_tail(count: int, mean: float) -> float:
    """Return Chernoff's bound on the log probability of a Poisson count so low or lower."""
    return count - mean + (count * math.log(mean / count) if count else 0)
