"""Tells whether two scenarios relate the samples alike, whatever their sizes and priors."""

from collections.abc import Hashable

from diyabc.model.project import Project
from diyabc.model.scenario import Action, Scenario
from diyabc.model.sums import Sum
from diyabc.model.typical import typical_order

_NONE = Sum(0, (), "0")


def shape(project: Project, scenario: Scenario) -> Hashable:
    """Give a value that is equal for scenarios with the same splits, crosses and gene flow.

    It depends on neither the numbers of populations nor the names of parameters.
    """
    events = typical_order(project, scenario)
    samples = {
        population: frozenset(e.sample for e in events if e.sample and population in e.populations)
        for population in range(1, len(scenario.history.sizes) + 1)
    }
    #: For each population: the branches that meet in it, and when they last met.
    branches: dict[int, list[Hashable]] = {p: [("samples", own)] for p, own in samples.items()}
    met: dict[int, Sum] = {}

    def at(time: Sum, population: int) -> list[Hashable]:
        own = branches[population]
        return own if len(own) == 1 or met.get(population) == time else [("split", frozenset(own))]

    flows = set()
    for event in events:
        first, *others = event.populations
        if event.action is Action.MERGE:
            branches[first] = at(event.time, first) + at(event.time, others[0])
            met[first] = event.time
        elif event.action is Action.SPLIT:
            cross = ("cross", frozenset(branches[first]))
            for parent in others:
                branches[parent], met[parent] = [*at(event.time, parent), cross], event.time
        elif event.action is Action.MIGRATE and event.value != _NONE:
            flows.add((samples[first], samples[others[0]]))
    (last,) = branches.keys() - {event.ends for event in events}
    return frozenset(branches[last]), frozenset(flows)
