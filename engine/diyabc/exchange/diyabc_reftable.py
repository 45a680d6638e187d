"""Reads DIYABC's `reftable.bin`. docs/diyabc.md describes its layout."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError

_BLOCK_WORDS = 1 << 23


class Reftable:
    def __init__(self, path: Path, parameters: Sequence[int], statistics: int) -> None:
        """Open a table whose scenarios should have these numbers of parameters."""
        self.path, scenarios = path, len(parameters)
        self._head = 3 + 2 * scenarios
        head = np.fromfile(path, "<i4", self._head).tolist()
        if len(head) < self._head:
            raise self.error("it is too short to be a table")
        for what, found, expected in (
            ("scenarios", head[1], scenarios),
            ("statistics", head[-1], statistics),
            ("parameters in its scenarios", head[2 + scenarios : -1], list(parameters)),
        ):
            if found != expected:
                raise self.error(f"it has {found} {what}, and the header describes {expected}")
        #: The rows that it says it has. A run that was killed leaves fewer.
        self.declared: int = head[0]
        self._widths = [1 + count + statistics for count in parameters]

    def error(self, cause: str) -> UserError:
        return UserError(
            f"this table cannot be imported: {cause}. Restore the header that it was simulated "
            "with, or import without the table (--no-table).",
            self.path,
        )

    def blocks(self) -> Iterator[list[Floats]]:
        """For each scenario some more of its rows: parameters, then statistics."""
        offset, rows = self._head, 0
        while rows < self.declared:
            words = np.fromfile(self.path, "<i4", _BLOCK_WORDS, offset=4 * offset)
            starts: list[list[int]] = [[] for _ in self._widths]
            position = 0
            while position < len(words) and rows < self.declared:
                scenario = words.item(position) - 1
                if not 0 <= scenario < len(starts):
                    raise self.error(f"row {rows + 1:,} is of scenario {scenario + 1}")
                if position + self._widths[scenario] > len(words):
                    break
                starts[scenario].append(position)
                position, rows = position + self._widths[scenario], rows + 1
            if position == 0:
                return
            offset += position
            yield [
                words.view("<f4")[np.array(first, np.int32)[:, None] + np.arange(1, width)]
                for first, width in zip(starts, self._widths, strict=True)
            ]
