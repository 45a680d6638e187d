"""Finds the migrations into one population that are in force together and add up to more than 1."""

from collections.abc import Iterator, Sequence

import numpy as np

from diyabc.arrays import Bools, Floats
from diyabc.model.draws import Draws
from diyabc.model.scenario import Action, Event, History

#: The simulator allows this much, for rates such as r and 1-r.
_MOST = 1 + 1e-9


def excess_inflows(history: History, draws: Draws) -> Iterator[tuple[Event, ...]]:
    """Yield sets of `migrate` events whose rates exceed 1 together in at least one of the draws."""
    inflows: dict[int, dict[int, list[Event]]] = {}
    for event in history.events:
        if event.action is Action.MIGRATE:
            receiving, source = event.populations
            inflows.setdefault(receiving, {}).setdefault(source, []).append(event)
    for sources in inflows.values():
        highest = sum(max(_rate(e, draws).max() for e in link) for link in sources.values())
        if len(sources) < 2 or highest <= _MOST:
            continue
        events = [event for link in sources.values() for event in link]
        rates = np.array([_rate(event, draws) for event in events])
        spans = [_Span(history, event, draws) for event in events]
        for latest in events:
            time = latest.time.evaluate(draws.values, draws.count)
            active = np.array([span.holds(time, latest.line) for span in spans]) & (rates > 0)
            excess = ((rates * active).sum(axis=0) > _MOST) & (active.sum(axis=0) > 1)
            if excess.any():
                yield tuple(
                    e for e, on in zip(events, active[:, excess.argmax()], strict=True) if on
                )


def in_force_together(history: History, events: Sequence[Event], draws: Draws) -> Bools:
    """Say in which draws there is a moment when all of these `migrate` events hold."""
    spans = [_Span(history, event, draws) for event in events]
    at_starts = [np.all([s.holds(*each.start) for s in spans], axis=0) for each in spans]
    return np.asarray(np.any(at_starts, axis=0))


def _rate(event: Event, draws: Draws) -> Floats:
    assert event.value is not None
    return event.value.evaluate(draws.values, draws.count)


class _Span:
    """When a migration holds: until its pair's next one, or the end of either population.

    A moment is a time and a line, since simultaneous events happen in written order.
    """

    def __init__(self, history: History, event: Event, draws: Draws) -> None:
        self.start = event.time.evaluate(draws.values, draws.count), event.line
        self._end_time, self._end_line = np.full(draws.count, np.inf), np.zeros(draws.count)
        for other in history.events:
            replaces = other.action is Action.MIGRATE and other.populations == event.populations
            if other is not event and (replaces or other.ends in event.populations):
                time = other.time.evaluate(draws.values, draws.count)
                sooner = self.holds(time, other.line)
                self._end_time[sooner], self._end_line[sooner] = time[sooner], other.line

    def holds(self, time: Floats, line: int) -> Bools:
        first_time, first_line = self.start
        begun = (time > first_time) | ((time == first_time) & (line >= first_line))
        lasts = (time < self._end_time) | ((time == self._end_time) & (line < self._end_line))
        return np.asarray(begun & lasts)
