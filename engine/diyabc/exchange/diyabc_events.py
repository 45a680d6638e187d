"""Puts a scenario's events in an order in which DIYABC accepts them and runs the same history.

DIYABC gives the samples of the data to the sample lines in turn, and demands that a population
receives all its lineages above the line that ends it. It then sorts each draw's events by time,
and seeks the common ancestor in the population of the last one.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, permutations

import numpy as np

from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.draws import Draws
from diyabc.model.scenario import Action, Event

#: Up to this many events, DIYABC's sorting leaves simultaneous ones as they are written.
_STABLY_SORTED = 16

#: The orders to try: as written, with changes of size first, and with them last.
_PREFERENCES: tuple[Callable[[Event], bool], ...] = (
    lambda event: False,
    lambda event: event.action is not Action.VARNE,
    lambda event: event.action is Action.VARNE,
)


def ordered_events(events: Sequence[Event], draws: Sequence[Draws]) -> list[Event]:
    """Return the events in an order that DIYABC follows correctly in all these draws.

    The history must be possible in every draw. An error carries the line in the scenario's text.
    """
    for event in events:
        if event.ends is not None and not any(event.ends in _receivers(e) for e in events):
            raise UserError(
                f"population {event.ends} never holds a lineage, so DIYABC rejects '{event}'. "
                "Remove that population.",
                line=event.line,
            )
    problems = []
    for preference in _PREFERENCES:
        ordered = _in_order(sorted(events, key=preference))
        if (problem := next(_misreadings(ordered, draws), None)) is None:
            return ordered
        problems.append(problem)
    raise UserError(problems[:1])


def _receivers(event: Event) -> tuple[int, ...]:
    """Return the populations to which an event brings lineages."""
    if event.action is Action.VARNE:
        return ()
    return tuple(population for population in event.populations if population != event.ends)


def _must_precede(first: Event, second: Event) -> bool:
    """Say whether the history needs `first` before `second` where they are simultaneous."""
    if first.action is second.action is Action.VARNE:
        return first.populations == second.populations and first.line < second.line
    return second.ends in _receivers(first)


def _in_order(events: Sequence[Event]) -> list[Event]:
    """Keep this order, except that each event is preceded by those that it needs."""
    placed: dict[int, Event] = {}

    def place(event: Event) -> None:
        if event.line not in placed:
            for other in sorted(events, key=lambda each: each.sample):
                if _must_precede(other, event) or 0 < other.sample < event.sample:
                    place(other)
            placed[event.line] = event

    for event in events:
        place(event)
    return list(placed.values())


def _misreadings(events: Sequence[Event], draws: Sequence[Draws]) -> Iterator[Finding]:
    """Yield the ways in which DIYABC would run another history from events written so."""
    ended = {event.ends for event in events}
    alike = [
        [index for index, other in enumerate(events) if _identity(other) == _identity(event)]
        for event in events
    ]
    for *earlier, last in _timelines(events, draws):
        for moment in (*earlier, last):
            # DIYABC restores the written order of simultaneous events by looking each one up.
            # One that has a look-alike is found twice, and shifts the ranks of those after it.
            found = [index for event in moment for index in alike[event]]
            rank = dict(zip(moment, found, strict=False))
            unsure = len(found) > len(moment) and len(events) > _STABLY_SORTED
            for a, b in permutations(moment, 2):
                first, second = events[a], events[b]
                if _must_precede(first, second) and (
                    rank[a] >= rank[b] or (unsure and first.time == second.time)
                ):
                    yield Finding(
                        f"DIYABC may swap '{first}' and '{second}' when they are simultaneous. "
                        "Put a generation between them.",
                        line=second.line,
                    )
        for index in last:
            event = events[index]
            if rank[index] == max(rank.values()) and event.populations[0] in ended:
                yield Finding(
                    f"'{event}' can be the last event, though population {event.populations[0]} "
                    "has ended, and DIYABC would seek the common ancestor there. Remove it, or "
                    "add a condition that puts it before that end.",
                    line=event.line,
                )


def _identity(event: Event) -> tuple[Action, tuple[int, ...]]:
    """Return all that DIYABC looks at to tell two events apart."""
    return event.action, event.populations[: 2 if event.action is Action.MERGE else 1]


def _timelines(events: Sequence[Event], draws: Sequence[Draws]) -> Iterator[list[list[int]]]:
    """Yield each distinct sequence of moments, a moment being the events of one generation."""
    times = np.vstack(
        [np.column_stack([e.time.evaluate(d.values, d.count) for e in events]) for d in draws]
    )
    before = np.column_stack([(times < column[:, None]).sum(axis=1) for column in times.T])
    for row in np.unique(before, axis=0).tolist():
        order = sorted(range(len(events)), key=row.__getitem__)
        yield [list(moment) for _, moment in groupby(order, row.__getitem__)]
