"""Finds the rows nearest to a data set, streaming a table of any size."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Bools, Floats, Ints
from diyabc.errors import UserError
from diyabc.inference.moments import table_moments
from diyabc.progress import Monitor
from diyabc.table.scenario_table import ScenarioTable
from diyabc.table.shards import Part

# The search ranks rows in single precision. This many extra rows are kept and ranked exactly.
_MARGIN = 32


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The rows nearest to a data set, nearest first."""

    #: The position of each row, counted through all the tables of the search.
    rows: Ints
    #: Which of those tables it is from.
    scenario: Ints
    distance: Floats
    #: Its scaled statistics minus those of the data set: (rows, statistics).
    differences: Floats
    #: Which of many test sets the data set is.
    target: int = 0

    def closest(self, keep: int) -> "Neighbours":
        rows, scenario, distance = self.rows[:keep], self.scenario[:keep], self.distance[:keep]
        return Neighbours(rows, scenario, distance, self.differences[:keep], self.target)

    @property
    def weights(self) -> Floats:
        """The rows' weights by Epanechnikov's kernel, or equal ones if all rows are equally far."""
        if self.distance[0] == self.distance[-1]:
            return np.ones(len(self.distance))
        weights: Floats = 1 - (self.distance / self.distance[-1]) ** 2
        return weights


class NearestRowSearch:
    """The rows of some scenarios, with each statistic divided by its standard deviation."""

    def __init__(
        self,
        tables: Sequence[ScenarioTable],
        statistics: Sequence[str],
        observed: Sequence[float],
        room: int,
        threads: int,
        monitor: Monitor,
    ) -> None:
        """Read the tables to find each statistic's mean and standard deviation.

        A table that fits in `room` bytes is read once, and any other for each search.
        """
        self.tables, self._monitor = tables, monitor
        self._first_row = np.cumsum([0, *(table.rows for table in tables)])
        self.rows = int(self._first_row[-1])
        self._spare = room - 4 * self.rows * len(statistics)
        self._parameters: dict[tuple[str, ...], list[Floats]] = {}
        found = table_moments(tables, statistics, observed, self._spare >= 0, threads, monitor)
        #: (tables, statistics): the share of rows below `observed`, if that is given.
        self.below, mean, sd = found.below, found.mean, found.sd
        # Single precision leaves a constant statistic with noise in its seventh digit.
        varies = sd > 1e-6 * np.abs(mean) + 1e-10
        if not varies.any():
            raise UserError(
                "no statistic varies among the simulated rows. Simulate more rows, or check that "
                "the mutation rates and population sizes allow some diversity."
            )
        #: The statistics in use, and those left out because they do not vary.
        self.statistics = [name for name, used in zip(statistics, varies, strict=True) if used]
        self.constant = [name for name, used in zip(statistics, varies, strict=True) if not used]
        self._mean, self._sd = mean[varies].astype(np.float32), sd[varies].astype(np.float32)
        self._cache = [self._scale(_narrowed(block, varies)) for block in found.blocks]

    def release(self) -> None:
        """Give back the memory that holds the table."""
        self._cache = []

    def scaled(self, values: Floats) -> Floats:
        """Standardise statistics as the rows are. Observed ones are rounded as stored ones are."""
        return self._scale(values.astype(np.float32))

    def _scale(self, block: Floats) -> Floats:
        """Standardise a block of statistics in place, and return it."""
        block -= self._mean
        block /= self._sd
        return block

    def _read(self, part: Part, names: Sequence[str]) -> Iterator[Floats]:
        return (block for table in self.tables for block in table.blocks(part, names))

    def _blocks(self) -> Iterator[Floats]:
        for block in self._cache or map(self._scale, self._read("statistics", self.statistics)):
            self._monitor.raise_if_cancelled()
            yield block

    def nearest(self, targets: Floats, keep: int) -> list[Neighbours]:
        """Find the `keep` nearest rows to each data set of `targets` (data sets, statistics)."""
        targets = self.scaled(targets)
        leaders = [_Leaders(keep + _MARGIN, self) for _ in targets]
        start = 0
        for block in self._blocks():
            # |row − target|², less the |target|² that is the same for every row.
            scores = (-2 * targets) @ block.T
            scores += np.einsum("ij,ij->i", block, block)
            for leader, score in zip(leaders, scores, strict=True):
                leader.offer(score, start)
            start += len(block)
        found = [leader.rows() for leader in leaders]
        values = _gather(self._blocks(), found, len(self.statistics), np.float32)
        return [self._ranked(*each, keep) for each in zip(found, values, targets, strict=True)]

    def _ranked(self, rows: Ints, values: Floats, target: Floats, keep: int) -> Neighbours:
        values -= target
        distance = np.sqrt(np.einsum("ij,ij->i", values, values, dtype=np.float64))
        order = np.lexsort((self.tie_break(rows), distance))[:keep]
        return Neighbours(rows[order], self._table_of(rows[order]), distance[order], values[order])

    def _table_of(self, rows: Ints) -> Ints:
        return np.searchsorted(self._first_row, rows, side="right") - 1

    def tie_break(self, rows: Ints) -> Floats:
        """Return how far into its own table each row lies, so that ties favour no scenario."""
        table = self._table_of(rows)
        share: Floats = (rows - self._first_row[table] + 0.5) / np.diff(self._first_row)[table]
        return share

    def parameters(self, names: Sequence[str], rows: Sequence[Ints]) -> list[Floats]:
        """Read these parameters, which every table must have, for each set of rows."""
        blocks = self._parameters.get(tuple(names)) or self._read("parameters", names)
        if len(rows) > 1 and 8 * self.rows * len(names) <= self._spare:
            blocks = self._parameters[tuple(names)] = list(blocks)
        orders = [np.argsort(each) for each in rows]
        ascending = [each[order] for each, order in zip(rows, orders, strict=True)]
        found = _gather(blocks, ascending, len(names), np.float64)
        for values, order in zip(found, orders, strict=True):
            values[order] = values.copy()
        return found


def _narrowed(block: Floats, columns: Bools) -> Floats:
    """Keep only these columns, in the block's own memory, which it shares with other blocks."""
    if columns.all():
        return block
    kept = block.compress(columns, axis=1)
    own = block.reshape(-1)[: kept.size].reshape(kept.shape)
    own[:] = kept
    return own


def _gather(blocks: Iterable[Floats], sets: list[Ints], columns: int, dtype: type) -> list[Floats]:
    """Collect the values of each ascending set of rows, in one pass over the blocks."""
    found: list[Floats] = [np.empty((len(rows), columns), dtype) for rows in sets]
    start = 0
    for block in blocks:
        for rows, values in zip(sets, found, strict=True):
            first, stop = rows.searchsorted((start, start + len(block)))
            values[first:stop] = block.take(rows[first:stop] - start, axis=0)
        start += len(block)
    return found


class _Leaders:
    """The rows with the lowest scores so far."""

    def __init__(self, keep: int, search: NearestRowSearch) -> None:
        self._keep, self._search = keep, search
        self._rows: list[Ints] = []
        self._scores: list[Floats] = []
        self._held, self._bar = 0, np.float32(np.inf)

    def offer(self, scores: Floats, first_row: int) -> None:
        passing = np.flatnonzero(scores <= self._bar)
        self._rows.append(passing + first_row)
        self._scores.append(scores[passing])
        self._held += len(passing)
        if self._held > 2 * self._keep:
            self._prune()

    def _prune(self) -> None:
        rows, scores = np.concatenate(self._rows), np.concatenate(self._scores)
        if len(rows) > self._keep:
            self._bar = np.partition(scores, self._keep - 1)[self._keep - 1]
            kept, tied = scores < self._bar, np.flatnonzero(scores == self._bar)
            turn = np.argsort(self._search.tie_break(rows[tied]), kind="stable")
            kept[tied[turn[: self._keep - np.count_nonzero(kept)]]] = True
            rows, scores = rows[kept], scores[kept]
        self._rows, self._scores, self._held = [rows], [scores], len(rows)

    def rows(self) -> Ints:
        """Return the positions of the best rows, in ascending order."""
        self._prune()
        return self._rows[0]
