"""Judges which records of a VCF or BCF file are biallelic SNPs."""

from array import array
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Bools
from diyabc.data.formats.vcf.calls import AS_POOLS
from diyabc.data.formats.vcf.header import Header, decoded
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.sites import Sites
from diyabc.errors import counted, listing
from diyabc.findings import Code

#: These stand for any allele that was not seen, or (*) for a deletion that spans the site.
_PLACEHOLDERS = {"<*>", "<NON_REF>", "<X>", "*", ".", ""}
#: Bases, and the labels that PLINK and simulators keep in their place.
_ALPHABETS = [set("ACGT"), set("01234"), set("AB")]
_MULTIALLELIC = "with more than two alleles"
_NO_GT = "without called genotypes (GT)"
INVARIANT = "without a variant"
_NO_CHANGE, _OTHER_CHANGE = 0, 1


class Alleles(NamedTuple):
    """What a record's REF and ALT amount to."""

    #: Why the record is left out; empty for a biallelic SNP.
    fault: str
    #: Equal for records that exchange the same two bases. An indel leaves its first base alone.
    change: int
    #: The number by which calls name the SNP's other base, and the number of the last allele.
    variant: int = 0
    last: int = 0


@lru_cache(4096)
def judge_alleles(ref: bytes, alt: bytes) -> Alleles:
    reference, listed = decoded(ref).upper(), decoded(alt).upper().split(",")
    others = [allele for allele in listed if allele not in _PLACEHOLDERS]
    if not others:
        return Alleles(INVARIANT, _OTHER_CHANGE if "*" in listed else _NO_CHANGE)
    swaps = [other for other in others if len(other) == len(reference) and other[0] != "<"]
    if len(others) > 1 or not swaps:
        fault = _MULTIALLELIC if len(others) > 1 else "that are not SNPs"
        return Alleles(fault, _OTHER_CHANGE if swaps else _NO_CHANGE)
    # freebayes pads a SNP with the bases around it.
    pairs = [(n, {*p}) for n, p in enumerate(zip(reference, swaps[0], strict=True)) if p[0] != p[1]]
    if len(pairs) != 1 or not any(pairs[0][1] <= alphabet for alphabet in _ALPHABETS):
        return Alleles("that are not SNPs", _OTHER_CHANGE if pairs else _NO_CHANGE)
    offset, bases = pairs[0]
    change = offset << 16 | ord(min(bases)) << 8 | ord(max(bases))
    return Alleles("", change, listed.index(swaps[0]) + 1, len(listed))


class SiteList:
    """The places of the records read so far, and the reasons for which some are left out."""

    def __init__(self) -> None:
        self.left_out: Counter[str] = Counter()
        #: Whether a SNP was left out because another record changes the same base.
        self.split = False
        self._filters: dict[bytes, None] = {}
        self._contigs: dict[bytes, int] = {}
        self._names: dict[str, int] = {}
        #: The IDs of records at position 0, where PLINK puts all the SNPs that it cannot place.
        self._unplaced: dict[bytes, int] = {}
        #: For each record that changes a base: its contig, position, change, and 1 if it is taken.
        self._rows = array("q")

    def add(
        self, contig: bytes, position: int, name: bytes, alleles: Alleles, failed: bytes, gt: bool
    ) -> bool:
        """Note a record, and say whether its calls are needed. `failed` names its filters."""
        fault = alleles.fault
        if not fault and failed:
            fault, self._filters[failed] = "that failed a filter", None
        elif not fault and not gt:
            fault = _NO_GT
        if fault:
            self.left_out[fault] += 1
        if (index := self._contigs.get(contig)) is None:
            index = self._names.setdefault(decoded(contig), len(self._names))
            self._contigs[contig] = index
        if alleles.change != _NO_CHANGE:
            if not position and name != b".":
                position = -self._unplaced.setdefault(name, len(self._unplaced) + 1)
            self._rows.extend((index, position, alleles.change, not fault))
        return not fault

    def reasons(self) -> str:
        """Return how many sites are left out for each reason, as part of a sentence."""
        filters = f" ({listing(map(decoded, self._filters), 3)})"
        return listing(
            f"{count:,} {reason}{filters if reason.endswith('filter') else ''}"
            for reason, count in (+self.left_out).most_common()
        )

    def report(self, reading: GenotypesBuilder, kept: Bools) -> None:
        """Warn of the sites that are left out, or refuse the file if none is `kept`."""
        count, reasons = self.left_out.total(), self.reasons()
        if not kept.any():
            advice = f" {AS_POOLS}" * (self.left_out[_NO_GT] > 0)
            raise reading.error(
                f"every site is left out: {reasons}.{advice}"
                if count
                else "the file holds no sites."
            )
        if count:
            some = counted(count, "site is", "sites are")
            reading.warn(Code.LOCI_LEFT_OUT, f"{some} left out: {reasons}.")

    def finish(self, header: Header) -> tuple[Sites, Bools]:
        """Return the SNPs, and which of the records whose calls were needed they are.

        A site of three alleles may be split over records, each of which calls the third allele
        the reference. Such a site is left out, and a record that only repeats one is dropped.
        """
        contig, position, change, taken = np.frombuffer(self._rows, np.int64).reshape(-1, 4).T
        order = np.lexsort((-taken, position, contig))
        first = np.ones(len(order), bool)
        first[1:] = (np.diff(contig[order]) != 0) | (np.diff(position[order]) != 0)
        site = np.cumsum(first) - 1
        split = np.isin(site, site[change[order] != change[order[first]][site]])
        needed = taken[order] == 1
        self.split = bool((needed & split).any())
        self.left_out[_MULTIALLELIC] += int((needed & split & first).sum())
        self.left_out["at a repeated position"] += int((needed & ~split & ~first).sum())
        kept = np.zeros(len(order), bool)
        kept[order] = needed & first & ~split
        contig, position, contigs = contig[kept], position[kept], tuple(self._names)
        names: tuple[str, ...] = ()
        if (crowded := np.bincount(contig[position <= 0], minlength=len(contigs)) > 1).any():
            ids = [decoded(name) for name in self._unplaced]
            names = tuple(
                f"{contigs[c]}:{ids[-p - 1] if p < 0 and crowded[c] else max(p, 0)}"
                for c, p in zip(contig.tolist(), position.tolist(), strict=True)
            )
        return Sites(contigs, contig, position.clip(0), names, header.contigs), kept[taken == 1]
