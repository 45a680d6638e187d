"""The flat arrays that the statistics kernels read and write."""

from enum import IntEnum
from typing import NamedTuple

from diyabc.arrays import Floats, Ints


class Kernel(IntEnum):
    """Which kernel computes a column."""

    NAL = 0
    HET = 1
    VAR = 2
    MGW = 3
    N2P = 4
    H2P = 5
    V2P = 6
    FST = 7
    LIK = 8
    DAS = 9
    DM2 = 10
    AML = 11


class Sampling(NamedTuple):
    """Where each genotyped gene lies in a data set's flat array of alleles.

    Genes run locus by locus, then sample by sample; within those, the pairs of the diploid
    individuals come first, then the haploid genes. Missing genotypes take no room, which is how
    simulated data come to lack exactly what the observed data lack.
    """

    first_gene: Ints  # (loci, samples + 1)
    diploids: Ints  # (loci, samples)
    individuals: Ints  # (samples,) genotyped or not
    motif: Ints  # (loci,)
    first_locus: Ints  # (groups + 1,) loci are in order of group


class Columns(NamedTuple):
    """The statistics to compute. Groups and samples count from 0."""

    kernel: Ints  # (columns,)
    group: Ints  # (columns,)
    samples: Ints  # (columns, 3)


class AlleleTable(NamedTuple):
    """One data set, counted. Every allele present at a locus has a slot."""

    first_slot: Ints  # (loci + 1,)
    size: Floats  # (slots,) in motifs
    copies: Ints  # (samples, slots)
    homozygotes: Ints  # (samples, slots) diploid individuals with two copies
    haploids: Ints  # (samples, slots) haploid individuals with the allele
    totals: Floats  # (samples, loci, TOTALS)
    slot_of: Ints  # (largest allele + 1,) scratch, zero between loci
    allele_of: Ints  # (slots,) scratch
    terms: Floats  # (3, slots) scratch
    logs: Floats  # (alleles, copies) log10(copies + 1/alleles), for small arguments


# What `AlleleTable.totals` holds for each sample and locus.
GENES, ALLELES, SQUARED_COPIES, SIZE_SUM, SQUARED_SIZE_SUM, SIZE_RANGE, TOTALS = range(7)
