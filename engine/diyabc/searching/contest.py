"""Simulates some histories of the same samples, and gives each its probability."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.growing.pending_rows import PendingRows
from diyabc.growing.pools import Pool
from diyabc.growing.simulate import run_batches
from diyabc.inference.networks import Networks
from diyabc.model.conditions import parse_condition
from diyabc.model.language import parse_history
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.progress import Monitor
from diyabc.searching.graph import Graph
from diyabc.searching.writing import Style, Written, history_name
from diyabc.simulation.simulator import Simulator
from diyabc.table.maintenance import merge_shards, set_damaged_aside
from diyabc.table.scenario_table import SEARCH_FOLDER, ScenarioTable, Source
from diyabc.table.shards import require_own_table

_FEWEST_AT_ONCE = 8


class Candidate:
    """A history as the only scenario of a project, with its rows."""

    def __init__(self, project: Project, graph: Graph, style: Style) -> None:
        self.graph, self.written = graph, Written(graph, style)
        history = parse_history(self.written.events, project.data.names)
        self.scenario = Scenario(history_name(graph, style.names), history)
        self.project = replace(
            project,
            scenarios=(self.scenario,),
            priors=self.written.priors,
            conditions=tuple(map(parse_condition, self.written.conditions)),
        )
        # What depends on neither scenarios nor priors is worked out only once.
        for name in ("location", "simulated_data", "columns", "statistics"):
            vars(self.project)[name] = getattr(project, name)
        self.table = ScenarioTable(self.project, self.scenario, Source.SIMULATED, SEARCH_FOLDER)

    def statistics(self, rows: int) -> Floats:
        return self.table.take("statistics", self.table.statistics, range(rows))


@dataclass(frozen=True)
class Workers:
    """Where a search's rows are simulated and its networks trained."""

    pool: Pool
    threads: int
    monitor: Monitor

    def fill(self, candidates: Sequence[Candidate], rows: Sequence[int], stage: str) -> None:
        """Simulate the rows that are missing. A few histories at a time keep the files few."""
        missing = []
        for candidate, wanted in zip(candidates, rows, strict=True):
            require_own_table(candidate.table.folder)
            set_damaged_aside(candidate.table)
            candidate.table.refresh()
            if gaps := candidate.table.missing([range(wanted)]):
                missing.append((candidate, gaps, wanted))
        if not missing:
            return
        self.pool.prepare(Simulator(missing[0][0].project, missing[0][0].scenario), self.monitor)
        lacking = sum(len(gap) for _, gaps, _ in missing for gap in gaps)
        self.monitor.begin(stage, sum(rows), done=sum(rows) - lacking)
        while missing:
            count = max(self.pool.window(), _FEWEST_AT_ONCE)
            pending = [
                PendingRows(each.table, Simulator(each.project, each.scenario), gaps, wanted)
                for each, gaps, wanted in missing[:count]
            ]
            run_batches(pending, self.pool, self.monitor)
            for each in pending:
                merge_shards(each.table, 2)
                each.table.refresh()
            del missing[:count]


class Contest:
    """Networks that tell some histories apart. They do not depend on the observed data."""

    def __init__(
        self,
        candidates: Sequence[Candidate],
        weights: Sequence[float],
        rows: Sequence[int],
        networks: int,
        seed: int,
        workers: Workers,
    ) -> None:
        self.candidates, self.rows = candidates, rows
        self.priors: Floats = np.array(weights) / sum(weights)
        #: Each row's history.
        self.label = np.repeat(np.arange(len(candidates)), rows)
        table = np.empty((len(self.label), len(candidates[0].table.statistics)), np.float32)
        for candidate, count, end in zip(candidates, rows, np.cumsum(rows), strict=True):
            table[end - count : end] = candidate.statistics(count)
        self.networks = Networks(
            table, self.label, self.priors, networks, seed, workers.threads, workers.monitor
        )

    def probabilities(self, observed: Floats) -> Floats:
        found: Floats = self.networks.probabilities(observed[None].astype(np.float32))[0]
        return found
