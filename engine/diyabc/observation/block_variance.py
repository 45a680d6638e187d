"""Measures how many independent SNPs would hold the information of a data set's linked ones.

The mean of a statistic over linked SNPs varies more than it would over as many independent ones.
The ratio, or design effect, shows in the variance among blocks that are long enough to be
independent of each other, as in a block jackknife.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import MISSING, Genotypes, Sample
from diyabc.observation.tags import TAG_BASES, contigs_and_positions
from diyabc.statistics.flatten import sample_snp_counts

#: Work is bounded by looking at no more SNPs and samples than these.
_MOST_SNPS, _MOST_SAMPLES = 100_000, 8
_FEWEST_SNPS = 20
#: Chromosomes are cut into no fewer blocks than this, counted as if they were equally long.
_FEWEST_BLOCKS = 11
#: Standard errors by which blocks must show linkage at all, and by which longer ones show more.
_SURE, _LIKELY = 4.0, 1.0
#: The design effect is this quantile of the statistics' own: the precise ones must not mislead.
_HARDEST = 0.8
#: A statistic that sets fewer SNPs than this apart from the others says nothing of blocks.
_FEWEST_TELLING = 5
#: Disequilibrium is measured on so many pairs of SNPs, and individuals of a sample.
_PAIRS, _INDIVIDUALS = 4000, 30
#: The standard errors by which it must show, and how many times its reach blocks may then span.
_CORRELATED, _REACHES = 2.5, 16


class Linkage(NamedTuple):
    #: How many times the variance of independent SNPs the statistics have: 1 if none shows.
    design_effect: float = 1.0
    blocks: int = 0
    #: False if the longest blocks still showed more than shorter ones, so that it may be higher.
    levelled: bool = True


class _Level(NamedTuple):
    """What blocks of one length show."""

    effects: Floats
    blocks: int
    #: The relative standard error of the mean of `effects`.
    error: float
    whole_contigs: bool


def measure_linkage(data: Genotypes) -> Linkage:
    """Measure the linkage of a data set of SNPs.

    Those of Y, W and mitochondria are passed over, since the simulations link them already.
    """
    table = data.locus_table
    free = table.recombining()
    if len(free) < _FEWEST_SNPS:
        return Linkage()
    # At random, since even spacing would leave no two SNPs on one tag.
    places = np.sort(np.random.default_rng(0).permutation(free)[:_MOST_SNPS])
    contig, position = contigs_and_positions(table, places)
    order = np.lexsort((position, contig))
    places, contig, position = places[order], contig[order], position[order]
    starts = np.flatnonzero(np.diff(contig, prepend=-1))
    if len(starts) == len(places):
        return Linkage()
    samples = data.samples[:: -(-len(data.samples) // _MOST_SAMPLES)]
    # A file without positions may be sorted by frequency or quality, which is no linkage.
    placed = bool(position.any())
    longest = len(places) if placed else _REACHES * _reach_of_disequilibrium(samples, places)
    terms = _standardised(_terms(samples, places), table.kinds[places]) if longest else None
    if terms is None or not len(terms):
        return Linkage()
    spans = np.maximum.reduceat(position, starts) - position[starts]
    are_tags = placed and len(starts) > 1 and spans.max() <= TAG_BASES
    levels = list(_levels(terms, starts, longest, are_tags))
    if not any(level.effects.mean() > 1 + _SURE * level.error for level in levels):
        return Linkage()
    level, levelled = _level_off(levels)
    effect = float(np.quantile(level.effects, _HARDEST))
    if not levelled and len(levels) > 1:
        # Longer blocks are too few to measure, so the last rise is taken to go on once more.
        effect *= min(max(level.effects.mean() / levels[-2].effects.mean(), 1), 2)
    excess = max(float(effect) - 1, 0)
    # A share of the SNPs has that share of each one's neighbours.
    return Linkage(1 + excess * len(free) / len(places), level.blocks, levelled)


def _terms(samples: tuple[Sample, ...], places: Ints) -> Iterator[Floats]:
    """Yield statistics of each SNP, which are NaN where a sample is not typed."""
    counts = [sample_snp_counts(replace(s, alleles=s.view.with_loci(places))) for s in samples]
    genes, copies = np.array(counts, np.float32).swapaxes(0, 1)
    p = copies / np.where(genes > 0, genes, np.nan)
    varies = (copies > 0) & (copies < genes)
    for a in range(len(samples)):
        untyped, b, c = 0 * p[a], (a + 1) % len(samples), (a + 2) % len(samples)
        yield p[a] * (1 - p[a])
        yield untyped + (np.minimum(copies[a], genes[a] - copies[a]) == 1)
        if a != b:
            yield untyped + varies[a]
            yield untyped + (varies[a] & (varies.sum(axis=0) == 1))
        if a < b or len(samples) > 2:
            yield (p[a] - p[b]) ** 2
            yield p[a] * (1 - p[b]) + p[b] * (1 - p[a])
        if len(samples) > 2:
            yield (p[a] - p[b]) * (p[a] - p[c])


def _standardised(terms: Iterator[Floats], kinds: Ints) -> Floats:
    """Return (statistics, SNPs) with means of 0 and sums of squares of 1."""
    rows, of_kind = [], [kinds == kind for kind in np.unique(kinds)]
    for term in terms:
        row, typed = np.zeros(len(term)), ~np.isnan(term)
        # That X differs from the autosomes is simulated, so it is no variance.
        for own in (typed & each for each in of_kind):
            row[own] = term[own] - term[own].mean(dtype=float) if own.any() else 0
        squares = row * row
        if squares.sum() > max(1e-9, _FEWEST_TELLING * squares.max()):
            rows.append(row / np.sqrt(squares.sum()))
    return np.array(rows)


def _levels(terms: Floats, starts: Ints, longest: int, are_tags: bool) -> Iterator[_Level]:
    """Measure blocks of 2, 4, 8… SNPs at most, none of which spans two contigs."""
    count = terms.shape[1]
    sums = np.pad(terms.cumsum(axis=1), ((0, 0), (1, 0)))
    sizes, likeness = np.diff(starts, append=count), np.mean((terms @ terms.T) ** 2)
    length = int(sizes.max()) if are_tags else 2
    while length <= longest:
        parts = -(-sizes // length)
        own = np.repeat(np.arange(len(sizes)), parts)
        rank = np.arange(len(own)) - np.repeat(parts.cumsum() - parts, parts)
        edges = np.append(starts[own] + sizes[own] * rank // parts[own], count)
        concentration = np.sum((np.diff(edges) / count) ** 2)
        if concentration > 1 / _FEWEST_BLOCKS and not are_tags:
            return
        # Blocks are measured from their own mean, which takes up some of their variance.
        spread = (np.diff(sums[:, edges]) ** 2).sum(axis=1) * (1 - 1 / count) / (1 - concentration)
        error = np.sqrt(2 * likeness * max(concentration - 1 / count, 0) / (1 - concentration))
        yield _Level(spread, len(own), float(error), whole := len(own) == len(sizes))
        if whole:
            return
        length *= 2


def _level_off(levels: list[_Level]) -> tuple[_Level, bool]:
    """Choose blocks twice as long as the shortest that no longer ones surpass, if there are any."""
    for index, level in enumerate(levels[:-1]):
        longer, mean = levels[index + 1 :], level.effects.mean()
        if all(each.effects.mean() <= mean * (1 + _LIKELY * each.error) for each in longer):
            return longer[0], True
    return levels[-1], levels[-1].whole_contigs


def _reach_of_disequilibrium(samples: tuple[Sample, ...], places: Ints) -> int:
    """Return how many SNPs apart genotypes are still more correlated than distant ones, or 0.

    Within a sample, the mean r² of unlinked SNPs does not depend on their frequencies.
    """
    count, reach = len(places), 0
    first = np.arange(0, count, -(-count // _PAIRS))
    views = [replace(s.view, rows=s.view.rows[:_INDIVIDUALS]) for s in samples]

    def centred(lag: int) -> Iterator[Floats]:
        for alleles in (view.at(places[(first + lag) % count]) for view in views):
            genes, copies = (alleles != MISSING).sum(axis=2), (alleles == 2).sum(axis=2)
            values = copies - genes * (copies.sum(axis=0) / np.maximum(genes.sum(axis=0), 1))
            norms = np.sqrt((values**2).sum(axis=0))
            yield values / np.where(norms > 1e-9, norms, np.nan)

    own = list(centred(0))

    def r_squared(lag: int) -> Floats:
        return np.array([(a * b).sum(axis=0) ** 2 for a, b in zip(own, centred(lag), strict=True)])

    distant = np.hstack([r_squared(count // part) for part in (3, 4, 5, 6)])
    known = (~np.isnan(distant)).sum(axis=1, keepdims=True)
    usual = np.nansum(distant, axis=1, keepdims=True) / np.maximum(known, 1)
    while (lag := 2 * reach or 1) < count // 8:
        excess = np.nansum((r_squared(lag) - usual)[known[:, 0] > 0], axis=0)
        if excess.sum() <= _CORRELATED * np.sqrt(np.sum(excess**2)):
            break
        reach = lag
    return reach
