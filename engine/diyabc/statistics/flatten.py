"""Lays a data set and its columns out as the kernels want them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.statistics.catalogue import Column
from diyabc.statistics.layout import AlleleTable, Columns, Sampling, Slot, Total

_TABULATED_ALLELES, _TABULATED_COPIES = 48, 256


def flatten_genes(data: Genotypes) -> Ints:
    """The alleles of all genotyped genes, in the order that `Sampling` describes."""
    alleles = np.concatenate([sample.alleles for sample in data.samples])
    genes: Ints = alleles.ravel()[_gene_order(data)].astype(np.uint16)
    return genes


def unflatten_genes(data: Genotypes, genes: Ints) -> Genotypes:
    """The same individuals, typed at the same loci, with these alleles."""
    sizes = [len(sample.individuals) for sample in data.samples]
    alleles = np.full((sum(sizes), len(data.loci), 2), MISSING, np.int16)
    alleles.ravel()[_gene_order(data)] = genes
    parts = zip(data.samples, np.split(alleles, np.cumsum(sizes)[:-1]), strict=True)
    return replace(data, samples=tuple(replace(sample, alleles=part) for sample, part in parts))


def _gene_order(data: Genotypes) -> Ints:
    """Where each genotyped gene lies among all samples' alleles laid end to end."""
    typed = np.concatenate([sample.alleles != MISSING for sample in data.samples])
    sample = np.repeat(np.arange(len(data.samples)), [len(s.individuals) for s in data.samples])
    individual, locus, _ = np.nonzero(typed)
    haploid = ~typed[individual, locus, 1]
    key = (locus * len(data.samples) + sample[individual]) * 2 + haploid
    return np.flatnonzero(typed)[np.argsort(key, kind="stable")]


def flatten_sampling(
    data: Genotypes, motifs: Sequence[int], group_sizes: Sequence[int]
) -> Sampling:
    typed = [(sample.alleles != MISSING).sum(axis=2) for sample in data.samples]
    genes = np.stack([counts.sum(axis=0) for counts in typed], axis=1)
    ends = np.cumsum(genes).reshape(genes.shape)
    return Sampling(
        first_gene=np.column_stack([ends - genes, ends[:, -1]]).astype(np.uint32, order="C"),
        diploids=np.stack([(t == 2).sum(axis=0) for t in typed], axis=1).astype(np.uint32),
        individuals=np.array([len(s.individuals) for s in data.samples], np.uint32),
        motif=np.array(motifs, np.uint32),
        first_locus=np.cumsum([0, *group_sizes]).astype(np.uint32),
    )


def flatten_columns(columns: Sequence[Column], samples: int) -> Columns:
    chosen = np.full((len(columns), 4), samples, np.uint32)
    for row, column in zip(chosen, columns, strict=True):
        row[: len(column.samples)] = np.array(column.samples) - 1
    return Columns(
        kernel=np.array([column.statistic.kernel for column in columns], np.int64),
        group=np.array([column.group - 1 for column in columns], np.uint32),
        samples=chosen,
    )


def new_allele_table(sampling: Sampling, largest_allele: int) -> AlleleTable:
    """Room to count any data set with this sampling."""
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
