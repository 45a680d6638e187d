"""A group of SNPs: which of a file's sites it uses, and how they are simulated."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any, ClassVar

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.errors import UserError, listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.groups import Group
from diyabc.statistics.flatten import snp_counts

#: SNPs so many bases apart count as close, and this share of close ones as many.
_CLOSE, _MANY_CLOSE = 1000, 0.2
#: The window of thinning that is proposed for long contigs.
_WINDOW = 100_000
#: Linkage is judged from so many SNPs, as a project is read again after each edit.
_LINKAGE_SAMPLE = 10_000


class Genealogies(StrEnum):
    """How the genealogies that carry SNPs are sampled."""

    #: Every genealogy gets one mutation.
    HUDSON = "hudson"
    #: Genealogies are chosen in proportion to their length, as under a low mutation rate.
    WEIGHTED = "weighted"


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
    dropped: frozenset[str] = frozenset()


@dataclass(frozen=True)
class SnpGroup(Group):
    marker: ClassVar = Marker.SNP

    selection: SnpFilter
    genealogies: Genealogies

    @property
    def description(self) -> str:
        method = (
            "Hudson's method" if self.genealogies is Genealogies.HUDSON else "weighted by length"
        )
        return f"SNPs, {method}" + (f", MAF {self.selection.maf:g}" if self.selection.maf else "")

    def bias(self, data: Genotypes) -> Finding | None:
        """Warn if Hudson's method is in use. Loci that share a genealogy are never weighted."""
        if self.genealogies is Genealogies.WEIGHTED or all(
            data.loci[data.index[name]].inheritance.is_linked for name in self.loci
        ):
            return None
        return warning(
            Code.HUDSON_SNPS,
            "SNPs are simulated by Hudson's method, as in DIYABC. It gives too many rare alleles, "
            "so real data seem to show a decline in size. Use weighted genealogies.",
            fix=f"groups.{self.number}.genealogies=weighted",
        )

    def linkage(self, data: Genotypes) -> Finding | None:
        """Warn if many of the SNPs lie so close together that they share a genealogy.

        `data` holds only the group's loci.
        """
        places = sorted(
            (each.contig, each.position)
            for each in islice(data.loci, _LINKAGE_SAMPLE)
            if each.contig and each.position and not each.inheritance.is_linked
        )
        close = sum(a[0] == b[0] and b[1] - a[1] <= _CLOSE for a, b in pairwise(places))
        if close < 5 or close < _MANY_CLOSE * len(places):
            return None
        on_tags = max(position for _, position in places) <= _WINDOW
        return warning(
            Code.LINKED_SNPS,
            f"{close / len(places):.0%} of the SNPs lie within {_CLOSE:,} bases of the one before. "
            "They are counted as independent, so intervals will be too narrow and choices too "
            f"sure. Keep one for each {'tag or contig' if on_tags else f'{_WINDOW:,} bases'}.",
            fix=f"groups.{self.number}.thin={'contig' if on_tags else _WINDOW}",
        )

    def fingerprint(self) -> dict[str, Any]:
        return {"maf": self.selection.maf, "genealogies": self.genealogies, "loci": len(self.loci)}


def least_copies(genes: Ints, maf: float) -> Ints:
    """Return the fewest minor-allele copies with which a locus of so many genes passes `maf`."""
    least: Ints = np.maximum(np.ceil(maf * genes - 1e-9), 1).astype(np.int64)
    return least


@lru_cache(2)
def select_snps(data: Genotypes, selection: SnpFilter) -> tuple[tuple[str, ...], dict[str, str]]:
    """Return the names of the SNPs in use, and for each other one why it is not."""
    genes, copies = (counts.sum(axis=0) for counts in snp_counts(data.only(Marker.SNP)))
    minor = np.minimum(copies, genes - copies)
    passing = (minor >= least_copies(genes, selection.maf)).tolist()
    left, windows, found = dict(selection.counts), set(), Counter[Inheritance | None]()
    used, reasons = [], {}
    for locus, passes, varies in zip(
        data.only(Marker.SNP).loci, passing, minor.tolist(), strict=True
    ):
        window = (locus.contig, selection.window and (locus.position - 1) // selection.window)
        kind = None if None in left else locus.inheritance
        if locus.name in selection.dropped:
            reasons[locus.name] = "dropped"
        elif not passes:
            reasons[locus.name] = "below the MAF" if varies else "monomorphic"
        elif selection.window is not None and window in windows:
            reasons[locus.name] = "near another"
        else:
            windows.add(window)
            found[locus.inheritance] += 1
            if found.total() >= selection.start and (not left or left.get(kind, 0)):
                used.append(locus.name)
                left |= {kind: left[kind] - 1} if left else {}
            else:
                reasons[locus.name] = "not asked for"
    if 0 < found.total() < selection.start:
        raise UserError(
            f"'start' is {selection.start:,}, but only {found.total():,} SNPs pass. Lower it."
        )
    for kind, wanted in selection.counts or [(None, 1)]:
        if not used or left.get(kind):
            have = wanted - left.get(kind, wanted)
            raise UserError(
                f"{wanted:,} {f'{kind} ' if kind else ''}SNPs are asked for, but only {have:,} pass"
                f"{f' from number {selection.start:,} on' if selection.start > 1 else ''}"
                f" ({left_out(reasons) or 'the file has no more'}). Ask for fewer."
            )
    return tuple(used), reasons


def left_out(reasons: dict[str, str]) -> str:
    """Say how many SNPs are left out for each reason, as in '12 monomorphic, 3 dropped'."""
    return listing(
        f"{count:,} {reason}" for reason, count in Counter(reasons.values()).most_common()
    )
