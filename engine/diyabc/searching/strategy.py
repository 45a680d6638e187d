"""Tries every history, or else builds them a sample at a time and then revisits each choice."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError
from diyabc.searching.contest import Contest, Workers
from diyabc.searching.graph import Graph
from diyabc.searching.plan import ALL_ROWS, LAST_ROWS, STEP_ROWS, SearchPlan
from diyabc.searching.sample_order import sample_order
from diyabc.searching.space import every_history, in_order, neighbours, placements, prior_weights
from diyabc.simulation.simulator import observed_statistics

#: The first step tries every history of as many samples as have no more than so many.
_MOST_AT_FIRST = 60
#: A step keeps the likeliest histories until they hold this probability, but within these numbers.
_KEPT_SHARE, _FEWEST_KEPT, _MOST_KEPT = 0.99, 2, 6
NETWORKS, _NETWORKS_OF_A_STEP = 4, 2
_MOST_REVISITS, _MOST_CARRIED = 4, 30
#: A history with this probability has its neighbours tried, and one with the second stays in.
_WORTH_A_VISIT, _WORTH_KEEPING, _VISITED_AT_ONCE = 0.2, 0.001, 2


@dataclass(frozen=True)
class Standing:
    """The last comparison, and what it makes of the observed statistics."""

    contest: Contest
    observed: Floats
    probabilities: Floats

    def ranked(self) -> list[tuple[Graph, float]]:
        order = np.argsort(-self.probabilities, kind="stable")
        return [(self.contest.candidates[i].graph, float(self.probabilities[i])) for i in order]


@dataclass
class Searcher:
    plan: SearchPlan
    seed: int
    workers: Workers
    #: Every history that has been simulated, of all the samples or of some.
    tried: set[Graph] = field(default_factory=set)
    #: False if it stopped while a likely history's neighbours were still untried.
    settled: bool = True

    def run(self) -> Standing:
        if self.plan.every:
            return self.compare(self.plan.every, ALL_ROWS, "Simulating every history")
        return self._revisit(self._build())

    def compare(self, graphs: Sequence[Graph], budget: int, stage: str) -> Standing:
        plan, workers = self.plan, self.workers
        workers.monitor.begin("Writing the histories")
        candidates, rows = plan.candidates(graphs), plan.rows_of(graphs, budget)
        workers.fill(candidates, rows, stage)
        self.tried.update(graphs)
        weights = prior_weights(graphs, plan.kinds(graphs[0].samples))
        networks = _NETWORKS_OF_A_STEP if budget == STEP_ROWS else NETWORKS
        contest = Contest(candidates, weights, rows, networks, self.seed, workers)
        observed = np.array(list(observed_statistics(candidates[0].project).values()))
        return Standing(contest, observed, contest.probabilities(observed))

    def _build(self) -> list[Graph]:
        """Add one sample after another, and return the histories that are left to compare."""
        known, data = self.plan.style.known, self.plan.project.data
        order, first = sample_order(self.plan.project, known)
        while every_history(known, order[: first + 1], _MOST_AT_FIRST):
            first += 1
        graphs = every_history(known, order[:first], 10 * _MOST_AT_FIRST)
        for placed, sample in enumerate(order[first:], first):
            if not graphs:
                break
            kept = graphs
            if len(graphs) > _FEWEST_KEPT:
                stage = _placing(data, order[placed - 1], placed)
                kept = _kept(self.compare(graphs, STEP_ROWS, stage))
            # What is certain of a sample may rule out all that were kept before it came.
            graphs = in_order(g for each in kept for g in placements(known, each, sample)) or (
                in_order(g for each in graphs for g in placements(known, each, sample))
            )
        if not graphs:
            raise UserError(
                "the search found no history that fits all that you know. Allow more, or be "
                "certain of less."
            )
        last = _placing(data, order[-1], len(order))
        return _kept(self.compare(graphs, STEP_ROWS, last)) if graphs[1:] else graphs

    def _revisit(self, kept: list[Graph]) -> Standing:
        """Try the neighbours of the likeliest histories, until that changes nothing."""
        waiting, visited, turn = kept[:1], set[Graph](), 0
        while True:
            near = [g for each in waiting for g in neighbours(self.plan.style.known, each)]
            visited, turn = visited | set(waiting), turn + 1
            if len(graphs := in_order([*kept, *near])) < 2:
                raise UserError("what you know leaves one history, so there is nothing to search.")
            standing = self.compare(graphs, LAST_ROWS, f"Revisiting the choices, turn {turn}")
            best, *others = standing.ranked()
            kept = [best[0], *(g for g, p in others[:_MOST_CARRIED] if p >= _WORTH_KEEPING)]
            likely = [best[0], *(g for g, p in others if p >= _WORTH_A_VISIT)]
            waiting = [each for each in likely if each not in visited][:_VISITED_AT_ONCE]
            if not waiting or turn == _MOST_REVISITS:
                self.settled = not waiting
                return standing


def _placing(data: Genotypes, sample: int, placed: int) -> str:
    return f"Placing {data.names[sample - 1]}, sample {placed} of {len(data.samples)}"


def _kept(standing: Standing) -> list[Graph]:
    graphs, probabilities = zip(*standing.ranked(), strict=True)
    enough = int(np.cumsum(probabilities).searchsorted(_KEPT_SHARE)) + 1
    return list(graphs[: min(max(enough, _FEWEST_KEPT), _MOST_KEPT)])
