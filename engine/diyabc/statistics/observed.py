"""The statistics of a data set in memory. numba is imported only when they are needed."""

from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import ANY_BASE, Genotypes
from diyabc.statistics.flatten import (
    flatten_genes,
    new_allele_table,
    new_sequence_table,
    new_snp_table,
    pool_sizes,
    snp_counts,
    snp_genotype_counts,
)
from diyabc.statistics.layout import Columns, Sampling, SnpColumns, SnpKernel

#: A stop flag that nothing sets.
NEVER_STOP = np.zeros(1, np.int64)


def of_microsatellites(data: Genotypes, sampling: Sampling, columns: Columns) -> Floats:
    """Compute the statistics of a data set of microsatellites, one value for each column."""
    from diyabc.statistics.microsatellites import summarise

    genes, values = flatten_genes(data), np.zeros(len(columns.kernel))
    summarise(
        sampling,
        columns,
        genes,
        new_allele_table(sampling, int(genes.max(initial=0))),
        values,
        NEVER_STOP,
    )
    return values


def of_sequences(data: Genotypes, sampling: Sampling, columns: Columns) -> Floats:
    """Compute the statistics of a data set of DNA sequences, one value for each column."""
    from diyabc.statistics.sequences import add_locus, finish_sequences

    varying: Sequence[Ints] = [
        _varying_sites(locus.haplotypes) for locus in data.loci if locus.haplotypes is not None
    ]
    haplotypes, sites = np.max([each.shape for each in varying], axis=0)
    table = new_sequence_table(sampling, len(columns.kernel), haplotypes, sites)
    genes, values = flatten_genes(data).astype(np.uint32) - 1, np.zeros(len(columns.kernel))
    for locus, bases in enumerate(varying):
        add_locus(sampling, columns, genes, locus, bases, bases.shape[1], table, NEVER_STOP)
    finish_sequences(sampling, columns, table, values, NEVER_STOP)
    return values


def _varying_sites(haplotypes: Ints) -> Ints:
    kinds = sum((haplotypes == base).any(axis=0).astype(int) for base in range(ANY_BASE))
    return np.ascontiguousarray(haplotypes[:, np.greater(kinds, 1)])


def of_snps(data: Genotypes, columns: SnpColumns, density: float = 1.0) -> Floats:
    """Compute the statistics of a data set of SNPs, one value for each column."""
    from diyabc.statistics.snps import summarise_snps

    genes, copies = snp_counts(data)
    table = new_snp_table(columns, genes.astype(float), np.zeros(genes.shape), pool_sizes(data))
    np.divide(copies, np.maximum(genes, 1), out=table.p)
    table.density[0] = density
    if SnpKernel.FIS in columns.kernel:
        table.diploids[:], table.heterozygotes[:] = snp_genotype_counts(data)
    values = np.zeros(len(columns.task))
    summarise_snps(columns, table, values, NEVER_STOP)
    return values
