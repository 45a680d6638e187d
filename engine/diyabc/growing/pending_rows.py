"""One scenario's missing rows: handed out in batches, taken back in order, and stored."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from diyabc.simulation.simulator import Rows, Simulator
from diyabc.table.scenario_table import ScenarioTable

_MOST_HELD_BYTES = 24_000_000


class PendingRows:
    def __init__(
        self, table: ScenarioTable, simulator: Simulator, gaps: Sequence[range], target: int
    ) -> None:
        self.table, self.simulator, self._target = table, simulator, max(target, 1)
        self._gaps = deque(gaps)
        self.unassigned = sum(map(len, gaps))
        #: Rows a second on one thread, and the most rows that one batch has had.
        self._rate, self._largest = 0.0, 0
        self._held: list[Rows] = []
        self._held_rows = range(0)

    @property
    def share_left(self) -> float:
        return self.unassigned / self._target

    def next_batch(self, seconds: float, window: int) -> range:
        """Hand out the next rows to simulate.

        They are about `seconds` of work, but less near the end, so that no core waits on another.
        """
        fitting = min(int(self._rate * seconds), 16 * self._largest)
        size = max(min(fitting, max(self.unassigned // window, fitting // 16)), 1)
        gap = self._gaps.popleft()
        if rest := gap[size:]:
            self._gaps.appendleft(rest)
        self.unassigned -= len(gap[:size])
        return gap[:size]

    def collect(self, batch: range, rows: Rows, seconds: float) -> None:
        if len(batch) >= self._largest or len(batch) / max(seconds, 1e-6) > self._rate:
            self._rate = len(batch) / max(seconds, 1e-6)
        self._largest = max(self._largest, len(batch))
        held_bytes = len(self._held_rows) * sum(part[0].nbytes for part in rows)
        if batch.start != self._held_rows.stop or held_bytes > _MOST_HELD_BYTES:
            self.store()
        self._held_rows = range(self._held_rows.start if self._held else batch.start, batch.stop)
        self._held.append(rows)

    def store(self) -> None:
        held, self._held = self._held, []
        if held:
            whole = Rows(*map(np.concatenate, zip(*held, strict=True)))
            self.table.store(self._held_rows.start, whole)
