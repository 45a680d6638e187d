"""Grows a project's reference table."""

import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from diyabc.errors import UserError
from diyabc.machine import thread_count
from diyabc.model.feasibility import require_possible
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.simulation.simulator import Rows, Simulator
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import ScenarioTable, Source

_MOST_ROWS = 2_000_000_000
_BATCH_SECONDS = 0.05
_STORE_SECONDS = 3.0


@dataclass(frozen=True)
class SimulationReport:
    #: In the whole table, now.
    rows: int
    added: int
    seconds: float
    #: The rows of each scenario, by name.
    scenarios: dict[str, int]


def simulate(
    project: Project, rows: int, *, threads: int | None = None, monitor: Monitor | None = None
) -> SimulationReport:
    """Grow the table to `rows` rows in all, shared among the scenarios by their weights.

    Rows that exist are kept, and so are those made before a `Cancelled` or an interrupt.
    """
    started, monitor, threads = time.monotonic(), monitor or Monitor(), thread_count(threads)
    targets = share_rows(rows, [scenario.weight for scenario in project.scenarios])
    require_possible(project)
    tables = scenario_tables(project, Source.SIMULATED)
    growths = [
        _Growth(table, Simulator(project, table.scenario), target)
        for table, target in zip(tables, targets, strict=True)
        if table.missing(target)
    ]
    before, added = sum(table.rows for table in tables), sum(g.unassigned for g in growths)
    if growths:
        growths[0].simulator.prepare(monitor)
        monitor.begin("Simulating", total=before + added, done=before)
        _run(growths, threads, monitor, before)
    after = {t.scenario.name: t.rows for t in scenario_tables(project, Source.SIMULATED)}
    return SimulationReport(sum(after.values()), added, time.monotonic() - started, after)


def share_rows(rows: int, weights: Sequence[float]) -> list[int]:
    """Share rows by Sainte-Laguë's rule, under which more rows never mean fewer for anyone."""
    if not len(weights) <= rows <= _MOST_ROWS:
        raise UserError(
            f"the number of rows should be from {len(weights)} (one for each scenario) to "
            f"{_MOST_ROWS:,}, not {rows:,}."
        )
    sure = max(rows - 2 * len(weights), 0) / sum(weights)
    shares = [max(int(sure * weight), 1) for weight in weights]
    for _ in range(rows - sum(shares)):
        shares[max(range(len(shares)), key=lambda i: weights[i] / (shares[i] + 0.5))] += 1
    return shares


class _Growth:
    """One scenario's missing rows: handed out in batches, taken back in order, and stored."""

    def __init__(self, table: ScenarioTable, simulator: Simulator, target: int) -> None:
        self.table, self.simulator, self.target = table, simulator, target
        self._gaps = deque(table.missing(target))
        self._batch_rows = 1
        self._held: list[Rows] = []
        self._held_rows = range(0)

    @property
    def unassigned(self) -> int:
        return sum(map(len, self._gaps))

    def next_batch(self) -> range:
        gap = self._gaps.popleft()
        if rest := gap[self._batch_rows :]:
            self._gaps.appendleft(rest)
        return gap[: self._batch_rows]

    def compute(self, batch: range) -> Rows:
        started = time.perf_counter()
        rows = self.simulator.rows(batch.start, batch.stop)
        fitting = len(batch) * _BATCH_SECONDS / max(time.perf_counter() - started, 1e-6)
        self._batch_rows = max(min(int(fitting), 8 * len(batch)), 1)
        return rows

    def collect(self, batch: range, rows: Rows) -> None:
        if batch.start != self._held_rows.stop:
            self.store()
        self._held_rows = range(self._held_rows.start if self._held else batch.start, batch.stop)
        self._held.append(rows)

    def store(self) -> None:
        held, self._held = self._held, []
        if held:
            whole = Rows(*map(np.concatenate, zip(*held, strict=True)))
            self.table.store(self._held_rows.start, whole)


def _run(growths: list[_Growth], threads: int, monitor: Monitor, done: int) -> None:
    running: deque[tuple[_Growth, range, Future[Rows]]] = deque()
    stored_at = time.monotonic()
    with ThreadPoolExecutor(threads, "simulate") as pool:
        try:
            while running or any(growth.unassigned for growth in growths):
                # The scenarios advance together, so that a run cut short leaves a usable table.
                behind = max(growths, key=lambda growth: growth.unassigned / growth.target)
                if behind.unassigned and len(running) < 4 * threads:
                    batch = behind.next_batch()
                    running.append((behind, batch, pool.submit(behind.compute, batch)))
                    continue
                if wait([running[0][2]], timeout=0.1).done:
                    growth, batch, future = running.popleft()
                    growth.collect(batch, future.result())
                    done += len(batch)
                if time.monotonic() - stored_at > _STORE_SECONDS:
                    stored_at = time.monotonic()
                    for growth in growths:
                        growth.store()
                monitor.advance(done)
        finally:
            for growth in growths:
                growth.simulator.stop()
            for growth in growths:
                growth.store()
