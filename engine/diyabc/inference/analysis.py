"""What every analysis starts from: chosen scenarios and statistics, their rows, and the data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, counted, listing, suggest
from diyabc.findings import Code, Finding, warning
from diyabc.inference.nearest import Neighbours, Search
from diyabc.inference.observed import remembered_statistics
from diyabc.inference.results import Provenance, provenance
from diyabc.inference.tails import reach_warnings
from diyabc.machine import spare_memory, thread_count
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.parallel import in_batches
from diyabc.progress import Monitor
from diyabc.table.reference import filled_tables

Outcome = TypeVar("Outcome")

#: Rows for each coefficient and scenario, where one scenario counts as two. With fewer than the
#: first a regression fits their noise; with the second its Monte Carlo error is about an eighth of
#: a posterior's standard deviation.
_AMPLE_ROWS_PER_COEFFICIENT, _STEADY_ROWS_PER_COEFFICIENT = 10, 50
#: The most memory for a table that is searched once, and for one that is searched many times.
CACHE_BYTES, REPEATED_CACHE_BYTES = 400_000_000, 4_000_000_000
_BATCH_BYTES, _LARGEST_BATCH = 200_000_000, 50


def several(project: Project, wanted: Sequence[str | int] | None) -> list[Scenario]:
    """These scenarios, each once; by default all."""
    return list(dict.fromkeys(map(project.scenario, wanted)) if wanted else project.scenarios)


@dataclass(frozen=True)
class RegressionSize:
    """How many rows a regression keeps, and on how many principal components it is fitted."""

    keep: int
    #: None for as many as there are statistics.
    components: int | None
    #: The fewest rows on which such a regression can be fitted at all.
    fewest: int

    @property
    def settings(self) -> dict[str, int]:
        return {"components": self.components} if self.components else {}


class Analysis:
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
        """A `repeated` analysis is of many test sets, and does not need the observed data."""
        self.project, self.scenarios, self.monitor = project, scenarios, monitor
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
        self.search = Search(self.tables, chosen, observed, room, self.threads, monitor)
        self.findings: list[Finding] = []
        if not repeated:
            self.findings += project.model_findings
            self.findings += reach_warnings(chosen, self.search.below, project.data.names)
        if constant := self.search.constant:
            message = f"Left out, because they do not vary: {listing(constant)}."
            self.findings.append(warning(Code.CONSTANT_STATISTICS, message))
        #: What a row of each scenario counts for, so that scenarios weigh what their priors say.
        self.factors = np.array([t.scenario.weight / t.sampling_weight for t in self.tables])
        self.factors /= self.factors.mean()

    def nearest_to_observed(self, keep: int) -> Neighbours:
        self.monitor.begin("Finding the nearest rows")
        return self.search.nearest(self.observed_in_use(), keep)[0]

    def observed_in_use(self) -> Floats:
        return np.array([[self.observed[name] for name in self.search.statistics]])

    def in_use(self, data_sets: Floats) -> Floats:
        """The columns that the analysis uses, of data sets with all the project's statistics."""
        index = {name: column for column, name in enumerate(self.project.statistics)}
        return data_sets[:, [index[name] for name in self.search.statistics]]

    def for_each(
        self,
        data_sets: Floats,
        keep: int,
        analyse: Callable[[list[Neighbours]], list[Outcome]],
    ) -> list[Outcome]:
        """Analyse data sets by their nearest rows."""
        targets, threads = self.in_use(data_sets), self.threads
        room = min(_BATCH_BYTES, spare_memory() // (4 * threads))
        size = min(max(room // (keep * (8 * targets.shape[1] + 80)), 1), _LARGEST_BATCH)

        def work(batch: range) -> list[Outcome]:
            found = self.search.nearest(targets[batch.start : batch.stop], keep)
            return analyse([replace(n, target=i) for i, n in zip(batch, found, strict=True)])

        self.monitor.begin("Analysing test sets", len(targets), "sets")
        batches = in_batches(work, len(targets), size, threads, self.monitor)
        return [outcome for batch in batches for outcome in batch]

    def provenance(self, **settings: Any) -> Provenance:
        settings |= {"statistics": self._wanted, "source": self.tables[0].source.value}
        return provenance(self.project, self.tables, self.search.statistics, settings)

    def rows_for_direct(self, wanted: int | None) -> int:
        """By default the paper's 0.01% of the rows, but at least 500 if that is under 1%."""
        rows = self.search.rows
        default = max(rows // 10_000, min(500, max(rows // 100, 50), rows))
        return self._checked(default if wanted is None else wanted, 1, "the direct estimate")

    def regression_size(
        self, wanted: int | None, components: int | None, floor: int
    ) -> RegressionSize:
        """Choose the rows to keep: by default the paper's 1%, but more from a small table.

        More rows are steadier, and fewer are more like the data. So it keeps enough for little
        Monte Carlo error, up to a fifth of the table; but `floor` or more, up to half of it.

        A regression with too few rows for each coefficient fits their noise. So where the table
        cannot give enough, the default uses only as many principal components as they can bear.
        """
        rows, statistics = self.search.rows, len(self.search.statistics)
        if components is not None and components < 1:
            raise UserError("a regression needs at least 1 principal component.")
        scenarios = max(len(self.scenarios), 2)
        ample = _AMPLE_ROWS_PER_COEFFICIENT * scenarios
        axes = min(components or statistics, statistics)
        steady = max(_STEADY_ROWS_PER_COEFFICIENT * scenarios * (axes + 1), 2 * floor)
        least = max(floor, ample * (axes + 1))
        keep = max(rows // 100, min(steady, rows // 5), min(least, rows // 2))
        if wanted is None and components is None:
            axes = min(max(keep // ample - 1, 1), axes)
        fewest = scenarios * (axes + 1)
        what = counted(axes, "statistic" if axes == statistics else "principal component")
        keep = max(keep, fewest) if wanted is None else wanted
        self._checked(keep, fewest, f"a regression on {what}")
        if 2 * keep < ample * (axes + 1):
            message = (
                f"{keep:,} rows are few for a regression on {what}, which will look more certain "
                f"than it is. Keep {ample * (axes + 1):,} or more, or use a forest."
            )
            self.findings.append(warning(Code.FEW_ROWS, message))
        elif axes < statistics and components is None:
            message = (
                f"The table is too small for a regression on {statistics:,} statistics, so it uses "
                f"their first {what} and may miss what the rest say. Simulate "
                f"{2 * ample * (statistics + 1):,} rows for it, or use a forest."
            )
            self.findings.append(warning(Code.FEW_ROWS, message))
        return RegressionSize(keep, axes if axes < statistics else None, fewest)

    def _checked(self, keep: int, fewest: int, purpose: str) -> int:
        rows = self.search.rows
        have = f"there are {rows:,} for {listing(repr(s.name) for s in self.scenarios)}"
        if rows < fewest:
            raise UserError(f"{purpose} needs at least {fewest:,} rows, and {have}. Simulate more.")
        if keep < fewest:
            raise UserError(
                f"{purpose} needs at least {counted(fewest, 'row')} kept, not {keep:,}. Keep more."
            )
        if keep > rows:
            raise UserError(f"{keep:,} rows cannot be kept: {have}. Keep fewer, or simulate more.")
        return keep


def choose_statistics(stored: Sequence[str], wanted: Sequence[str] | None) -> list[str]:
    """The stored columns that are wanted, by name ('FST_1_1.2') or by code ('FST')."""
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
