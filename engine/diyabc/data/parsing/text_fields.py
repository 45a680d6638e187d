"""Splits many lines of text into fields and reads their numbers, all at once in arrays."""

from collections.abc import Iterable, Iterator

import numpy as np

from diyabc.arrays import Ints
from diyabc.errors import UserError

#: What `Fields.numbers` gives for text that is no whole number.
NO_NUMBER = -1
_MOST_DIGITS, _LONGEST_LINE = 12, 50_000_000
_NEW_LINE, _SPACE, _HASH, _ZERO = b"\n #0"
#: Spreadsheets part cells with commas or semicolons, and may quote them.
_SEPARATORS = bytes.maketrans(b',;"', b"   ")


class Fields:
    """The fields of a block of lines. Blank lines and comments, which start with #, have none."""

    def __init__(self, text: bytes, first_line: int) -> None:
        self.text = text.translate(_SEPARATORS).replace("\xa0".encode(), b" ") + b"\n"
        self.bytes = np.frombuffer(self.text, np.uint8)
        edges = np.flatnonzero(np.diff(self.bytes > _SPACE, prepend=False))
        starts, ends = edges[::2], edges[1::2]
        last = starts.searchsorted(np.flatnonzero(self.bytes == _NEW_LINE))
        counts = np.diff(last, prepend=0)
        used = counts > 0
        used[used] = self.bytes[starts[(last - counts)[used]]] != _HASH
        #: For each line that has fields: its number in the file, and how many.
        self.lines, self.counts = first_line + np.flatnonzero(used), counts[used]
        kept = np.repeat(used, counts)
        #: Where each field starts and ends, line after line.
        self.starts, self.ends = starts[kept], ends[kept]

    def word(self, start: int, end: int) -> str:
        """Return the start of a field, for a message."""
        return self.text[start : min(end, start + 40)].decode(errors="replace")

    def numbers(self, starts: Ints, ends: Ints) -> Ints:
        """Return the whole number in each of these spans, or `NO_NUMBER`."""
        first, lengths = starts.ravel(), (ends - starts).ravel()
        digits = self.bytes - np.uint8(_ZERO)
        values = digits.take(first).astype(np.int64)
        odd = (values > 9) | (lengths < 1) | (lengths > _MOST_DIGITS)
        longer = np.flatnonzero(lengths > 1)
        for offset in range(1, _MOST_DIGITS):
            digit = digits.take(first[longer] + offset)
            values[longer] = 10 * values[longer] + digit
            odd[longer[digit > 9]] = True
            longer = longer[lengths[longer] > offset + 1]
        values[odd] = NO_NUMBER
        for index in np.flatnonzero(odd & (lengths > 2)).tolist():
            values[index] = _written_otherwise(
                self.text[first[index] : first[index] + lengths[index]]
            )
        return values.reshape(starts.shape)


def _written_otherwise(word: bytes) -> int:
    """Read a whole number as R or a spreadsheet may write it: 1e+05, or 12.0."""
    try:
        number = float(word)
    except ValueError:
        return NO_NUMBER
    return int(number) if 0 <= number < 10**_MOST_DIGITS and number.is_integer() else NO_NUMBER


def whole_lines(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, int]]:
    """Regroup bytes into blocks of whole lines, each with the number of its first line."""
    rest, number = b"", 1
    for chunk in chunks:
        text = rest + chunk
        block, end, rest = (text if b"\n" in text else text.replace(b"\r", b"\n")).rpartition(b"\n")
        if len(rest) > _LONGEST_LINE:
            raise UserError("the file has a line of over 50 MB.")
        if end:
            yield block, number
            number += block.count(b"\n") + 1
    yield rest, number
