"""Judges the calls of a VCF or BCF file: which are trusted, and what genotypes they give."""

from collections import Counter
from collections.abc import Hashable
from typing import Protocol, TypeVar

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import counted, listing
from diyabc.findings import Code

#: What a format needs to know of a record's fields to parse its calls.
Layout = TypeVar("Layout", bound=Hashable)
#: Arrays over this many bytes of calls stay in the processor's cache.
BLOCK = 1 << 18
#: These stand beside the numbers of alleles: a dot, and the second gene of a haploid call.
NO_CALL, ABSENT = -1, -2
#: A depth or a quality that is not given.
UNKNOWN = -1
#: Greater ones count as this.
LARGEST = 10**8
#: The fields of FORMAT that are used.
KEYS = (b"GT", b"DP", b"AD", b"LAD", b"PL", b"LPL", b"GQ", b"FT", b"RD", b"RO", b"AO")
#: A record is of use if it has one of these fields: for individuals, and for pools.
GENOTYPE_KEYS, DEPTH_KEYS = (b"GT",), (b"AD", b"AO")
AS_POOLS = "If the columns are pools, give their sizes with --pools."
POLYPLOID = f"has more than two alleles. Polyploids are not supported. {AS_POOLS}"
TOO_FEW_DEPTHS = "has fewer depths than its site has alleles."


class BadCall(Exception):
    """A call cannot be read. Its arguments are its row, its column and the end of a sentence."""


class Calls(Protocol):
    """The calls of some records that have the same fields. Arrays are (records, individuals)."""

    def has(self, key: bytes) -> bool:
        """Say whether the records have this field."""

    def genes(self) -> tuple[Ints, Ints]:
        """Return the numbers of each call's first and second alleles, or raise `BadCall`."""

    def totals(self, key: bytes, wanted: Bools) -> Ints:
        """Return the sum of a field's numbers, rounded down, for each call that is wanted."""

    def nth(self, key: bytes, index: Ints) -> Ints:
        """Return each call's number at `index` in a field, or UNKNOWN. `index` is a column."""

    def failed(self) -> Bools:
        """Return which calls name a filter in FT."""


def allele_depths(calls: Calls, variant: Ints) -> Ints:
    """Return each call's reads of the reference and of the variant, as (records, columns, 2)."""
    first = np.zeros_like(variant)
    # VarScan's AD, and freebayes' AO, leave the reference to another field.
    for reference, others in ((b"RD", b"AD"), (b"RO", b"AO")):
        if calls.has(reference) and calls.has(others):
            return np.dstack([calls.nth(reference, first), calls.nth(others, variant - 1)])
    if not calls.has(b"AD"):
        raise BadCall(0, 0, "has AO without RO, so the reads of its reference are not known.")
    return np.dstack([calls.nth(b"AD", first), calls.nth(b"AD", variant)])


def text_total(field: bytes) -> int:
    """Return the total of a field whose numbers are written in any way, such as 1e+02."""
    try:
        total = sum(float(number) for number in field.split(b",") if number != b".")
    except ValueError:
        return UNKNOWN
    return int(min(total, LARGEST)) if total >= 0 else UNKNOWN


class CallJudge:
    """Turns calls into genotypes, and counts those that it makes missing."""

    def __init__(self, files: DataFiles) -> None:
        self._depth, self._quality = files.min_depth, files.min_quality
        self._dropped: Counter[str] = Counter()
        self._untested: Counter[str] = Counter()
        self._trusted = 0

    def genotypes(self, calls: Calls, variant: Ints, last: Ints) -> Ints:
        """Return a byte for each call, with the codes of its two alleles in its two halves.

        `variant` and `last` are columns, with the values of `Alleles` for each record.
        """
        first, second = calls.genes()
        highest = np.maximum(first, second)
        if (beyond := highest > last).any():
            row, column = np.argwhere(beyond)[0]
            raise BadCall(
                row,
                column,
                f"names allele {highest[row, column]}, but ALT lists only {last[row, 0]}. Was an "
                "allele taken out of ALT without changing the calls?",
            )
        typed = highest >= 0
        if last.max() > 1:
            other = ((first > 0) & (first != variant)) | ((second > 0) & (second != variant))
            self._drop(typed, other, "with * or a symbolic allele")
        self._filter(calls, typed)
        self._trusted += int(np.count_nonzero(typed))
        one, two = (
            (gene >= 0).view(np.uint8) + (gene > 0).view(np.uint8) for gene in (first, second)
        )
        # A missing gene of two comes first, unlike the gap after a single gene.
        low, high = np.minimum(one, two), np.maximum(one, two)
        packed: Ints = np.where(second == ABSENT, one, low | high << 4) * typed
        return packed

    def reference_calls(self, calls: Calls) -> Bools:
        """Return which calls of records without a variant would be trusted at a SNP."""
        first, second = calls.genes()
        typed: Bools = (first == 0) & ((second == 0) | (second == ABSENT))
        self._filter(calls, typed)
        return typed

    def _filter(self, calls: Calls, typed: Bools) -> None:
        if calls.has(b"FT"):
            self._drop(typed, calls.failed(), "that failed their filter (FT)")
        depth = self._totals(calls, (b"DP", b"AD", b"LAD"), typed)
        # Without depths, bcftools shows that there were no reads by equal likelihoods.
        flat = self._totals(calls, (b"PL", b"LPL"), typed & (depth == UNKNOWN)) == 0
        self._drop(typed, (depth == 0) | flat, "without reads")
        if self._depth:
            self._require(typed, depth, self._depth, "depth (DP or AD)")
        if self._quality:
            self._require(
                typed, self._totals(calls, (b"GQ",), typed), self._quality, "quality (GQ)"
            )

    @staticmethod
    def _totals(calls: Calls, keys: tuple[bytes, ...], wanted: Bools) -> Ints:
        """Return for each wanted call the total of the first of these fields that it has."""
        totals = np.full(wanted.shape, UNKNOWN, np.int32)
        for key in filter(calls.has, keys):
            if (wanted := wanted & (totals == UNKNOWN)).any():
                totals[wanted] = calls.totals(key, wanted)
        return totals

    def _require(self, typed: Bools, values: Ints, least: int, what: str) -> None:
        self._drop(typed, (values < least) & (values != UNKNOWN), f"with a {what} under {least}")
        self._untested[what] += int(np.count_nonzero(typed & (values == UNKNOWN)))

    def _drop(self, typed: Bools, bad: Bools, reason: str) -> None:
        self._dropped[reason] += int(np.count_nonzero(typed & bad))
        typed &= ~bad

    def report(self, reading: GenotypesBuilder) -> None:
        """Tell the user what was done to the calls. Refuse a file in which none is left."""
        reasons = listing(f"{n:,} {reason}" for reason, n in (+self._dropped).most_common())
        if not self._trusted:
            raise reading.error(f"every call is missing{f': {reasons}' if reasons else ''}.")
        if reasons:
            some = counted(self._dropped.total(), "call counts", "calls count")
            reading.warn(Code.CALLS_LEFT_OUT, f"{some} as missing: {reasons}.")
            reading.corrected("calls", f"{some} as missing: {reasons}")
        for what, count in (+self._untested).items():
            reading.warn(
                Code.CALLS_NOT_FILTERED,
                f"{counted(count, 'call gives', 'calls give')} no {what}, and so cannot be held "
                f"to --min-{what.split()[0]}. Such calls are kept.",
            )
        least = {"depth": self._depth, "quality": self._quality}
        if asked := [f"{what} at least {value}" for what, value in least.items() if value]:
            reading.understood["filters"] = ", ".join(asked)
