"""Grows a project's reference table."""

import tempfile
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from diyabc.errors import UserError, counted
from diyabc.findings import Code, Finding, warning
from diyabc.growing.cluster.dask_pool import dask_pool
from diyabc.growing.pending_rows import PendingRows
from diyabc.growing.pools import Pool, thread_pool
from diyabc.inference.observed import remembered_statistics
from diyabc.machine import thread_count
from diyabc.model.feasibility import require_possible
from diyabc.model.project import Project
from diyabc.observation.registry import observation_findings
from diyabc.progress import Monitor
from diyabc.simulation.simulator import Simulator
from diyabc.storage.links import make_folder
from diyabc.table.maintenance import merge_shards, set_damaged_aside
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import Source
from diyabc.table.shards import require_own_table

_MOST_ROWS = 2_000_000_000
#: The most work that a kill can lose.
STORE_SECONDS = 3.0
_MERGED_AT_ONCE = 20


@dataclass(frozen=True)
class SimulationReport:
    #: In the whole table, now.
    rows: int
    added: int
    seconds: float
    #: The rows of each scenario, by name.
    scenarios: dict[str, int]
    warnings: list[str]
    findings: list[Finding]


def simulate(
    project: Project,
    rows: int,
    *,
    threads: int | None = None,
    part: str | None = None,
    scheduler: str | None = None,
    cluster: bool = False,
    monitor: Monitor | None = None,
) -> SimulationReport:
    """Grow the table to `rows` rows in all, shared among the scenarios by their weights.

    Rows that exist are kept, and so are those made before a `Cancelled` or an interrupt. With
    `part` as '3/10', only the third tenth is made. Rows are made on the Dask `scheduler` if one
    is given, or with `cluster` on one started from the project's [cluster] section, whose
    commands are then run.
    """
    with project.location.held():
        monitor, threads = monitor or Monitor(), thread_count(threads)
        return _simulate(project, rows, threads, part, scheduler, cluster, monitor)


def _simulate(
    project: Project,
    rows: int,
    threads: int,
    part: str | None,
    scheduler: str | None,
    cluster: bool,
    monitor: Monitor,
) -> SimulationReport:
    started = time.monotonic()
    wanted = wanted_rows(project, rows, part)
    require_possible(project)
    monitor.begin("Checking the table")
    pending, findings = [], observation_findings(project)
    for table, own in zip(scenario_tables(project, Source.SIMULATED), wanted, strict=True):
        require_own_table(table.folder)
        damaged = [] if part else set_damaged_aside(table)
        for shard in damaged:
            lost = counted(shard.stop - shard.start, "row")
            message = f"{shard.path} was damaged, so its {lost} were simulated again."
            findings.append(warning(Code.DAMAGED_TABLE, message))
        table.refresh()
        gaps = table.missing([own, *(range(shard.start, shard.stop) for shard in damaged)])
        pending.append(PendingRows(table, Simulator(project, table.scenario), gaps, len(own)))
    added = sum(scenario.unassigned for scenario in pending)
    if added:
        # Fail now, not after compiling.
        project.location.attempt(
            lambda folder: tempfile.TemporaryFile(dir=make_folder(folder, "tables")).close()
        )
        before = sum(map(len, wanted)) - added if part else sum(g.table.rows for g in pending)
        remote = scheduler or cluster
        with dask_pool(project, scheduler, monitor) if remote else thread_pool(threads) as pool:
            pool.prepare(pending[0].simulator, monitor)
            monitor.begin("Simulating", total=before + added, done=before)
            run_batches(pending, pool, monitor)
        findings = [*findings, *pool.findings()]
        if project.data.observed and not (remote or part):
            remembered_statistics(project)  # while the compiler is loaded anyway
    for scenario in pending:
        merge_shards(scenario.table, 2)
    after = {t.scenario.name: t.rows for t in scenario_tables(project, Source.SIMULATED)}
    seconds, messages = time.monotonic() - started, [finding.message for finding in findings]
    return SimulationReport(sum(after.values()), added, seconds, after, messages, findings)


def wanted_rows(project: Project, rows: int, part: str | None = None) -> list[range]:
    """Return the row numbers that each scenario should have, of `rows` in all or of one `part`."""
    number, _, parts = (part or "1/1").partition("/")
    if not (number.isdecimal() and parts.isdecimal() and 1 <= int(number) <= int(parts)):
        raise UserError(f"a part is written I/N, with I from 1 to N, as in 3/10; not '{part}'.")
    shares = share_rows(rows, [scenario.weight for scenario in project.scenarios])
    return [
        range(n * (int(number) - 1) // int(parts), n * int(number) // int(parts)) for n in shares
    ]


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


def run_batches(pending: list[PendingRows], pool: Pool, monitor: Monitor) -> None:
    """Simulate and store all the rows that are pending."""
    running: deque[tuple[PendingRows, range, Any]] = deque()
    stored_at = time.monotonic()
    try:
        while running or any(scenario.unassigned for scenario in pending):
            # The scenarios advance together, so that a run cut short leaves a usable table.
            behind = max(pending, key=lambda scenario: scenario.share_left)
            if behind.unassigned and len(running) < pool.window():
                batch = behind.next_batch(pool.batch_seconds, pool.window())
                running.append((behind, batch, pool.submit(behind.simulator, batch)))
                continue
            scenario, batch, task = running[0]
            if done := pool.result(task, timeout=0.1):
                running.popleft()
                scenario.collect(batch, *done)
            if time.monotonic() - stored_at > STORE_SECONDS:
                stored_at = time.monotonic()
                for scenario in pending:
                    scenario.store()
                    merge_shards(scenario.table, _MERGED_AT_ONCE)
            monitor.step(len(batch) if done else 0)
    finally:
        for scenario in pending:
            scenario.simulator.stop()
        for scenario in pending:
            scenario.store()
