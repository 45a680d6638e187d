"""Reads and writes DIYABC's `reftable.bin`. docs/diyabc.md describes its layout."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from diyabc import limits
from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.progress import Monitor
from diyabc.table.scenario_table import ScenarioTable

_BLOCK_WORDS = 1 << 23


class UnfitTable(UserError):
    """The table is damaged, or is not the one that the header describes."""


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
        return UnfitTable(
            f"this table cannot be imported: {cause}. To have it, restore the header that it was "
            "simulated with, and import again.",
            self.path,
        )

    def blocks(self) -> Iterator[list[Floats]]:
        """Yield blocks of rows, with an array for each scenario: parameters, then statistics."""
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


def statistics_in(path: Path) -> int | None:
    """Return how many statistics a table says it has, or None if there is no such table."""
    head = np.fromfile(path, "<i4", 3 + 2 * limits.SCENARIOS).tolist() if path.is_file() else []
    last = 2 + 2 * head[1] if len(head) > 1 else 0
    return head[last] if 2 < last < len(head) else None


def write_reftable(
    path: Path,
    tables: Sequence[ScenarioTable],
    columns: Sequence[Sequence[str]],
    statistics: Sequence[str],
    monitor: Monitor,
) -> int:
    """Write the tables, each with its parameters in the order of `columns`, and return the rows.

    DIYABC analyses the first rows of a table as if scenarios had been drawn by their weights.
    So they are written in turn, and rows beyond those weights are left out.
    """
    scale = min(table.rows / table.scenario.weight for table in tables)
    counts = [min(int(scale * table.scenario.weight) + 1, table.rows) for table in tables]
    widths = [1 + len(table.parameters) + len(statistics) for table in tables]
    total, parameters = sum(counts), [len(table.parameters) for table in tables]
    head = [total, len(tables), *counts, *parameters, len(statistics)]
    rounds = 1 + total * max(widths) // (_BLOCK_WORDS // 4)
    monitor.begin("Writing the table", total)
    with path.open("wb") as file:
        file.write(np.array(head, "<i4").tobytes())
        for turn in range(rounds):
            parts = [range(n * turn // rounds, n * (turn + 1) // rounds) for n in counts]
            words = np.zeros((sum(map(len, parts)), max(widths)), "<f4")
            scenario = np.repeat(np.arange(len(tables)), list(map(len, parts)))
            words.view("<i4")[:, 0] = scenario + 1
            for index, (table, part) in enumerate(zip(tables, parts, strict=True)):
                if part:
                    drawn = table.take("parameters", columns[index], part)
                    summaries = table.take("statistics", statistics, part)
                    words[scenario == index, 1 : widths[index]] = np.hstack([drawn, summaries])
            places = [(np.array(part) + 0.5) / n for part, n in zip(parts, counts, strict=True)]
            order = np.argsort(np.concatenate(places), kind="stable")
            used = np.arange(max(widths)) < np.array(widths)[scenario[order], None]
            file.write(words[order][used].tobytes())
            monitor.step(len(words))
    return total
