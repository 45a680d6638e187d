"""The flat arrays that the statistics kernels read and write."""

from enum import IntEnum
from typing import NamedTuple

from diyabc.arrays import Floats, Ints

#: Which kernel computes a column, for microsatellites, sequences and SNPs.
Kernel = IntEnum("Kernel", "NAL HET VAR MGW N2P H2P V2P FST LIK DAS DM2 AML FIS")
SequenceKernel = IntEnum(
    "SequenceKernel", "NHA NSS MPD VPD DTA PSS MNS VNS NH2 NS2 MP2 MPB HST SML FIS"
)
SnpKernel = IntEnum(
    "SnpKernel", "ML1 ML2 ML3 ML4 HW HB FST1 FST2 FST3 FST4 FSTG NEI AML F3 F4 FIS SFS JSF DEN"
)
#: The statistics of SNPs are worked out for so many loci at a time, and added up in so many sums.
SNP_SUMS = 64
SNP_BLOCK = 4 * SNP_SUMS


class Sampling(NamedTuple):
    """Where each genotyped gene lies in a data set's flat array of alleles.

    Genes run locus by locus, then sample by sample; within those, the pairs of the diploid
    individuals come first, then the haploid genes. Missing genotypes take no room, which is how
    simulated data come to lack exactly what the observed data lack.
    """

    first_gene: Ints  # (loci, samples + 1)
    diploids: Ints  # (loci, samples)
    individuals: Ints  # (loci, samples) who have the locus, genotyped or not
    motif: Ints  # (loci,)
    first_locus: Ints  # (groups + 1,) loci are in order of group


class Columns(NamedTuple):
    """The statistics to compute. Groups and samples count from 0."""

    kernel: Ints  # (columns,)
    group: Ints  # (columns,)
    samples: Ints  # (columns, 4), filled up with the number of samples


class Slot(IntEnum):
    """What a sample has of one allele."""

    COPIES = 0
    HOMOZYGOTES = 1
    #: Copies, with a haploid individual counting as a homozygote.
    DOUBLED = 2
    #: log10(copies + 1/alleles), and that with one copy more.
    LOG_FIRST = 3
    LOG_SECOND = 4


class Total(IntEnum):
    """What a sample has at one locus. Sizes are in motifs."""

    GENES = 0
    ALLELES = 1
    SQUARES = 2  # of `Slot.COPIES`
    SIZES = 3
    SQUARED_SIZES = 4
    SIZE_RANGE = 5
    INDIVIDUALS = 6
    HOMOZYGOTES = 7  # haploid individuals included
    DOUBLED_SQUARES = 8
    #: log10(genes + 1), and log10(genes + 2).
    LOG_FIRST = 9
    LOG_SECOND = 10


class AlleleTable(NamedTuple):
    """One data set, counted. Each allele of a locus has a slot. The last sample is empty."""

    first_slot: Ints  # (loci + 1,)
    slots: Floats  # (samples + 1, slots, Slot)
    totals: Floats  # (samples + 1, loci, Total)
    logs: Floats  # (alleles, copies) log10(copies + 1/alleles), for small arguments
    # Scratch.
    tally: Ints  # (samples + 1, largest allele + 1) zero between loci
    alleles: Ints  # (largest allele + 2,)
    terms: Floats  # (3, slots)


class SequenceTable(NamedTuple):
    """The haplotypes of a data set, each with a slot. The last sample is empty."""

    slots: Ints  # (1,) in use
    spans: Ints  # (loci, 2) each locus's first slot, and the one after its last
    copies: Ints  # (samples + 1, slots)
    matching: Ints  # (samples, slots) the copies that differ from it at no known site
    sums: Floats  # (columns, 2) above and below the fraction bar
    terms: Floats  # (3, slots)
    # For the locus at hand.
    slot_of: Ints  # (haplotypes,) zero between loci
    kinds: Ints  # the haplotype in each of its slots
    distinct: Ints
    apart: Ints  # differences between its slots, as a flat square
    at_site: Ints  # (samples + 1, sites, 5) the count of each base
    varying: Ints  # (sites,)


class SnpColumns(NamedTuple):
    """A task is a kernel and its samples. A column is a task's mean (0) or its variance (1)."""

    kernel: Ints  # (tasks,)
    arity: Ints  # (tasks,) 0 for everyone
    samples: Ints  # (tasks, 4)
    everyone: Ints  # (samples,)
    #: For SFS, the least and the most copies of its class; for JSF, the class of each sample.
    classes: Ints  # (tasks, 2)
    task: Ints  # (columns,)
    moment: Ints  # (columns,)


class SnpTable(NamedTuple):
    """One data set of SNPs, counted."""

    n: Floats  # (samples, loci) genotyped genes, or a pool's reads
    p: Floats  # (samples, loci) the frequency of either allele
    diploids: Floats  # (samples, loci) genotyped individuals with two genes
    heterozygotes: Floats  # (samples, loci)
    pool_genes: Floats  # (samples,) the gene copies in each pool; all 0 for individuals
    complete: bool  # whether every sample has two genes or more at every locus
    density: Floats  # (1,) SNPs for each base surveyed
    # Scratch.
    moments: Floats  # (tasks, 2)
    terms: Floats  # (8, SNP_BLOCK)
    sums: Floats  # (5, SNP_SUMS)
