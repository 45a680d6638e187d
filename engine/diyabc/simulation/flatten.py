"""Lays a project's scenario out as the kernels want it, and makes their memory."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.model.conditions import Condition, independent_blocks
from diyabc.model.panel import Panel, with_panel
from diyabc.model.priors import Parameter
from diyabc.model.project import Project, inbreeding_name
from diyabc.model.scenario import Action, Scenario
from diyabc.model.sums import Sum
from diyabc.simulation.layout import (
    BLOCK,
    MUTATIONS,
    Algorithm,
    Events,
    LawCode,
    Plan,
    Priors,
    RandomNumbers,
    ScenarioArrays,
    Step,
    Sums,
    Tree,
    Workspace,
)


def ints(values: Iterable[object]) -> Ints:
    return np.array(list(values), np.int64)


def inbreeding_parameters(project: Project, names: Sequence[str]) -> Ints:
    """Return the place of each sample's inbreeding among these parameters, or -1 if it has none."""
    samples = range(1, len(project.data.samples) + 1)
    return ints(names.index(inbreeding_name(n)) if n in project.inbreeding else -1 for n in samples)


def flatten_history(project: Project, scenario: Scenario, panel: Panel = ()) -> ScenarioArrays:
    """Return a scenario's priors, conditions and events as the arrays that kernels read.

    The parts of a `panel` that are not in the data become further samples.
    """
    parameters, conditions = project.parameters(scenario), project.conditions_on(scenario)
    scenario = replace(scenario, history=with_panel(scenario.history, panel))
    names = [parameter.name for parameter in parameters]
    quantities = [value for value, _, _ in scenario.history.quantities()]
    sums = list(dict.fromkeys(quantities + [s for c in conditions for s in (c.larger, c.smaller)]))
    return ScenarioArrays(
        sums=_flatten_sums(sums, names),
        priors=_flatten_priors(parameters, conditions, sums),
        events=_flatten_events(scenario, sums),
        algorithm=Algorithm[project.coalescence.name].value,
    )


def _flatten_sums(sums: list[Sum], names: list[str]) -> Sums:
    terms = [term for value in sums for term in value.terms]
    return Sums(
        constant=np.array([value.constant for value in sums]),
        first_term=ints(np.cumsum([0, *(len(value.terms) for value in sums)])),
        parameter=ints(names.index(name) for name, _ in terms),
        coefficient=np.array([coefficient for _, coefficient in terms], float),
    )


def _flatten_priors(
    parameters: Sequence[Parameter], conditions: Sequence[Condition], sums: list[Sum]
) -> Priors:
    names = [parameter.name for parameter in parameters]
    priors = [parameter.prior for parameter in parameters]
    blocks = independent_blocks(names, conditions)
    order = [name for block in blocks for name in block.names]
    due = {condition: max(map(order.index, condition.names)) for condition in conditions}
    in_turn = sorted(due, key=due.__getitem__)
    tests = ((sums.index(c.larger), sums.index(c.smaller), c.strict) for c in in_turn)
    return Priors(
        law=ints(LawCode[prior.law.name] for prior in priors),
        arguments=np.array([(p.min, p.max, p.centre, p.spread) for p in priors], float).reshape(
            -1, 4
        ),
        whole=ints(parameter.kind.is_whole for parameter in parameters),
        order=ints(map(names.index, order)),
        first_of_block=ints(np.cumsum([0, *(len(block.names) for block in blocks)])),
        first_condition=ints(np.searchsorted(sorted(due.values()), range(len(order) + 1))),
        conditions=ints(tests).reshape(-1, 3),
    )


def _flatten_events(scenario: Scenario, sums: list[Sum]) -> Events:
    events = scenario.history.events
    links = list(dict.fromkeys(e.populations for e in events if e.action is Action.MIGRATE))
    return Events(
        size=ints(map(sums.index, scenario.history.sizes)),
        step=ints(Step[event.action.name] for event in events),
        time=ints(sums.index(event.time) for event in events),
        populations=ints((*event.populations, 1, 1)[:3] for event in events) - 1,
        value=ints(-1 if event.value is None else sums.index(event.value) for event in events),
        number=ints(
            links.index(e.populations) if e.action is Action.MIGRATE else e.sample - 1
            for e in events
        ),
        links=ints(links).reshape(-1, 2) - 1,
    )


def new_workspace(
    history: ScenarioArrays, first_leaf: Ints, genes: Ints, table: object
) -> Workspace:
    """Allocate the memory in which one thread builds this scenario's genealogies."""
    events, leaves = history.events, int(first_leaf.max())
    populations, count, links = len(events.size), len(events.step), len(events.links)
    steps = 4 * count + 1  # each event, up to three stretches before it, and the last stretch
    structured = steps if links or Step.EXPNE in events.step else 0
    plan = Plan(
        step=np.zeros(steps, np.int64),
        populations=np.zeros((steps, 3), np.int64),
        start=np.zeros(steps),
        end=np.zeros(steps),
        value=np.zeros(steps),
        sizes=np.zeros((structured, populations)),
        growths=np.zeros((structured, populations)),
        flows=np.zeros((structured, links)),
        links=events.links,
        order=np.zeros(count, np.int64),
        times=np.zeros(count),
        amounts=np.zeros(count),
        size=np.zeros(populations),
        growth=np.zeros(populations),
        since=np.zeros(populations),
        flow=np.zeros(links),
    )
    lineages = np.arange(leaves + 1.0)
    tree = Tree(
        parent=np.zeros(2 * leaves, np.uint32),
        time=np.zeros(2 * leaves),
        state=np.zeros(2 * leaves, np.int32),
        lineages=np.zeros((populations, leaves), np.uint32),
        held=np.zeros(populations, np.int64),
        pair_time=2 / np.maximum(lineages * (lineages - 1), 1),
        copies=np.zeros(populations),
        rates=np.zeros(populations + links),
        movers=np.zeros((leaves, 2), np.int64),
    )
    words = np.zeros(max(leaves + steps + BLOCK, MUTATIONS), np.uint64)
    waits, changes = np.zeros(len(words), np.float32), np.zeros((2, MUTATIONS), np.int32)
    # States are written at every draw: the padding keeps other threads off their cache line.
    states = np.zeros(40, np.uint64)
    randoms = RandomNumbers(words, words.view(np.uint32), waits, changes)
    return Workspace(states[16:20], states[20:24], randoms, plan, tree, genes, table)
