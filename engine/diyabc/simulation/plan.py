"""Turns a scenario and one draw of its parameters into the steps that build a genealogy."""

import numpy as np

from diyabc.arrays import Floats
from diyabc.jit import inline_kernel, kernel
from diyabc.simulation.layout import Events, Plan, Step, Sums
from diyabc.simulation.parameters import evaluate

IMPOSSIBLE = -1


@kernel
def make_plan(events: Events, sums: Sums, values: Floats, plan: Plan) -> int:
    """Fill `plan` and return its number of steps, or IMPOSSIBLE if this history cannot happen."""
    for population in range(len(events.size)):
        plan.size[population] = evaluate(sums, events.size[population], values)
        plan.since[population] = np.inf
        if plan.size[population] < 1:
            return IMPOSSIBLE
    _sort_events(events, sums, values, plan)
    steps = 0
    for event in plan.order:
        step, time, involved = events.step[event], plan.times[event], events.populations[event]
        value = 0.0
        if step == Step.VARNE or step == Step.SPLIT:
            value = evaluate(sums, events.value[event], values)
        if step == Step.VARNE:
            if value < 1:
                return IMPOSSIBLE
            if plan.size[involved[0]] > 0:  # a population that has ended has no size to change
                steps = _add_stretch(plan, steps, involved[0], time)
                plan.size[involved[0]] = value
            continue
        if not 0 <= value <= 1:
            return IMPOSSIBLE
        for index in range(3 if step == Step.SPLIT else 2 if step == Step.MERGE else 1):
            if plan.size[involved[index]] == 0:
                return IMPOSSIBLE
            steps = _add_stretch(plan, steps, involved[index], time)
            plan.since[involved[index]] = time
        plan.step[steps], plan.start[steps], plan.value[steps] = step, time, value
        for index in range(3):
            plan.populations[steps, index] = involved[index]
        if step == Step.SAMPLE:
            plan.populations[steps, 1] = events.value[event]
        else:
            plan.size[involved[1 if step == Step.MERGE else 0]] = 0
        steps += 1
    for population in range(len(events.size)):
        if plan.size[population] > 0:
            steps = _add_stretch(plan, steps, population, np.inf)
    return steps


@inline_kernel
def _sort_events(events: Events, sums: Sums, values: Floats, plan: Plan) -> None:
    """By insertion, which keeps simultaneous events in their written order."""
    for event in range(len(events.step)):
        time = plan.times[event] = evaluate(sums, events.time[event], values)
        place = event
        while place > 0 and plan.times[plan.order[place - 1]] > time:
            plan.order[place] = plan.order[place - 1]
            place -= 1
        plan.order[place] = event


@kernel
def _add_stretch(plan: Plan, steps: int, population: int, until: float) -> int:
    """Let a population's lineages coalesce from its last event until this time."""
    if plan.since[population] >= until:
        return steps
    plan.step[steps], plan.populations[steps, 0] = Step.COALESCE.value, population
    plan.start[steps], plan.end[steps] = plan.since[population], until
    plan.value[steps] = plan.size[population]
    plan.since[population] = until
    return steps + 1
