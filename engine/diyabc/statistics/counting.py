"""Counts a data set's alleles once; every statistic is then read from the counts."""

import math

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed, stopped
from diyabc.statistics.layout import AlleleTable, Sampling, Slot, Total

# One word tallies an allele's copies, homozygotes and haploids, in 21 bits each.
_HOMOZYGOTE, _HAPLOID, _FIELD = 21, 42, 2**21 - 1


@inline_kernel
def count_alleles(sampling: Sampling, genes: Ints, table: AlleleTable, stop: Ints) -> None:
    """Fill `table` from the flat array of alleles, `genes`."""
    loci, samples = sampling.diploids.shape
    for locus in range(loci):
        if stopped(stop):
            return
        first_gene, first = sampling.first_gene[locus], signed(table.first_slot[locus])
        for sample in range(samples):
            own = genes[first_gene[sample] : first_gene[sample + 1]]
            _tally(own, signed(sampling.diploids[locus, sample]), table.tally[sample])
        present = _present(genes[first_gene[0] : first_gene[-1]], table.tally, table.alleles)
        table.first_slot[locus + 1] = first + present
        for sample in range(samples):
            _fill_slots(
                table.tally[sample],
                table.alleles[:present],
                table.logs,
                1 / sampling.motif[locus],
                table.slots[sample, first:],
                table.totals[sample, locus],
            )


@kernel
def _tally(genes: Ints, diploids: int, tally: Ints) -> None:
    not_inlined()
    for individual in range(diploids):
        first, second = genes[np.uint64(2 * individual)], genes[np.uint64(2 * individual + 1)]
        tally[first] += 1 + (signed(first == second) << _HOMOZYGOTE)
        tally[second] += 1
    for allele in genes[2 * diploids :]:
        tally[allele] += 1 + (1 << _HAPLOID)


@kernel
def _present(genes: Ints, tally: Ints, alleles: Ints) -> int:
    """List the alleles of a locus in order of size, and return their number."""
    smallest, largest = np.uint16(65535), np.uint16(0)
    for gene in range(len(genes)):
        smallest, largest = min(smallest, genes[gene]), max(largest, genes[gene])
    anywhere, count = tally[-1, smallest : largest + 1], 0
    for sample in range(len(tally) - 1):
        own = tally[sample, smallest : largest + 1]
        for size in range(len(own)):
            anywhere[size] |= own[size]
    for size in range(len(anywhere)):
        alleles[np.uint64(count)] = smallest + size
        count += anywhere[size] != 0
        anywhere[size] = 0
    return count


@inline_kernel
def _log_weight(logs: Floats, alleles: int, copies: int) -> float:
    """Return log10(copies + 1/alleles), from the table `logs` if it is there."""
    if alleles < logs.shape[0] and copies < logs.shape[1]:
        return float(logs[np.uint64(alleles), np.uint64(copies)])
    return math.log10(copies + 1 / alleles)


@kernel
def _fill_slots(
    tally: Ints, alleles: Ints, logs: Floats, per_base: float, slots: Floats, totals: Floats
) -> None:
    """Turn one sample's tally at one locus into its `slots` and `totals`.

    The tally is left empty for the next locus.
    """
    not_inlined()
    genes = present = squares = sizes = squared_sizes = alike = doubled = doubled_squares = 0
    smallest, largest = 65535, 0
    for slot in range(len(alleles)):
        counts, size = signed(tally[alleles[slot]]), signed(alleles[slot]) - signed(alleles[0])
        tally[alleles[slot]] = 0
        copies, haploids = counts & _FIELD, counts >> _HAPLOID
        homozygotes = (counts >> _HOMOZYGOTE) & _FIELD
        slots[slot, Slot.COPIES], slots[slot, Slot.HOMOZYGOTES] = copies, homozygotes
        slots[slot, Slot.DOUBLED] = copies + haploids
        slots[slot, Slot.LOG_FIRST] = _log_weight(logs, len(alleles), copies)
        slots[slot, Slot.LOG_SECOND] = _log_weight(logs, len(alleles), copies + 1)
        genes, present, squares = genes + copies, present + (copies > 0), squares + copies**2
        sizes, squared_sizes = sizes + copies * size, squared_sizes + copies * size**2
        alike, doubled = alike + homozygotes + haploids, doubled + copies + haploids
        doubled_squares += (copies + haploids) ** 2
        smallest, largest = min(smallest, size if copies else 65535), size if copies else largest
    totals[Total.GENES], totals[Total.ALLELES], totals[Total.SQUARES] = genes, present, squares
    totals[Total.SIZES], totals[Total.SQUARED_SIZES] = sizes * per_base, squared_sizes * per_base**2
    totals[Total.SIZE_RANGE] = max(largest - smallest, 0) * per_base
    totals[Total.INDIVIDUALS], totals[Total.HOMOZYGOTES] = doubled // 2, alike
    totals[Total.DOUBLED_SQUARES] = doubled_squares
    totals[Total.LOG_FIRST] = _log_weight(logs, 1, genes)
    totals[Total.LOG_SECOND] = _log_weight(logs, 1, genes + 1)
