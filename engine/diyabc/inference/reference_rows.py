"""The part of the reference table that an analysis uses, with the observed statistics."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, listing, suggest
from diyabc.findings import Code, Finding, warning
from diyabc.inference.nearest import NearestRowSearch, Neighbours
from diyabc.inference.observed import remembered_statistics
from diyabc.inference.p_values import reach_warnings
from diyabc.machine import spare_memory, thread_count
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.model.spectrum import may_be_empty
from diyabc.observation.registry import observation_findings
from diyabc.parallel import in_batches
from diyabc.progress import Monitor
from diyabc.table.reference import filled_tables

Outcome = TypeVar("Outcome")

#: The most memory for a table that is searched once, and for one that is searched many times.
CACHE_BYTES, REPEATED_CACHE_BYTES = 400_000_000, 4_000_000_000
_BATCH_BYTES, _LARGEST_BATCH = 200_000_000, 50


class ReferenceRows:
    """The rows of some scenarios, at some of their statistics. Methods are fitted to this."""

    def __init__(
        self,
        project: Project,
        scenarios: Sequence[Scenario],
        statistics: Sequence[str] | None,
        source: str | None,
        monitor: Monitor,
        threads: int | None = None,
        repeated: bool = False,
    ) -> None:
        """Open the scenarios' tables, and prepare the search for nearest rows.

        A `repeated` analysis is of many test sets, and does not need the observed data.
        """
        self.project, self.scenarios, self.monitor = project, scenarios, monitor
        self.repeated = repeated
        self._wanted = list(statistics) if statistics else None
        self.threads = thread_count(threads)
        chosen = choose_statistics(project.statistics, statistics)
        self.tables = filled_tables(project, source, scenarios)
        #: The chosen statistics of the observed data.
        self.observed: dict[str, float] = {}
        if not repeated:
            monitor.begin("Computing the observed statistics")
            everything = remembered_statistics(project)
            self.observed = {name: everything[name] for name in chosen}
        observed = list(self.observed.values())
        room = min(REPEATED_CACHE_BYTES if repeated else CACHE_BYTES, spare_memory() // 2)
        self.search = NearestRowSearch(self.tables, chosen, observed, room, self.threads, monitor)
        self.findings: list[Finding] = []
        if not repeated:
            self.findings += observation_findings(project)
            self.findings += reach_warnings(chosen, self.search.below, project.data.names)
        # An empty class of the spectrum is no fault, unless the observed data have SNPs in it.
        classes = {column.name for column in project.columns if may_be_empty(project, column)}
        if constant := [
            n for n in self.search.constant if n not in classes or self.observed.get(n)
        ]:
            message = f"Left out, because they do not vary: {listing(constant)}."
            self.findings.append(warning(Code.CONSTANT_STATISTICS, message))
        #: What a row of each scenario counts for, so that scenarios weigh what their priors say.
        self.factors = np.array([t.scenario.weight / t.sampling_weight for t in self.tables])
        self.factors /= self.factors.mean()

    def nearest_to_observed(self, keep: int) -> Neighbours:
        self.monitor.begin("Finding the nearest rows")
        return self.search.nearest(self.observed_in_use(), keep)[0]

    def observed_in_use(self) -> Floats:
        """Return the observed statistics that the analysis uses, as an array of one row."""
        return np.array([[self.observed[name] for name in self.search.statistics]])

    def in_use(self, data_sets: Floats) -> Floats:
        """Keep the columns in use, of data sets that have all the project's statistics."""
        index = {name: column for column, name in enumerate(self.project.statistics)}
        return data_sets[:, [index[name] for name in self.search.statistics]]

    def for_each(
        self,
        targets: Floats,
        keep: int,
        analyse: Callable[[list[Neighbours]], list[Outcome]],
    ) -> list[Outcome]:
        """Call `analyse` on the nearest rows of the data sets, in batches and on all threads."""
        threads = self.threads
        room = min(_BATCH_BYTES, spare_memory() // (4 * threads))
        size = min(max(room // (keep * (8 * targets.shape[1] + 80)), 1), _LARGEST_BATCH)

        def work(batch: range) -> list[Outcome]:
            found = self.search.nearest(targets[batch.start : batch.stop], keep)
            return analyse([replace(n, target=i) for i, n in zip(batch, found, strict=True)])

        self.monitor.begin("Analysing test sets", len(targets), "sets")
        batches = in_batches(work, len(targets), size, threads, self.monitor)
        return [outcome for batch in batches for outcome in batch]

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that pick these same rows again."""
        return {"statistics": self._wanted, "source": self.tables[0].source.value}

    @property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.scenarios]

    @property
    def priors(self) -> list[float]:
        """Each scenario's prior probability, among those that are analysed."""
        total = sum(scenario.weight for scenario in self.scenarios)
        return [scenario.weight / total for scenario in self.scenarios]


def choose_statistics(stored: Sequence[str], wanted: Sequence[str] | None) -> list[str]:
    """Return the stored columns that are wanted, by name ('FST_1_1.2') or by code ('FST')."""
    if not wanted:
        return list(stored)
    chosen: set[str] = set()
    for word in wanted:
        name = word.upper().replace("&", ".")
        if not (matches := [c for c in stored if f"{c.upper()}_".startswith(f"{name}_")]):
            choices = stored if "_" in word else dict.fromkeys(c.split("_")[0] for c in stored)
            raise UserError(f"the table has no statistic '{word}'. {suggest(word, choices)}")
        chosen.update(matches)
    return [name for name in stored if name in chosen]
