"""The statistics of DNA sequences, as docs/methods.md defines them.

Loci are added one at a time, so that only one locus's haplotypes are ever held.
"""

import math

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import ANY_BASE
from diyabc.jit import entry_kernel, indicator, inline_kernel, kernel, signed, stopped
from diyabc.statistics.admixture import admixture_proportion
from diyabc.statistics.layout import Columns, Sampling, SequenceKernel, SequenceTable


@entry_kernel
def add_locus(
    sampling: Sampling,
    columns: Columns,
    genes: Ints,
    locus: int,
    bases: Ints,
    sites: int,
    table: SequenceTable,
    stop: Ints,
) -> None:
    """Add one locus's contribution to the sums in `table` from which statistics are made.

    `genes` are numbers of rows of `bases`, whose first `sites` columns are all that can vary. Loci
    come in any order; `table.slots` must be 0 before the first.
    """
    first, count = _count_haplotypes(sampling.first_gene[locus], genes, table, locus)
    kinds, copies = table.kinds[:count], table.copies[:, first : first + count]
    apart = table.apart[: count * count].reshape(count, count)
    _compare_haplotypes(bases, sites, kinds, apart, stop)
    _count_bases(bases, sites, kinds, copies, table.at_site, table.varying, stop)
    for sample in range(len(copies) - 1):
        for h in range(count):
            if stopped(stop):
                return
            table.matching[sample, first + h] = 0
            for other in range(count):
                table.matching[sample, first + h] += copies[sample, other] * (apart[h, other] == 0)
    group = np.searchsorted(sampling.first_locus, locus, side="right") - 1
    for column in range(len(columns.kernel)):
        if stopped(stop):
            return
        code, a, b = columns.kernel[column], columns.samples[column, 0], columns.samples[column, 1]
        if columns.group[column] != group or code == SequenceKernel.SML:
            continue
        if code == SequenceKernel.FIS:
            pairs = genes[sampling.first_gene[locus, a] :][
                : 2 * signed(sampling.diploids[locus, a])
            ]
            top, bottom = _fis(pairs, kinds, copies[a], apart)
        else:
            top, bottom = _value(
                code,
                copies[a],
                copies[b],
                table.at_site[a],
                table.at_site[b],
                table.varying[:sites],
                apart,
                table.distinct,
            )
        table.sums[column, 0] += top
        table.sums[column, 1] += bottom


@entry_kernel
def finish_sequences(
    sampling: Sampling, columns: Columns, table: SequenceTable, out: Floats, stop: Ints
) -> None:
    """Write the statistics of the loci added so far, and leave `table` ready for more."""
    for column in range(len(out)):
        if stopped(stop):
            return
        top, bottom = table.sums[column, 0], table.sums[column, 1]
        out[column] = top / bottom if bottom > 0 else 0.0
        table.sums[column, 0] = table.sums[column, 1] = 0
        if columns.kernel[column] == SequenceKernel.SML:
            group = columns.group[column]
            start, end = sampling.first_locus[group], sampling.first_locus[group + 1]
            out[column] = _admixture(sampling, table, start, end, columns.samples[column])
    table.slots[0] = 0


@kernel
def _count_haplotypes(
    first_gene: Ints, genes: Ints, table: SequenceTable, locus: int
) -> tuple[int, int]:
    """Give the haplotypes that are present the next free slots. Returns the first, and how many."""
    first, count, slot_of = signed(table.slots[0]), 0, table.slot_of
    for sample in range(len(first_gene) - 1):
        for gene in genes[first_gene[sample] : first_gene[sample + 1]]:
            if slot_of[gene] == 0:
                for each in range(len(table.copies)):
                    table.copies[each, first + count] = 0
                table.kinds[count] = gene
                count = slot_of[gene] = count + 1
            table.copies[sample, first + slot_of[gene] - 1] += 1
    for h in range(count):
        slot_of[table.kinds[h]] = 0
    table.spans[locus, 0], table.spans[locus, 1] = first, first + count
    table.slots[0] += count
    return first, count


@kernel
def _compare_haplotypes(bases: Ints, sites: int, kinds: Ints, apart: Ints, stop: Ints) -> None:
    for h in range(len(kinds)):
        if stopped(stop):
            return
        apart[h, h] = 0
        for other in range(h):
            x, y, differences = bases[kinds[h]], bases[kinds[other]], 0
            for site in range(sites):
                differences += (x[site] != y[site]) & (x[site] < ANY_BASE) & (y[site] < ANY_BASE)
            apart[h, other] = apart[other, h] = differences


@kernel
def _count_bases(
    bases: Ints, sites: int, kinds: Ints, copies: Ints, at_site: Ints, varying: Ints, stop: Ints
) -> None:
    """Count each sample's copies of each base at each site, into `at_site`.

    `varying` gets, for each site, the number of samples in which it segregates.
    """
    for site in range(sites):
        varying[site] = 0
    for sample in range(len(copies) - 1):
        if stopped(stop):
            return
        counts = at_site[sample]
        for site in range(sites):
            for base in range(ANY_BASE + 1):
                counts[site, base] = 0
        for h in range(len(kinds)):
            if copies[sample, h]:
                for site in range(sites):
                    counts[site, bases[kinds[h], site]] += copies[sample, h]
        for site in range(sites):
            varying[site] += _rarest(counts, at_site[-1], site) > 0


@inline_kernel
def _rarest(in_a: Ints, in_b: Ints, site: int) -> int:
    """Return the count of the rarest base in two samples pooled; 0 if the site does not vary."""
    least, kinds = 2**31, 0
    for base in range(ANY_BASE):
        count = signed(in_a[site, base]) + in_b[site, base]
        least, kinds = min(least, count if count else 2**31), kinds + (count > 0)
    return least if kinds > 1 else 0


@kernel
def _differences(a: Ints, b: Ints, apart: Ints) -> tuple[float, float]:
    """Return the sum of pairwise differences, and the sum of their squares.

    A pair is one gene from `a` and one from `b`.
    """
    total = squares = 0.0
    for h in range(len(a)):
        if a[h]:
            row = row_squares = 0
            for other in range(len(b)):
                row += signed(b[other]) * apart[h, other]
                row_squares += signed(b[other]) * apart[h, other] * apart[h, other]
            total, squares = total + a[h] * float(row), squares + a[h] * float(row_squares)
    return total, squares


@kernel
def _value(
    code: int, a: Ints, b: Ints, in_a: Ints, in_b: Ints, varying: Ints, apart: Ints, distinct: Ints
) -> tuple[float, float]:
    """Return what a locus adds to a statistic's numerator and to its denominator.

    For a statistic of one sample, `b` is empty.
    """
    n_a, n_b = float(a.sum()), float(b.sum())
    typed, pairs = indicator(n_a + n_b > 0), (n_a * (n_a - 1) + n_b * (n_b - 1)) / 2
    if code == SequenceKernel.NHA or code == SequenceKernel.NH2:
        return _haplotypes(a, b, apart, distinct), typed
    if code == SequenceKernel.MPB or code == SequenceKernel.HST or code == SequenceKernel.MP2:
        between = _differences(a, b, apart)[0] / max(n_a * n_b, 1)
        if code == SequenceKernel.MPB:
            return between, indicator(n_a * n_b > 0)
        within = (_differences(a, a, apart)[0] + _differences(b, b, apart)[0]) / 2 / max(pairs, 1)
        if code == SequenceKernel.MP2:
            return within, indicator(pairs > 0)
        return (between - within, between) if pairs > 0 and n_a * n_b > 0 else (0.0, 0.0)
    if code == SequenceKernel.MPD or code == SequenceKernel.VPD:
        total, squares = _differences(a, a, apart)
        if code == SequenceKernel.MPD:
            return total / 2 / max(pairs, 1), indicator(pairs > 0)
        return (
            ((squares / 2 - total**2 / 4 / pairs) / (pairs - 1), 1.0) if pairs > 1 else (0.0, 0.0)
        )
    sites = private = rare = rare_squares = 0.0
    for site in range(len(varying)):
        rarest = _rarest(in_a, in_b, site)
        sites, private = sites + (rarest > 0), private + (rarest > 0 and varying[site] == 1)
        rare, rare_squares = rare + rarest, rare_squares + rarest**2
    if code == SequenceKernel.DTA:
        mean = _differences(a, a, apart)[0] / 2 / max(pairs, 1)
        return _tajimas_d(int(n_a), sites, mean), indicator(pairs > 0)
    if code == SequenceKernel.MNS or code == SequenceKernel.VNS:
        mean = rare / max(sites, 1)
        return (
            mean if code == SequenceKernel.MNS else rare_squares / max(sites, 1) - mean**2
        ), typed
    return (private if code == SequenceKernel.PSS else sites), typed


@kernel
def _fis(pairs: Ints, kinds: Ints, copies: Ints, apart: Ints) -> tuple[float, float]:
    """Return a locus's gene diversity less its share of heterozygotes, and that diversity.

    `pairs` are the genes of a sample's diploids. Two genes differ if they do at a known site.
    """
    if len(pairs) == 0:
        return 0.0, 0.0
    n, unlike, heterozygotes = float(copies.sum()), 0.0, 0
    for h in range(len(kinds)):
        for other in range(h):
            unlike += 2.0 * copies[h] * copies[other] * (apart[h, other] > 0)
    for gene in range(0, len(pairs), 2):
        first = second = 0
        for h in range(len(kinds)):
            first += h * (kinds[h] == pairs[gene])
            second += h * (kinds[h] == pairs[gene + 1])
        heterozygotes += apart[first, second] > 0
    diversity = unlike / (n * (n - 1))
    return diversity - 2 * heterozygotes / len(pairs), diversity


@inline_kernel
def _haplotypes(a: Ints, b: Ints, apart: Ints, distinct: Ints) -> float:
    """Count the haplotypes of two samples pooled: each that differs from all counted before."""
    count = 0
    for h in range(len(a)):
        new = a[h] + b[h] > 0
        for earlier in range(count if new else 0):
            new &= apart[h, distinct[earlier]] > 0
        distinct[count] = h
        count += new
    return float(count)


@kernel
def _tajimas_d(n: int, sites: float, mean_differences: float) -> float:
    if n < 4 or sites == 0:
        return 0.0
    a1 = a2 = 0.0
    for i in range(1, n):
        a1, a2 = a1 + 1 / i, a2 + 1 / (i * i)
    c1 = (n + 1) / (3 * (n - 1)) - 1 / a1
    c2 = 2 * (n * n + n + 3) / (9 * n * (n - 1)) - (n + 2) / (a1 * n) + a2 / a1**2
    variance = c1 / a1 * sites + c2 / (a1**2 + a2) * sites * (sites - 1)
    return (mean_differences - sites / a1) / math.sqrt(variance)


@kernel
def _admixture(
    sampling: Sampling, table: SequenceTable, start: int, stop: int, samples: Ints
) -> float:
    a, b, c = samples[0], samples[1], samples[2]
    copies, base, gain, count = table.terms[0], table.terms[1], table.terms[2], 0
    for locus in range(start, stop):
        genes = sampling.first_gene[locus]
        n_b = max(signed(genes[b + 1]) - signed(genes[b]), 1)
        n_c = max(signed(genes[c + 1]) - signed(genes[c]), 1)
        for slot in range(table.spans[locus, 0], table.spans[locus, 1]):
            copies[count], base[count] = table.copies[a, slot], table.matching[c, slot] * n_b
            gain[count] = table.matching[b, slot] * n_c - base[count]
            count += (copies[count] > 0) & (gain[count] != 0)
    return admixture_proportion(copies[:count], base, gain)
