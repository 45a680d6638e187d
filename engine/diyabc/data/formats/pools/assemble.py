"""Turns the reads that any reader of pools has found into a checked, filtered data set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from diyabc import limits
from diyabc.arrays import Bools, Ints
from diyabc.data.formats.pools.errors import count_above_errors
from diyabc.data.genotypes import Genotypes, Inheritance, Sample
from diyabc.data.parsing.assemble import GenotypesBuilder, distinct_names
from diyabc.data.parsing.contigs import contig_inheritance
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.names import clean_name
from diyabc.data.parsing.pool_sizes import PoolSize, pools_of_columns
from diyabc.data.parsing.sites import Sites
from diyabc.data.rare_alleles import least_reads
from diyabc.data.snp_loci import KINDS, SnpLoci
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code

#: The most reads of an allele in one pool. The sum over all pools then fits in 32 bits.
MOST_READS = 1_000_000


def chosen_pools(
    reading: GenotypesBuilder, files: DataFiles, titles: Sequence[str], count: int
) -> dict[int, PoolSize]:
    """Return the pools that the user gave sizes for, by their places among the file's columns."""
    try:
        pools = pools_of_columns(files.pools, titles, count)
    except UserError as error:
        raise reading.error(error.problems[0].message) from None
    if others := [title for place, title in enumerate(titles) if place not in pools]:
        message = f"--pools gives no size for {listing(others)}, whose reads are left out."
        reading.warn(Code.INDIVIDUALS_LEFT_OUT, message)
    return pools


def require_room(reading: GenotypesBuilder, sites: int, pools: int) -> None:
    """Refuse more SNPs, or more pools, than the limits allow."""
    limits.require_at_most(pools, limits.SAMPLES, "pools", reading.path)
    limits.require_at_most(sites, limits.SNPS, "SNPs", reading.path)
    limits.require_at_most(sites * pools, limits.POOL_COUNTS, "SNPs times pools", reading.path)


def finish_pools(
    reading: GenotypesBuilder,
    files: DataFiles,
    pools: Sequence[PoolSize],
    sites: Sites,
    reads: Ints,
    error: float = 0.0,
) -> Genotypes:
    """Filter the sites, and return the data set. `reads` is (sites, pools, 2).

    `error` is the share of wrong reads, if the format shows it.
    """
    if files.populations or files.sequences:
        raise reading.error(
            "pools have no individuals to place or to add loci to. Leave out --populations and "
            "--sequences."
        )
    if not len(reads):
        raise reading.error("the file holds no SNPs.")
    require_room(reading, len(reads), len(pools))
    names = distinct_names([clean_name(pool.name) for pool in pools])
    coverage, kept = reads.sum(axis=2, dtype=np.int32), _autosomal(reading, files, sites)
    # Before our own filters, which may leave too few SNPs to show the file's.
    least = least_reads(reads.sum(axis=1).min(axis=1))
    kept &= _well_covered(reading, files, names, coverage, kept)
    sites, coverage = sites.where(kept), coverage[kept]
    if unread := [name for name, own in zip(names, coverage.T, strict=True) if not own.any()]:
        reading.warn(Code.EMPTY_POPULATION, f"there is no read of {listing(unread)}. Drop it.")
    reading.understood["coverage"] = "a median of " + listing(
        (f"{np.median(own):,.0f} in {name}" for name, own in zip(names, coverage.T, strict=True)), 4
    )
    samples = tuple(
        Sample(name, (name,), reads[kept, n][None].astype(np.int32), np.zeros(1, bool), pool.genes)
        for n, (name, pool) in enumerate(zip(names, pools, strict=True))
    )
    kinds = np.full(len(coverage), KINDS.index(Inheritance.AUTOSOMAL))
    loci = SnpLoci(sites.contigs, sites.contig, sites.position, kinds, sites.names)
    if (name := loci.repeated_name()) is not None:
        raise reading.error(f"the site {name} is there twice. Keep one of its lines.")
    if error:
        reading.understood["errors"] = f"about 1 read in {1 / error:,.0f}, by SNPs' third bases"
    return replace(
        reading.data_set(loci, samples),
        least_count=least,
        read_error=error,
        above_errors=count_above_errors(reads.sum(axis=1)[kept], error) if error else 1,
    )


def _autosomal(reading: GenotypesBuilder, files: DataFiles, sites: Sites) -> Bools:
    """Return which sites lie on autosomes. A pool's copies of any other contig are not known."""
    kept = np.ones(len(sites.contig), bool)
    if not any(sites.contigs):
        return kept
    declared = {name: dict[str, str]() for name in sites.contigs} | {**sites.declared}
    known = contig_inheritance(reading, sites.contigs_of(kept), declared, files.contigs)
    wanted = [known.get(name, Inheritance.AUTOSOMAL) for name in sites.contigs]
    kept = np.array([kind is Inheritance.AUTOSOMAL for kind in wanted])[sites.contig]
    if not kept.all():
        message = (
            f"{counted(int((~kept).sum()), 'site')} on {listing(sites.contigs_of(~kept), 4)} left "
            "out: pools are read only on autosomes, as their names or --contig tell them."
        )
        if not kept.any():
            raise reading.error(f"no SNP is left, with {message}")
        reading.warn(Code.LOCI_LEFT_OUT, message)
    return kept


def _well_covered(
    reading: GenotypesBuilder, files: DataFiles, names: list[str], coverage: Ints, among: Bools
) -> Bools:
    """Return the sites at which every pool's coverage is within the user's bounds."""
    least, most = files.min_coverage, files.max_coverage or 2 * MOST_READS
    within: Bools = (coverage.min(axis=1) >= least) & (coverage.max(axis=1) <= most)
    bounds = [f"at least {least:,}"] * (least > 0) + [f"at most {most:,}"] * bool(
        files.max_coverage
    )
    if not bounds:
        return within
    asked = reading.understood["filters"] = f"{' and '.join(bounds)} reads of each pool"
    if not (within & among).any():
        each = zip(names, np.median(coverage, axis=0), strict=True)
        medians = listing(f"{median:,.0f} in {name}" for name, median in each)
        raise reading.error(
            f"no site has {asked}: the median is {medians}. "
            "Change --min-coverage or --max-coverage."
        )
    if count := int((among & ~within).sum()):
        some = counted(count, "site is", "sites are")
        reading.warn(Code.LOCI_LEFT_OUT, f"{some} left out, for not having {asked}.")
    return within
