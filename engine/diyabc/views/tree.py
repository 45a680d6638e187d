"""Where a scenario's populations and events go in a drawing of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, permutations

from diyabc.display import visible
from diyabc.model.conditions import Condition
from diyabc.model.priors import Prior
from diyabc.model.scenario import Action, Event, History
from diyabc.model.sums import Sum

_MOST_REARRANGED = 16


@dataclass(frozen=True)
class TreeLayout:
    history: History
    #: Simultaneous events, from the present backward, in a typical order.
    levels: list[list[Event]]
    #: The populations from left to right.
    order: list[int]
    #: For each population, the level where lineages first reach it and the one where it ends.
    spans: dict[int, tuple[int, int]]
    samples: Sequence[str]


def lay_out(
    history: History,
    samples: Sequence[str],
    priors: Mapping[str, Prior],
    conditions: Sequence[Condition],
) -> TreeLayout:
    events = _in_time_order(history, priors, conditions)
    levels = [list(level) for _, level in groupby(events, lambda event: event.time)]
    spans = {}
    for population in range(1, len(history.sizes) + 1):
        at = [
            (i, e) for i, level in enumerate(levels) for e in level if population in e.populations
        ]
        end = next((i for i, event in at if event.ends == population), len(levels))
        spans[population] = (min(at[0][0], end) if at else 0, end)
    return TreeLayout(history, levels, _order(levels, spans), spans, list(map(visible, samples)))


def _in_time_order(
    history: History, priors: Mapping[str, Prior], conditions: Sequence[Condition]
) -> list[Event]:
    """Sort the events from the present backward.

    Times go by the middle of their priors, as far as conditions and the ends of populations allow.
    """

    def middle(time: Sum) -> float:
        known = ((priors[name], sign) for name, sign in time.terms if name in priors)
        return time.constant + sum(sign * (prior.min + prior.max) / 2 for prior, sign in known)

    before: dict[Sum, set[Sum]] = {event.time: set() for event in history.events}
    for event in history.events:
        before[event.time] |= {e.time for e in history.events if event.ends in e.populations}
        before[event.time] |= {
            c.smaller for c in conditions if c.larger.terms == event.time.terms[:1]
        }
    left, times = sorted(before, key=middle), []
    while left:
        ready = (time for time in left if not before[time] & set(left) - {time})
        times.append(next(ready, left[0]))
        left.remove(times[-1])
    return sorted(history.events, key=lambda event: times.index(event.time))


def _order(levels: list[list[Event]], spans: dict[int, tuple[int, int]]) -> list[int]:
    """Order the populations from left to right, as near as written as few crossings allow."""
    links = [(i, e) for i, level in enumerate(levels) for e in level if len(e.populations) > 1]
    blocks = {population: [population] for population in spans}
    for _, event in links:
        if event.ends in blocks:
            keeper = event.populations[event.action is Action.SPLIT]
            if keeper in blocks:
                pair = sorted([blocks[keeper], blocks.pop(event.ends)], key=min)
                blocks[keeper] = pair[0] + pair[1]
    order = [population for block in blocks.values() for population in block]

    def cost(order: list[int]) -> float:
        place, total = {population: index for index, population in enumerate(order)}, 0.0
        for level, event in links:
            places = [place[population] for population in event.populations]
            between = order[min(places) + 1 : max(places)]
            total += sum(spans[p][0] <= level < spans[p][1] for p in between)
            if event.action is Action.SPLIT:  # best drawn right between its parents
                total += 2 * (event.populations[0] not in between) + 0.02 * len(between)
        return total + 0.001 * sum(abs(place[p] + 1 - p) for p in order)

    best, improved = cost(order), len(order) <= _MOST_REARRANGED
    while improved:
        improved = False
        for source, target in permutations(range(len(order)), 2):
            moved = order.copy()
            moved.insert(target, moved.pop(source))
            if (tried := cost(moved)) < best - 1e-9:
                order, best, improved = moved, tried, True
    return order
