"""Counts a data set's alleles once; every statistic is then read from the counts."""

import numpy as np

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, kernel, signed
from diyabc.statistics.layout import (
    ALLELES,
    GENES,
    SIZE_RANGE,
    SIZE_SUM,
    SQUARED_COPIES,
    SQUARED_SIZE_SUM,
    AlleleTable,
    Sampling,
)


@kernel
def count_alleles(sampling: Sampling, genes: Ints, table: AlleleTable) -> None:
    """Fill `table` from the flat array of alleles, `genes`."""
    loci, samples = sampling.diploids.shape
    for locus in range(loci):
        _give_slots(sampling, genes, table, locus)
        for sample in range(samples):
            _count_sample(sampling, genes, table, locus, sample)
            _add_totals(table, locus, sample)
        for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
            table.slot_of[table.allele_of[slot]] = 0


@inline_kernel
def _give_slots(sampling: Sampling, genes: Ints, table: AlleleTable, locus: int) -> None:
    """Give the alleles present at a locus the next free slots, in order of size."""
    smallest, largest = len(table.slot_of), -1
    for gene in range(sampling.first_gene[locus, 0], sampling.first_gene[locus, -1]):
        allele = genes[gene]
        table.slot_of[allele] = 1
        smallest, largest = min(smallest, signed(allele)), max(largest, signed(allele))
    slot = signed(table.first_slot[locus])
    for allele in range(smallest, largest + 1):
        if table.slot_of[allele]:
            table.allele_of[slot] = allele
            table.size[slot] = (allele - smallest) / sampling.motif[locus]
            table.slot_of[allele] = slot
            slot += 1
    table.first_slot[locus + 1] = slot


@inline_kernel
def _count_sample(
    sampling: Sampling, genes: Ints, table: AlleleTable, locus: int, sample: int
) -> None:
    copies, homozygotes = table.copies[sample], table.homozygotes[sample]
    haploids = table.haploids[sample]
    for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
        copies[slot] = homozygotes[slot] = haploids[slot] = 0
    start, diploids = sampling.first_gene[locus, sample], sampling.diploids[locus, sample]
    for individual in range(diploids):
        first = table.slot_of[genes[np.uint32(start + 2 * individual)]]
        second = table.slot_of[genes[np.uint32(start + 2 * individual + 1)]]
        copies[first] += 1
        copies[second] += 1
        homozygotes[first] += first == second
    for gene in range(start + 2 * diploids, sampling.first_gene[locus, sample + 1]):
        copies[table.slot_of[genes[gene]]] += 1
        haploids[table.slot_of[genes[gene]]] += 1


@inline_kernel
def _add_totals(table: AlleleTable, locus: int, sample: int) -> None:
    genes = alleles = squared_copies = 0
    size_sum = squared_size_sum = largest = 0.0
    smallest = np.inf
    for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
        copies, size = signed(table.copies[sample, slot]), table.size[slot]
        genes += copies
        alleles += copies > 0
        squared_copies += copies * copies
        size_sum += copies * size
        squared_size_sum += copies * size * size
        smallest = min(smallest, size if copies else np.inf)
        largest = size if copies else largest
    totals = table.totals[sample, locus]
    totals[GENES], totals[ALLELES], totals[SQUARED_COPIES] = genes, alleles, squared_copies
    totals[SIZE_SUM], totals[SQUARED_SIZE_SUM] = size_sum, squared_size_sum
    totals[SIZE_RANGE] = largest - smallest if genes else 0.0
