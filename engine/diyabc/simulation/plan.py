"""Turns a scenario and one draw of its parameters into the steps that build a genealogy."""

import math

import numpy as np

from diyabc.arrays import Floats
from diyabc.jit import inline_kernel, kernel, not_inlined
from diyabc.simulation.layout import Events, Plan, Step, Sums
from diyabc.simulation.parameters import evaluate

IMPOSSIBLE = -1


@kernel
def make_plan(events: Events, sums: Sums, values: Floats, plan: Plan) -> int:
    """Fill `plan` and return its number of steps, or IMPOSSIBLE if this history cannot happen."""
    for population in range(len(events.size)):
        plan.size[population] = evaluate(sums, events.size[population], values)
        plan.since[population], plan.growth[population] = np.inf, 0.0
        if plan.size[population] < 1:
            return IMPOSSIBLE
    for link in range(len(events.links)):
        plan.flow[link] = 0.0
    _sort_events(events, sums, values, plan)
    steps = 0
    for place in range(len(plan.order)):
        steps = _add_event(events, plan, steps, place)
        if steps == IMPOSSIBLE:
            return IMPOSSIBLE
    for population in range(len(events.size)):
        if plan.size[population] > 0:
            steps = _add_stretch(events, plan, steps, population, np.inf)
    return steps


@inline_kernel
def _sort_events(events: Events, sums: Sums, values: Floats, plan: Plan) -> None:
    """Work out the events' times and values, and put them in order of time in `plan.order`.

    The sort is by insertion, which keeps simultaneous events in their written order.
    """
    for event in range(len(events.step)):
        time = plan.times[event] = evaluate(sums, events.time[event], values)
        plan.amounts[event] = (
            evaluate(sums, events.value[event], values) if events.value[event] >= 0 else 0.0
        )
        place = event
        while place > 0 and plan.times[plan.order[place - 1]] > time:
            plan.order[place] = plan.order[place - 1]
            place -= 1
        plan.order[place] = event


@inline_kernel
def _add_event(events: Events, plan: Plan, steps: int, place: int) -> int:
    event = plan.order[place]
    step, time, value = events.step[event], plan.times[event], plan.amounts[event]
    involved, resizes = events.populations[event], step == Step.VARNE or step == Step.EXPNE
    if value < 1 if resizes else not 0 <= value <= 1:
        return IMPOSSIBLE
    count = 3 if step == Step.SPLIT else 2 if step == Step.MERGE or step == Step.MIGRATE else 1
    for population in involved[:count]:
        if plan.size[population] == 0:
            # A population that has ended has no size to change, and no migration to stop.
            return (
                steps if step == Step.VARNE or (step == Step.MIGRATE and value == 0) else IMPOSSIBLE
            )
    for population in involved[:count]:
        steps = _add_stretch(events, plan, steps, population, time)
        if resizes:
            plan.size[population] = value
        if resizes or plan.since[population] == np.inf:
            plan.since[population] = time
            if len(plan.sizes):
                plan.growth[population] = _growth(events, plan, place, population)
    if step == Step.MIGRATE:
        plan.flow[events.number[event]] = value
        return steps if _outflow(events, plan, involved[0]) <= 1 + 1e-9 else IMPOSSIBLE
    if resizes:
        return steps
    plan.step[steps], plan.start[steps], plan.value[steps] = step, time, value
    for index in range(3):
        plan.populations[steps, index] = involved[index]
    if step == Step.SAMPLE:
        plan.populations[steps, 1] = events.number[event]
        return steps + 1
    ending = involved[1 if step == Step.MERGE else 0]
    plan.size[ending] = 0
    for link in range(len(events.links)):
        if events.links[link, 0] == ending or events.links[link, 1] == ending:
            plan.flow[link] = 0.0
    return steps + 1


@inline_kernel
def _growth(events: Events, plan: Plan, place: int, population: int) -> float:
    """Return the backward rate at which a population heads for its next size; 0 unless gradual."""
    now = plan.times[plan.order[place]]
    for event in plan.order[place + 1 :]:
        step = events.step[event]
        if events.populations[event, 0] == population and (
            step == Step.VARNE or step == Step.EXPNE
        ):
            if step == Step.VARNE or plan.times[event] == now or plan.amounts[event] < 1:
                break
            return math.log(plan.amounts[event] / plan.size[population]) / float(
                plan.times[event] - now
            )
    return 0.0


@inline_kernel
def _outflow(events: Events, plan: Plan, population: int) -> float:
    total = 0.0
    for link in range(len(events.links)):
        total += plan.flow[link] * (events.links[link, 0] == population)
    return total


@inline_kernel
def _add_stretch(events: Events, plan: Plan, steps: int, population: int, until: float) -> int:
    """Add a step in which a population's lineages coalesce, from its last event to `until`.

    The lineages of every population that migration joins to it take part too.
    """
    start = plan.since[population]
    if start >= until:
        return steps
    plan.start[steps], plan.end[steps] = start, until
    plan.step[steps], plan.populations[steps, 0] = Step.COALESCE.value, population
    plan.value[steps], plan.since[population] = plan.size[population], until
    if len(plan.sizes):  # the scenario has migration or gradual change
        _structure(events, plan, steps, population, until)
    return steps + 1


@kernel
def _structure(events: Events, plan: Plan, step: int, population: int, until: float) -> None:
    """Make a stretch STRUCTURED if its population grows, or exchanges migrants."""
    not_inlined()
    sizes, flows, joined = plan.sizes[step], plan.flows[step], 1
    for other in range(len(sizes)):
        sizes[other] = plan.size[other] * (other == population)
    for link in range(len(flows)):
        flows[link] = 0.0
    spreading = True
    while spreading:
        spreading = False
        for link in range(len(flows)):
            p, q = events.links[link, 0], events.links[link, 1]
            if plan.flow[link] > flows[link] and sizes[p] + sizes[q] > 0:
                flows[link], sizes[p], sizes[q] = plan.flow[link], plan.size[p], plan.size[q]
                spreading, joined = True, joined + 1
    if joined > 1 or plan.growth[population] != 0:
        plan.step[step] = Step.STRUCTURED.value
        for other in range(len(sizes)):
            plan.growths[step, other] = plan.growth[other]
            if sizes[other] > 0:
                plan.size[other] *= math.exp(plan.growth[other] * (until - plan.start[step]))
                plan.since[other] = until
