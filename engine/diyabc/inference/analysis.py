"""What every analysis starts from: chosen scenarios and statistics, their rows, and the data."""

from collections.abc import Sequence

import numpy as np

from diyabc.errors import UserError, counted, listing, suggest
from diyabc.inference.nearest import Neighbours, Search
from diyabc.inference.results import Provenance, provenance
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.simulation.simulator import observed_statistics
from diyabc.table.reference import filled_tables

#: Fewer rows than this for each coefficient make a regression's answer look too certain.
_AMPLE_ROWS_PER_COEFFICIENT = 10


class Analysis:
    def __init__(
        self,
        project: Project,
        scenarios: Sequence[str | int] | None,
        statistics: Sequence[str] | None,
        source: str | None,
        monitor: Monitor,
    ) -> None:
        self.project = project
        self.scenarios = list(dict.fromkeys(map(project.scenario, scenarios or ())))
        self.scenarios = self.scenarios or list(project.scenarios)
        chosen = choose_statistics(project.statistics, statistics)
        self.tables = filled_tables(project, source, self.scenarios)
        self.search = Search(self.tables, chosen, monitor)
        self.warnings: list[str] = []
        if constant := self.search.constant:
            self.warnings.append(f"Left out, because they do not vary: {listing(constant)}.")
        monitor.begin("Computing the observed statistics")
        observed = observed_statistics(project)
        self.observed = np.array([observed[name] for name in self.search.statistics])
        #: What a row of each scenario counts for, so that scenarios weigh what their priors say.
        self.factors = np.array([t.scenario.weight / t.sampling_weight for t in self.tables])
        self.factors /= self.factors.mean()

    def nearest_to_observed(self, keep: int) -> Neighbours:
        return self.search.nearest(self.observed[None], keep)[0]

    def provenance(self) -> Provenance:
        return provenance(self.project, self.tables, self.search.statistics)

    def rows_for_direct(self, wanted: int | None) -> int:
        """By default the paper's 0.01% of the rows, but at least 500 if that is under 1%."""
        rows = self.search.rows
        default = max(rows // 10_000, min(500, max(rows // 100, 50), rows))
        return self._checked(default if wanted is None else wanted, 1, "the direct estimate")

    @property
    def fewest_for_regression(self) -> int:
        return max(len(self.scenarios), 2) * (len(self.search.statistics) + 1)

    def rows_for_regression(self, wanted: int | None, floor: int) -> int:
        """By default the paper's 1% of the rows, but `floor` or more if the table allows."""
        rows, statistics = self.search.rows, len(self.search.statistics)
        ample = _AMPLE_ROWS_PER_COEFFICIENT * (statistics + 1)
        default = max(rows // 100, min(max(floor, 2 * ample), rows // 2))
        keep = self._checked(
            max(default, self.fewest_for_regression) if wanted is None else wanted,
            self.fewest_for_regression,
            f"a regression on {counted(statistics, 'statistic')}",
        )
        if keep < ample:
            self.warnings.append(
                f"{keep:,} rows are few for a regression on {counted(statistics, 'statistic')}, "
                f"which will look more certain than it is. Keep {ample:,} or more."
            )
        return keep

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
        if not (matches := [c for c in stored if c == name or c.startswith(f"{name}_")]):
            choices = stored if "_" in word else dict.fromkeys(c.split("_")[0] for c in stored)
            raise UserError(f"the table has no statistic '{word}'. {suggest(word, choices)}")
        chosen.update(matches)
    return [name for name in stored if name in chosen]
