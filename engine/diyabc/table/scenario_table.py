"""All the stored rows of one scenario."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.fingerprint import digest, model_digest
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.simulation.simulator import Rows
from diyabc.table.shards import Part, distinct_runs, list_shards, write_shard

_BLOCK_VALUES = 1 << 21


class Source(StrEnum):
    """Who simulated a table. The two are stored apart, and never analysed together."""

    SIMULATED = "simulated"
    IMPORTED = "imported"


class ScenarioTable:
    """The rows that existed when it was opened, in order of their number."""

    def __init__(self, project: Project, scenario: Scenario, source: Source) -> None:
        self.scenario, self.source = scenario, source
        self.parameters = [parameter.name for parameter in project.free_parameters(scenario)]
        self.statistics = project.statistics
        self._seed = project.seed if source is Source.SIMULATED else None
        description = [model_digest(project, scenario), sorted(self.statistics), self._seed]
        self.fingerprint = digest(description).hex()[:16]
        self.folder = project.folder / "tables" / self.fingerprint
        self._runs = distinct_runs(list_shards(self.folder))

    @property
    def rows(self) -> int:
        return sum(len(run) for _, run in self._runs)

    @property
    def sampling_weight(self) -> float:
        """How often this scenario was drawn, up to a factor common to the whole table."""
        if self.source is Source.IMPORTED:
            return float(self._runs[0][0].attribute("sampling_weight"))
        return self.rows

    def missing(self, rows: int) -> list[range]:
        """Those of the first `rows` rows that are not stored."""
        starts = [0, *(run.stop for _, run in self._runs)]
        stops = [*(run.start for _, run in self._runs), rows]
        gaps = (range(start, min(stop, rows)) for start, stop in zip(starts, stops, strict=True))
        return [gap for gap in gaps if gap]

    def blocks(self, part: Part, names: Sequence[str]) -> Iterator[Floats]:
        """These columns of all rows, a few megabytes at a time. Both parts are cut alike."""
        size = max(_BLOCK_VALUES // len(self.statistics), 1)
        for shard, run in self._runs:
            for start in run[::size]:
                yield shard.read(part, names, start, min(start + size, run.stop))

    def first_rows(self, statistics: Sequence[str], count: int) -> Floats:
        """Rows are independent, so the first ones are a random sample."""
        parts = []
        for shard, run in self._runs:
            if taken := run[:count]:
                parts.append(shard.read("statistics", statistics, taken.start, taken.stop))
                count -= len(taken)
        return np.concatenate(parts)

    def store(self, start: int, rows: Rows, **attributes: object) -> None:
        """Add the rows from `start` on. Open the table again to see them."""
        parts: dict[Part, tuple[Sequence[str], Floats]] = {
            "parameters": (self.parameters, rows.parameters),
            "statistics": (self.statistics, rows.statistics),
        }
        seed = {} if self._seed is None else {"seed": self._seed}
        about = {"scenario": self.scenario.name, "source": self.source.value, **seed}
        write_shard(self.folder, start, parts, about | attributes)
