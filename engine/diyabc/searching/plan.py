"""What a search will try, worked out before it simulates anything."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from diyabc.errors import UserError, counted
from diyabc.inference.networks import FEWEST_ROWS
from diyabc.limits import SEARCH_SAMPLES
from diyabc.model.feasibility import require_possible
from diyabc.model.project import Project
from diyabc.model.scenario import Action
from diyabc.searching.contest import Candidate
from diyabc.searching.graph import Graph
from diyabc.searching.space import count_kinds, every_history
from diyabc.searching.subsets import with_samples
from diyabc.searching.writing import Style

#: Up to so many histories, every one is tried.
MOST_TRIED = 600
#: The rows that the histories of one comparison share: of all, of a step, and of a last look.
ALL_ROWS, STEP_ROWS, LAST_ROWS = 300_000, 60_000, 120_000
_LEAST_ROWS, _MOST_ROWS, _ROUNDED = 500, 6000, 500
#: A row with gene flow takes several times as long, so such histories get this share of the rows.
_WITH_FLOW = 0.25
#: A stepwise search usually revisits its choices so many times.
_USUAL_REVISITS = 2


@dataclass(frozen=True)
class SearchPlan:
    project: Project
    style: Style
    #: For each history, if the user has chosen the number.
    rows: int | None = None

    def __post_init__(self) -> None:
        if self.rows is not None and self.rows < FEWEST_ROWS:
            raise UserError(f"a search needs at least {FEWEST_ROWS} rows of each history.")
        if len(self.samples) > SEARCH_SAMPLES:
            raise UserError(
                f"a search takes {SEARCH_SAMPLES} samples at most. Pool or drop some on the Data "
                "screen, or with the command set, as in keep=1+2+3 or pool=1+2."
            )
        if self.project.snps and any(part.population for part in self.project.snps.selection.panel):
            raise UserError(
                "the discovery panel names a population by its number, which the histories of a "
                "search do not share. Name the sample nearest to it instead."
            )
        if self.every is not None and len(self.every) < 2:
            raise UserError(
                f"what you know leaves {counted(len(self.every), 'history', 'histories')}, so "
                "there is nothing to search. Allow more, or be certain of less."
            )

    @property
    def samples(self) -> list[int]:
        return list(range(1, len(self.project.data.samples) + 1))

    @cached_property
    def every(self) -> list[Graph] | None:
        """All the histories, or None if they are too many to try."""
        return every_history(self.style.known, self.samples, MOST_TRIED)

    @property
    def histories(self) -> int:
        """How many there are. Where they are too many to list, certain relations are ignored."""
        return len(self.every) if self.every else self.kinds(self.samples).total()

    def kinds(self, samples: Sequence[int]) -> Counter[tuple[int, int, int]]:
        """Count the histories of each kind that these samples have."""
        if listed := every_history(self.style.known, samples, MOST_TRIED):
            return Counter(graph.kind for graph in listed)
        return count_kinds(self.style.known, samples)

    @property
    def total_rows(self) -> int:
        """The rows that it will simulate; for a stepwise search, roughly."""
        if self.every:
            return sum(self.rows_of(self.every, ALL_ROWS))
        usual = STEP_ROWS * (len(self.samples) - 3) + LAST_ROWS * _USUAL_REVISITS
        return usual * self.rows // 1000 if self.rows else usual

    def rows_of(self, graphs: Sequence[Graph], budget: int) -> list[int]:
        each = self.rows or int(
            np.clip(round(budget / len(graphs) / _ROUNDED) * _ROUNDED, _LEAST_ROWS, _MOST_ROWS)
        )
        quick = self.rows or len(self.samples) == 2
        fewer = each if quick else max(int(each * _WITH_FLOW), _LEAST_ROWS // 2)
        return [fewer if graph.flows else each for graph in graphs]

    def candidates(self, graphs: Sequence[Graph]) -> list[Candidate]:
        """Write histories of the same samples as scenarios."""
        project = with_samples(self.project, graphs[0].samples)
        found = [Candidate(project, graph, self.style) for graph in graphs]
        for each in (found[0], found[-1]):  # the simplest, and the most complex
            require_possible(each.project)
        return found


def sampling_dates(project: Project) -> dict[int, int]:
    """Return when each sample was taken, as the project's first scenario says."""
    scenario, dates = project.scenarios[0], {}
    for event in scenario.history.events:
        if event.action is Action.SAMPLE:
            priors = {name: project.priors[name] for name in event.time.names}
            if not all(prior.is_fixed for prior in priors.values()):
                raise UserError(
                    f"a search takes the dates of samples from scenario '{scenario.name}', where "
                    f"that of {project.data.names[event.sample - 1]} is not fixed. Fix it there."
                )
            known = {name: np.array([prior.min]) for name, prior in priors.items()}
            dates[event.sample] = round(event.time.evaluate(known, 1)[0])
    return dates
