"""All the stored rows of one scenario."""

import errno
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from functools import partial
from pathlib import Path

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.fingerprint import table_fingerprint
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.simulation.simulator import Rows
from diyabc.table.shards import Part, Shard, distinct_runs, list_shards, write_shard

#: The folder of the rows of histories that a search has tried.
SEARCH_FOLDER = "search"
_BLOCK_VALUES = 1 << 21
#: Seconds before each look for rows. NFS may go on listing shards that have been merged away.
_PAUSES = (0, 0, 0.05, 0.25, 1, 3)


class Source(StrEnum):
    """Who simulated a table. The two are stored apart, and never analysed together."""

    SIMULATED = "simulated"
    IMPORTED = "imported"


class ScenarioTable:
    """One scenario's stored rows, as they were when it was opened, in order of their number."""

    def __init__(
        self, project: Project, scenario: Scenario, source: Source, home: str = "tables"
    ) -> None:
        """`home` is the project's folder that holds it."""
        self.scenario, self.source, self._home = scenario, source, home
        self.parameters = [parameter.name for parameter in project.free_parameters(scenario)]
        self.statistics = project.statistics
        self._seed = project.seed if source is Source.SIMULATED else None
        self.fingerprint = table_fingerprint(project, scenario, self._seed)
        self._location = project.location
        self.refresh()

    @property
    def folder(self) -> Path:
        return self._location.path / self._home / self.fingerprint

    def refresh(self) -> None:
        """List the shards again, to take in rows that have been stored since the last look."""
        self._runs = distinct_runs(list_shards(self.folder))

    @property
    def rows(self) -> int:
        return sum(len(run) for _, run in self._runs)

    @property
    def sampling_weight(self) -> float:
        """How often this scenario was drawn, up to a factor common to the whole table."""
        if self.source is Source.IMPORTED:
            shard = self._runs[0][0]
            moved = Shard(self.folder / shard.path.name, shard.start, shard.stop)
            return float(moved.attribute("sampling_weight"))
        return self.rows

    def missing(self, wanted: Sequence[range]) -> list[range]:
        """Return the ranges of `wanted` rows that are not stored, in order and each row once."""
        gaps: list[range] = []
        starts = [0, *(run.stop for _, run in self._runs)]
        stops = [*(run.start for _, run in self._runs), sys.maxsize]
        for rows in sorted(wanted, key=lambda rows: rows.start):
            for start, stop in zip(starts, stops, strict=True):
                first = max(start, rows.start, gaps[-1].stop if gaps else 0)
                gaps += filter(None, [range(first, min(stop, rows.stop))])
        return gaps

    def blocks(self, part: Part, names: Sequence[str]) -> Iterator[Floats]:
        """Yield these columns of all rows, a few megabytes at a time.

        Parameters and statistics are cut at the same rows.
        """
        return (read() for _, read in self.readers(part, names))

    def readers(self, part: Part, names: Sequence[str]) -> list[tuple[int, Callable[[], Floats]]]:
        """Return, for each of `blocks`, its length and a function that reads it in any thread."""
        size = max(_BLOCK_VALUES // len(self.statistics), 1)
        return [
            (len(rows), partial(self._read, shard, part, names, rows))
            for shard, run in self._runs
            for rows in (run[start : start + size] for start in range(0, len(run), size))
        ]

    def _read(self, shard: Shard, part: Part, names: Sequence[str], rows: range) -> Floats:
        try:
            return shard.read(part, names, rows.start, rows.stop)
        except FileNotFoundError:  # it has been merged into a larger one, or the project moved
            return self._gather(part, names, rows)

    def _gather(self, part: Part, names: Sequence[str], rows: range) -> Floats:
        """Read these rows from the shards that exist now, trying again if some are not found."""
        for pause in _PAUSES:
            time.sleep(pause)
            self._location.require()
            with suppress(FileNotFoundError):
                pieces = [
                    shard.read(part, names, piece.start, piece.stop)
                    for shard, run in distinct_runs(list_shards(self.folder))
                    if (piece := range(max(run.start, rows.start), min(run.stop, rows.stop)))
                ]
                if sum(map(len, pieces)) == len(rows):
                    return np.concatenate(pieces)
        raise FileNotFoundError(
            errno.ENOENT, "rows were removed while being read", str(self.folder)
        )

    def read(self, rows: range) -> Rows:
        """Read the parameters and statistics of the rows with these numbers."""
        parameters = self._gather("parameters", self.parameters, rows)
        return Rows(parameters, self._gather("statistics", self.statistics, rows))

    def slice(self, positions: range) -> Rows:
        """Read the parameters and statistics at these positions among the stored rows.

        After a gap, a row's position differs from its number.
        """
        parameters = self.take("parameters", self.parameters, positions)
        return Rows(parameters, self.take("statistics", self.statistics, positions))

    def take(self, part: Part, names: Sequence[str], positions: range) -> Floats:
        """Read these columns at these positions among the stored rows.

        Rows are independent, so any of them are a random sample.
        """
        pieces, passed = [], 0
        for shard, run in self._runs:
            if taken := run[max(positions.start - passed, 0) : max(positions.stop - passed, 0)]:
                pieces.append(self._read(shard, part, names, taken))
            passed += len(run)
        return np.concatenate(pieces)

    def store(self, start: int, rows: Rows, **attributes: object) -> None:
        """Add the rows from `start` on. They show after `refresh`."""
        parts: dict[Part, tuple[Sequence[str], Floats]] = {
            "parameters": (self.parameters, rows.parameters),
            "statistics": (self.statistics, rows.statistics),
        }
        seed = {} if self._seed is None else {"seed": self._seed}
        about = {"scenario": self.scenario.name, "source": self.source.value, **seed}
        self._location.attempt(
            lambda project: write_shard(
                project / self._home / self.fingerprint, start, parts, about | attributes
            )
        )
