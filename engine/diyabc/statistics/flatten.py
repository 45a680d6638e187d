"""Lays a data set and its columns out as the kernels want them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Sample
from diyabc.statistics.catalogue import Column
from diyabc.statistics.layout import (
    SNP_BLOCK,
    SNP_SUMS,
    AlleleTable,
    Columns,
    Sampling,
    SequenceTable,
    Slot,
    SnpColumns,
    SnpTable,
    Total,
)

_TABULATED_ALLELES, _TABULATED_COPIES = 48, 256


def flatten_genes(data: Genotypes) -> Ints:
    """Return the alleles of all genotyped genes, in the order that `Sampling` describes."""
    alleles = np.concatenate([sample.alleles for sample in data.samples])
    genes: Ints = alleles.ravel()[_gene_order(data)].astype(np.uint16)
    return genes


def unflatten_genes(data: Genotypes, genes: Ints) -> Genotypes:
    """Return the same individuals, typed at the same loci, with `genes` as their alleles."""
    sizes = [len(sample.individuals) for sample in data.samples]
    alleles = np.full((sum(sizes), len(data.loci), 2), MISSING, np.int16)
    alleles.ravel()[_gene_order(data)] = genes
    parts = zip(data.samples, np.split(alleles, np.cumsum(sizes)[:-1]), strict=True)
    return replace(data, samples=tuple(replace(sample, alleles=part) for sample, part in parts))


def _gene_order(data: Genotypes) -> Ints:
    """Return where each genotyped gene lies among all samples' alleles laid end to end."""
    typed = np.concatenate([sample.alleles != MISSING for sample in data.samples])
    sample = np.repeat(np.arange(len(data.samples)), [len(s.individuals) for s in data.samples])
    individual, locus, _ = np.nonzero(typed)
    haploid = ~typed[individual, locus, 1]
    key = (locus * len(data.samples) + sample[individual]) * 2 + haploid
    return np.flatnonzero(typed)[np.argsort(key, kind="stable")]


def flatten_sampling(
    data: Genotypes, motifs: Sequence[int], group_sizes: Sequence[int]
) -> Sampling:
    """Return the `Sampling` of a data set: where each locus's and sample's genes lie."""
    typed = [(sample.alleles != MISSING).sum(axis=2) for sample in data.samples]
    genes = np.stack([counts.sum(axis=0) for counts in typed], axis=1)
    ends = np.cumsum(genes).reshape(genes.shape)
    carriers = {kind: [kind.carriers(s.males) for s in data.samples] for kind in Inheritance}
    return Sampling(
        first_gene=np.column_stack([ends - genes, ends[:, -1]]).astype(np.uint32, order="C"),
        diploids=np.stack([(t == 2).sum(axis=0) for t in typed], axis=1).astype(np.uint32),
        individuals=np.array([carriers[locus.inheritance] for locus in data.loci], np.uint32),
        motif=np.array(motifs, np.uint32),
        first_locus=np.cumsum([0, *group_sizes]).astype(np.uint32),
    )


def flatten_columns(groups: Sequence[Sequence[Column]], samples: int) -> Columns:
    """Return the statistics to compute, as the arrays that kernels read.

    `groups` holds the columns of each group of one kind of marker.
    """
    columns = [column for group in groups for column in group]
    return Columns(
        kernel=np.array([column.statistic.kernel for column in columns], np.int64),
        group=np.repeat(np.arange(len(groups), dtype=np.uint32), list(map(len, groups))),
        samples=_padded([column.samples for column in columns], samples),
    )


def _padded(choices: Sequence[tuple[int, ...]], samples: int) -> Ints:
    filled = [(*choice, *[samples + 1] * (4 - len(choice))) for choice in choices]
    return np.array(filled, np.uint32).reshape(-1, 4) - np.uint32(1)


def flatten_snp_columns(columns: Sequence[Column], samples: int) -> SnpColumns:
    tasks: dict[tuple[int, tuple[int, ...], tuple[int, int]], int] = {}
    keys = ((c.statistic.kernel, c.samples, c.statistic.classes) for c in columns)
    numbers = [tasks.setdefault(key, len(tasks)) for key in keys]
    return SnpColumns(
        kernel=np.array([kernel for kernel, _, _ in tasks], np.int64),
        arity=np.array([len(choice) for _, choice, _ in tasks], np.int64),
        samples=_padded([choice for _, choice, _ in tasks], samples),
        everyone=np.arange(samples, dtype=np.uint32),
        classes=np.array([classes for _, _, classes in tasks], np.int64).reshape(-1, 2),
        task=np.array(numbers, np.int64),
        moment=np.array([column.statistic.code.endswith("v") for column in columns], np.int64),
    )


def _aligned(rows: int, columns: int) -> Floats:
    """Allocate zeros that start on a cache line, where wide writes take half the time."""
    memory = np.zeros(rows * columns + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + rows * columns].reshape(rows, columns)


def new_snp_table(
    columns: SnpColumns, genes: Floats, diploids: Floats, pool_genes: Floats
) -> SnpTable:
    """Allocate a table for any data set with so many genes and diploids, each (samples, loci)."""
    return SnpTable(
        n=genes,
        p=np.zeros(genes.shape),
        diploids=diploids,
        heterozygotes=np.zeros(genes.shape),
        pool_genes=pool_genes,
        complete=bool(genes.min(initial=2) > 1),
        density=np.ones(1),
        moments=np.zeros((len(columns.kernel), 2)),
        terms=_aligned(8, SNP_BLOCK),
        sums=_aligned(5, SNP_SUMS),
    )


def pool_sizes(data: Genotypes) -> Floats:
    """Return the gene copies in each pool, which are 0 for samples of individuals."""
    return np.array([sample.pool_genes for sample in data.samples], float)


@lru_cache(3)
def snp_counts(data: Genotypes) -> tuple[Ints, Ints]:
    """Count the genotyped genes, and the copies of the second allele: each (samples, loci)."""
    counts = np.empty((2, len(data.samples), len(data.loci)), np.int32)
    for index, sample in enumerate(data.samples):
        counts[:, index] = sample_snp_counts(sample)
    return counts[0], counts[1]


def sample_snp_counts(sample: Sample) -> Ints:
    """Count one sample's genotyped genes, and its copies of the second allele: (2, loci).

    For a pool, these are all its reads and those of the second allele.
    """
    if sample.pool_genes:
        first, second = next(sample.view.parts())[0].astype(np.int32, copy=False).T
        return np.array([first + second, second])
    counts = np.zeros((2, sample.view.loci, 2), np.min_scalar_type(2 * len(sample.individuals)))
    for part in sample.view.parts():
        counts[0] += (part != MISSING).sum(axis=0, dtype=counts.dtype)
        counts[1] += (part == 2).sum(axis=0, dtype=counts.dtype)
    both: Ints = counts[:, :, 0] + counts[:, :, 1]
    return both


@lru_cache(3)
def snp_genotype_counts(data: Genotypes) -> tuple[Ints, Ints]:
    """Count the individuals with two genotyped genes, and the heterozygotes: (samples, loci)."""
    counts = np.zeros((2, len(data.samples), len(data.loci)), np.int32)
    for index, sample in enumerate(data.samples):
        for part in sample.view.parts():
            diploid = part[:, :, 1] != MISSING
            counts[0, index] += diploid.sum(axis=0, dtype=np.int32)
            counts[1, index] += (diploid & (part[:, :, 0] != part[:, :, 1])).sum(0, dtype=np.int32)
    return counts[0], counts[1]


def new_sequence_table(
    sampling: Sampling, columns: int, haplotypes: int, sites: int
) -> SequenceTable:
    """Allocate a table with room to count the haplotypes of any data set with this sampling."""
    loci, samples = sampling.diploids.shape
    genes = np.minimum(sampling.first_gene[:, -1] - sampling.first_gene[:, 0], haplotypes)
    slots, most = int(genes.sum()) + 1, int(genes.max()) + 1
    return SequenceTable(
        slots=np.zeros(1, np.int64),
        spans=np.zeros((loci, 2), np.int64),
        copies=np.zeros((samples + 1, slots), np.int32),
        matching=np.zeros((samples, slots), np.int32),
        sums=np.zeros((columns, 2)),
        terms=np.zeros((3, slots)),
        slot_of=np.zeros(haplotypes, np.int64),
        kinds=np.zeros(most, np.int64),
        distinct=np.zeros(most, np.int64),
        apart=np.zeros(most * most, np.int32),
        at_site=np.zeros((samples + 1, sites, 5), np.int32),
        varying=np.zeros(sites, np.int32),
    )


def new_allele_table(sampling: Sampling, largest_allele: int) -> AlleleTable:
    """Allocate a table with room to count the alleles of any data set with this sampling."""
    loci, samples = sampling.diploids.shape
    genes = sampling.first_gene[:, -1] - sampling.first_gene[:, 0]
    slots = int(np.minimum(genes, largest_allele + 1).sum())
    alleles = np.maximum(np.arange(_TABULATED_ALLELES), 1)
    return AlleleTable(
        first_slot=np.zeros(loci + 1, np.uint32),
        slots=np.zeros((samples + 1, slots, len(Slot))),
        totals=np.zeros((samples + 1, loci, len(Total))),
        tally=np.zeros((samples + 1, largest_allele + 1), np.int64),
        alleles=np.zeros(largest_allele + 2, np.uint16),
        terms=np.zeros((3, slots)),
        logs=np.log10(np.arange(_TABULATED_COPIES) + 1 / alleles[:, None]),
    )
