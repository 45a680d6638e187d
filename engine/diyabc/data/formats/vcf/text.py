"""Parses the calls of many lines of a VCF file at once, as one array of bytes."""

import re
from functools import cached_property

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.formats.vcf.calls import (
    ABSENT,
    NO_CALL,
    POLYPLOID,
    TOO_FEW_DEPTHS,
    UNKNOWN,
    BadCall,
    text_total,
)
from diyabc.data.formats.vcf.header import decoded

_TAB, _COLON, _COMMA, _DOT, _ZERO, _SLASH, _BAR = b"\t:,.0/|"
_PASS = int.from_bytes(b"PASS", "little")
_GT = re.compile(r"[/|]?([1-9]\d{1,3}|[\d.])([/|]([1-9]\d{1,3}|[\d.]))*", re.ASCII)


class TextCalls:
    """The calls of lines that share a FORMAT, whose fields are `keys`."""

    def __init__(self, keys: tuple[bytes, ...], lines: list[bytes], columns: Ints) -> None:
        # The colons let a few bytes be read past the last call.
        self._text = b"\t".join([b"", *lines, b"::::"]).replace(b'"', b"").replace(b" ", b"")
        self._bytes = np.frombuffer(self._text, np.uint8)
        #: The four bytes from each place on.
        self._words: Ints = np.ndarray(len(self._text) - 3, "<u4", self._text, strides=(1,))
        self._keys, self._lines, self._columns = keys, len(lines), columns

    def has(self, key: bytes) -> bool:
        return key in self._keys

    def genes(self) -> tuple[Ints, Ints]:
        start = self._starts(b"GT")
        lead = self._bytes.take(start)
        if (phased := (lead == _SLASH) | (lead == _BAR)).any():
            start = start + phased
        one, mark, two, after = (self._bytes[n:].take(start) for n in range(4))
        haploid = _ends_field(mark)
        diploid = ((mark == _SLASH) | (mark == _BAR)) & _is_allele(two) & _ends_field(after)
        first, second = (np.maximum(c.astype(np.int16) - _ZERO, NO_CALL) for c in (one, two))
        second[haploid] = ABSENT
        empty = _ends_field(lead)
        first[empty] = second[empty] = NO_CALL
        if (odd := ~(empty | (_is_allele(one) & (haploid | diploid)))).any():
            for row, column in np.argwhere(odd):
                text = decoded(self._field_at(start[row, column] - phased[row, column]))
                first[row, column], second[row, column] = _odd_genes(text, row, column)
        return first, second

    def totals(self, key: bytes, wanted: Bools) -> Ints:
        start = self._starts(key)[wanted]
        totals = np.full(len(start), UNKNOWN, np.int32)
        todo, place = np.arange(len(start)), start
        # All the fields are read together, a number at a time.
        while len(todo):
            number, place, byte = self._numbers(place)
            known = number != UNKNOWN
            totals[todo] = np.where(known, np.maximum(totals[todo], 0) + number, totals[todo])
            more = byte == _COMMA
            for index in todo[~(more | _ends_field(byte))]:
                totals[index] = text_total(self._field_at(start[index]))
            todo, place = todo[more], place[more] + 1
        return totals

    def nth(self, key: bytes, index: Ints) -> Ints:
        start = self._starts(key)
        found, wanted = np.full(start.size, UNKNOWN, np.int32), np.repeat(index, start.shape[1])
        todo, place, step = np.arange(start.size), start.ravel(), 0
        while len(todo):
            number, place, byte = self._numbers(place)
            more, here = byte == _COMMA, wanted[todo] == step
            if (odd := todo[~(more | _ends_field(byte))]).size:
                text = decoded(self._field_at(start.flat[odd[0]]))
                cause = f"has '{text[:40]}', where counts of reads should be."
                raise BadCall(*divmod(odd[0], start.shape[1]), cause)
            if (short := todo[~more & ~here & (number > 0)]).size:
                raise BadCall(*divmod(short[0], start.shape[1]), TOO_FEW_DEPTHS)
            found[todo[here]] = number[here]
            todo, place, step = todo[more & ~here], place[more & ~here] + 1, step + 1
        return found.reshape(start.shape)

    def failed(self) -> Bools:
        start = self._starts(b"FT")
        lead = self._bytes.take(start)
        passed = (self._words[start] == _PASS) & _ends_field(
            self._bytes.take(start + 4, mode="clip")
        )
        failed: Bools = ~(passed | (lead == _DOT) | _ends_field(lead))
        return failed

    def _numbers(self, place: Ints) -> tuple[Ints, Ints, Ints]:
        """Return the whole part of the number at each place, where it ends, and the byte there."""
        number, length, place = self._digits(place)
        number[length == 0] = UNKNOWN
        if (dotted := np.flatnonzero(self._bytes.take(place) == _DOT)).size:
            place[dotted] = self._digits(place[dotted] + 1)[2]
        return number, place, self._bytes.take(place)

    def _digits(self, place: Ints) -> tuple[Ints, Ints, Ints]:
        """Return the value of up to seven digits at each place, their count, and their end."""
        number, length = np.zeros(len(place), np.int32), np.zeros(len(place), np.uint8)
        going = np.ones(len(place), bool)
        for offset in range(7):
            digit = self._bytes[offset:].take(place, mode="clip") - np.uint8(_ZERO)
            going &= digit < 10
            if not going.any():
                break
            number += going * (9 * number + digit)
            length += going
        return number, length, place + length

    def _field_at(self, start: int) -> bytes:
        return self._text[start : self._text.find(b"\t", start)].partition(b":")[0]

    def _starts(self, key: bytes) -> Ints:
        """Return where a field starts in each call. One that is dropped is an empty field."""
        if len(self._keys) == 1:  # there are no colons to find
            return self._of_wanted(np.flatnonzero(self._bytes == _TAB)[:-1]) + 1
        marks, first, count = self._fields
        index = self._keys.index(key)
        starts = marks.take(first + index, mode="clip") + 1
        starts[count <= index] = 0
        return starts

    @cached_property
    def _fields(self) -> tuple[Ints, Ints, Ints]:
        """The places of all tabs and colons; for each call, its first such mark and their count."""
        marks = np.flatnonzero(_ends_field(self._bytes))
        tabs = np.flatnonzero(self._bytes.take(marks) == _TAB)
        return marks, self._of_wanted(tabs[:-1]), self._of_wanted(np.diff(tabs))

    def _of_wanted(self, values: Ints) -> Ints:
        return values.reshape(self._lines, -1).take(self._columns, axis=1)


def _ends_field(byte: Ints) -> Bools:
    ends: Bools = (byte == _TAB) | (byte == _COLON)
    return ends


def _is_allele(byte: Ints) -> Bools:
    found: Bools = (byte - np.uint8(_ZERO) < 10) | (byte == _DOT)
    return found


def _odd_genes(text: str, row: int, column: int) -> tuple[int, int]:
    """Return the alleles of a call that is not one or two single characters."""
    if not _GT.fullmatch(text):
        raise BadCall(row, column, f"is '{text[:40]}', where a genotype such as 0/1 should be.")
    genes = [NO_CALL if gene == "." else int(gene) for gene in re.findall(r"[^/|]+", text)]
    if len(genes) > 2 and max(genes) != NO_CALL:
        raise BadCall(row, column, f"({text[:40]}) {POLYPLOID}")
    return genes[0], genes[1] if genes[1:] else ABSENT
