"""Chooses which of a file's SNPs a project uses."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.derived import derived
from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.data.snp_loci import KINDS, SnpLoci
from diyabc.errors import UserError, listing
from diyabc.model.panel import Panel, outsiders
from diyabc.statistics.flatten import sample_snp_counts

_REASONS = (
    "",
    "",
    "dropped",
    "monomorphic",
    "below the MAF",
    "below the MAC",
    "not varying in the panel",
    "near another",
    "not asked for",
)
_NO_SNP, _USED, _DROPPED, _MONOMORPHIC, _RARE, _FEW_COPIES, _UNSEEN, _NEAR, _SPARE = range(9)


@dataclass(frozen=True)
class SnpFilter:
    """The filters that choose which of a file's SNPs are used."""

    maf: float = 0.0
    #: Keep one site in each window of so many bases: None for no thinning, 0 for whole contigs.
    window: int | None = None
    #: The first of the sites that are left to use, counted from 1.
    start: int = 1
    #: How many to use of each kind of inheritance, or of any (None). All if this is empty.
    counts: tuple[tuple[Inheritance | None, int], ...] = ()
    #: Their names, sorted.
    dropped: tuple[str, ...] = ()
    #: The least minor allele count.
    mac: int = 1
    panel: Panel = ()

    def least_copies(self, genes: Ints) -> Ints:
        """Return the fewest minor-allele copies with which loci of so many genes pass."""
        least: Ints = np.maximum(np.ceil(self.maf * genes - 1e-9), self.mac).astype(np.int64)
        return least


@dataclass(frozen=True, eq=False)
class SnpChoice:
    """Which SNPs of a data set are in use, and why each other one is not."""

    #: For each locus, an index into `_REASONS`.
    fates: Ints

    @cached_property
    def used(self) -> Ints:
        """The places of the SNPs in use."""
        return np.flatnonzero(self.fates == _USED)

    @property
    def thinned(self) -> Ints:
        """The places of the SNPs that were left out for lying near another."""
        return np.flatnonzero(self.fates == _NEAR)

    @cached_property
    def passing(self) -> int:
        """How many SNPs pass the filters that simulations share, whether in use or not."""
        return int(np.isin(self.fates, (_USED, _DROPPED, _NEAR, _SPARE)).sum())

    def reason(self, locus: int) -> str:
        """Say why the SNP at a place is left out, or nothing if it is in use."""
        return _REASONS[int(self.fates[locus])]

    @cached_property
    def left_out(self) -> str:
        """How many SNPs are left out for each reason, as in '12 monomorphic, 3 dropped'."""
        masks = ((fate, self.fates == fate) for fate in range(_DROPPED, len(_REASONS)))
        found = sorted((-np.count_nonzero(mask), mask.argmax(), fate) for fate, mask in masks)
        return listing(f"{-count:,} {_REASONS[fate]}" for count, _, fate in found if count)


@lru_cache(2)
def select_snps(data: Genotypes, selection: SnpFilter) -> SnpChoice:
    """Apply the filters. Raises `UserError` if fewer SNPs pass than are asked for."""
    choice = SnpChoice(derived(_fates, data, selection))
    passing = len(choice.used) + np.count_nonzero(choice.fates == _SPARE)
    if 0 < passing < selection.start:
        raise UserError(
            f"'start' is {selection.start:,}, but only {passing:,} SNPs pass. Lower it."
        )
    for kind, wanted in selection.counts or [(None, 1)]:
        if (have := len(_of_kind(data.locus_table, choice.used, kind))) < wanted:
            raise UserError(
                f"{wanted:,} {f'{kind} ' if kind else ''}SNPs are asked for, but only {have:,} pass"
                f"{f' from number {selection.start:,} on' if selection.start > 1 else ''}"
                f" ({choice.left_out or 'the file has no more'}). Ask for fewer."
            )
    return choice


@lru_cache(2)
def surveyed_sites(data: Genotypes) -> int:
    """Count the bases at which a file has calls, or return 0 if it lacks the invariant ones."""
    if not data.invariant_sites:
        return 0
    genes = derived(_genes_and_minor_copies, data.only(Marker.SNP))[0]
    return data.invariant_sites + int(np.count_nonzero(genes))


def _fates(data: Genotypes, selection: SnpFilter) -> Ints:
    loci = data.locus_table
    genes, minor = derived(_genes_and_minor_copies, data.only(Marker.SNP))
    fates = np.full(len(loci), _NO_SNP, np.int8)
    failing = np.select([minor == 0, minor < selection.mac], [_MONOMORPHIC, _FEW_COPIES], _RARE)
    fates[loci.is_snp] = np.where(minor >= selection.least_copies(genes), _SPARE, failing)
    if selection.panel and not outsiders(selection.panel):
        snps = data.only(Marker.SNP)
        members = tuple(snps.samples[part.sample - 1] for part in selection.panel)
        fixed = _genes_and_minor_copies(replace(snps, samples=members))[1] == 0
        places = np.flatnonzero(loci.is_snp)[fixed]
        fates[places[fates[places] == _SPARE]] = _UNSEEN
    dropped = data.places([name for name in selection.dropped if name in data.index])
    fates[dropped[loci.is_snp[dropped]]] = _DROPPED
    if selection.window is not None:
        fates[_later_in_window(loci, np.flatnonzero(fates == _SPARE), selection.window)] = _NEAR
    passing = np.flatnonzero(fates == _SPARE)[selection.start - 1 :]
    for kind, wanted in selection.counts or [(None, len(passing))]:
        fates[_of_kind(loci, passing, kind)[:wanted]] = _USED
    return fates


def _genes_and_minor_copies(data: Genotypes) -> Ints:
    """Count each SNP's genotyped genes and the copies of its rarer allele, over all samples."""
    counts = np.zeros((2, len(data.loci)), np.int32)
    for sample in data.samples:
        counts += sample_snp_counts(sample)
    counts[1] = np.minimum(counts[1], counts[0] - counts[1])
    return counts.astype(np.min_scalar_type(counts.max()))


def _later_in_window(loci: SnpLoci, places: Ints, window: int) -> Ints:
    """Return those of the places that share a window with an earlier one."""
    contig = loci.contig[places]
    stretch = (loci.position[places] - 1) // window if window else np.zeros_like(contig)
    order = np.lexsort((stretch, contig))
    later: Ints = places[order[1:]][(np.diff(contig[order]) == 0) & (np.diff(stretch[order]) == 0)]
    return later


def _of_kind(loci: SnpLoci, places: Ints, kind: Inheritance | None) -> Ints:
    return places if kind is None else places[loci.kinds[places] == KINDS.index(kind)]
