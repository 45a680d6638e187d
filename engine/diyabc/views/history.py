"""Lays out a fitted history to scale."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from diyabc.display import visible
from diyabc.model.scenario import Action, Event, History
from diyabc.model.sums import Sum
from diyabc.results.fitted_history import FittedEvent, FittedHistory, FittedValue
from diyabc.results.result import Sheet
from diyabc.views.blocks import number
from diyabc.views.history_parts import Branch, Date, Flow, HistoryBlock, Link
from diyabc.views.tree import lay_out

#: Events nearer than this share of the axis are hard to tell apart.
_CROWDED = 0.05
#: The share of the height above the oldest event, at least, and above the oldest interval.
_ROOT, _MARGIN = 0.14, 0.02
#: Where sizes differ by more than this factor, widths follow their square roots.
_WIDEST = 15


def history_block(history: FittedHistory) -> HistoryBlock:
    """Make the block of a view that draws a fitted history."""
    return _Layout(history).block()


@dataclass(frozen=True)
class _Axis:
    origin: float
    #: On a logarithmic axis, the time since `origin` below which it is nearly linear; else 0.
    knee: float
    length: float = 1.0

    def height(self, time: float) -> float:
        since = max(time - self.origin, 0)
        return (math.log1p(since / self.knee) if self.knee else since) / self.length

    def ticks(self) -> list[tuple[float, float]]:
        span = self.knee * math.expm1(self.length) if self.knee else self.length
        if self.knee:
            powers = range(math.floor(math.log10(self.knee)), math.ceil(math.log10(span)) + 1)
            leads = (1, 3) if span < 1000 * self.knee else (1,)
            times = [0, *(t for p in powers for n in leads if (t := n * 10.0**p) >= self.knee)]
        else:
            unit = 10.0 ** math.floor(math.log10(span / 6))
            step = next(n * unit for n in (1, 2, 5, 10, 20) if span / (n * unit) <= 6)
            times = [(math.ceil(self.origin / step) + i) * step for i in range(7)]
        return [(self.height(t), t) for t in times if t >= self.origin and self.height(t) <= 1]


def _time_axis(events: list[FittedEvent]) -> _Axis:
    """Choose a linear axis, unless a logarithmic one leaves fewer events crowded."""
    origin, oldest = events[0].drawn_at, events[-1].drawn_at
    times = sorted({origin, *(event.drawn_at for event in events if not event.sample)})

    def fitted(knee: float) -> _Axis:
        raw = _Axis(origin, knee).height
        reach = max(raw(event.time.q950) for event in events)
        return _Axis(origin, knee, max(raw(oldest) / (1 - _ROOT), reach / (1 - _MARGIN)) or 1.0)

    def crowding(axis: _Axis) -> int:
        return sum(axis.height(b) - axis.height(a) < _CROWDED for a, b in pairwise(times))

    first = min((e.drawn_at - origin for e in events if e.drawn_at > origin), default=0)
    return min(fitted(0), fitted(first / 4), key=crowding)


def _whole(value: float, error: float) -> str:
    """Write a count without the digits that are noise. A fixed one, with no error, stays exact."""
    return number(value, max(error, 1)) if error and abs(value) >= 1 else f"{round(value):,}"


def _years(value: float, error: float) -> str:
    return number(value, max(error, 1)) if abs(value) >= 10 else f"{value:.2g}"


def _with_interval(value: FittedValue, write: Callable[[float, float], str]) -> str:
    median, low, high = map(write, _numbers(value), value.errors)
    return median + f" ({low}{' to ' if value.q050 < 0 else '–'}{high})" * (low != high)


def _numbers(value: FittedValue) -> tuple[float, float, float]:
    return value.median, value.q050, value.q950


class _Layout:
    def __init__(self, history: FittedHistory) -> None:
        self._history, self._events = history, history.events
        self._axis = _time_axis(history.events)
        #: By population, from left to right.
        self._columns = {population: i for i, population in enumerate(self._order())}
        self._ends = {
            e.populations[e.action == Action.MERGE]: self._height(e)
            for e in self._events
            if e.action in (Action.MERGE, Action.SPLIT)
        }
        sizes = [population.size.median for population in history.populations]
        sizes += [e.value.median for e in self._events if e.value and _resizes(e)]
        self._largest = max(*sizes, 1)
        self._power = 0.5 if self._largest > _WIDEST * min(sizes) else 1.0

    def _height(self, event: FittedEvent) -> float:
        return self._axis.height(event.drawn_at)

    def _order(self) -> list[int]:
        events = tuple(
            Event(Sum(e.drawn_at, (), ""), Action(e.action), tuple(e.populations))
            for e in self._events
        )
        sizes = tuple(Sum(p.size.median, (), "") for p in self._history.populations)
        return lay_out(History(sizes, events), [], {}, []).order

    def block(self) -> HistoryBlock:
        history, log = self._history, ", log scale" * bool(self._axis.knee)
        return HistoryBlock(
            title=visible(f"Fitted history of '{history.scenario}'"),
            caption=" ".join(self._caption()),
            axis=("relative time, scale unknown" if history.no_scale else "generations ago") + log,
            ticks=[] if history.no_scale else self._axis.ticks(),
            names=[visible(history.populations[p - 1].name) for p in self._columns],
            branches=[branch for p in self._columns for branch in self._branches(p)],
            links=list(self._links()),
            flows=list(self._flows()),
            dates=self._dates(),
            samples=[
                (self._columns[e.populations[0]], self._height(e)) for e in self._events if e.sample
            ],
            sheet=_sheet(history),
        )

    def _caption(self) -> Iterator[str]:
        history = self._history
        widths = "size" if self._power == 1 else "the square root of size"
        yield f"Medians (90% intervals); widths follow {widths}."
        if history.no_scale:
            yield "The scale is unknown: sizes are shares of the largest, and times of the oldest."
        if history.generation_time:
            yield f"A generation is {history.generation_time}."
        if any(self._flows()):
            yield "Migrants follow the arrows, at the rate shown for each generation."
        if moved := [e.time.symbol for e in self._events if e.drawn_at != e.time.median]:
            names = visible(", ".join(dict.fromkeys(moved)))
            yield f"To keep events in a possible order, not drawn at the median: {names}."
        if not history.joint and any(set(e.time.symbol[1:]) & set("+-") for e in self._events):
            yield "Sums take their parameters as independent."

    def _size(self, size: FittedValue) -> str:
        if self._history.no_scale:
            return f"{size.median / self._largest:.2g}"
        return _whole(size.median, size.errors[0])

    def _branches(self, population: int) -> Iterator[Branch]:
        own = [event for event in self._events if population in event.populations]
        bottom, end = self._height(own[0]) if own else 0.0, self._ends.get(population, 1.0)
        size, sampled = self._history.populations[population - 1].size, any(e.sample for e in own)

        def branch(top: float, at_top: FittedValue) -> Branch:
            low, high = ((max(s.median, 1) / self._largest) ** self._power for s in (size, at_top))
            column = self._columns[population]
            return Branch(column, bottom, top, (low, high), self._size(size), sampled)

        for event in own:
            if _resizes(event) and event.value:
                if (top := self._height(event)) > bottom:
                    yield branch(top, event.value if event.action == Action.EXPNE else size)
                bottom, size = top, event.value
        if end > bottom:
            yield branch(end, size)

    def _links(self) -> Iterator[Link]:
        for event in self._events:
            first, *others = (self._columns[population] for population in event.populations)
            if event.action == Action.MERGE:
                yield Link(self._height(event), first, others[0])
            elif event.action == Action.SPLIT and (r := event.value):
                shares = (r.median, r.q050, r.q950), (1 - r.median, 1 - r.q950, 1 - r.q050)
                for source, (share, low, high) in zip(others, shares, strict=True):
                    interval = f"({100 * low:.0f}–{high:.0%})" * (low < high)
                    yield Link(self._height(event), source, first, f"{share:.0%}", interval)

    def _flows(self) -> Iterator[Flow]:
        events = [event for event in self._events if event.action == Action.MIGRATE]
        for index, event in enumerate(events):
            stops = [self._ends.get(population, 1.0) for population in event.populations]
            stops += [
                self._height(e) for e in events[index + 1 :] if e.populations == event.populations
            ]
            if event.value and event.value.median > 0 and min(stops) > self._height(event):
                target, source = (self._columns[population] for population in event.populations)
                rate, median = visible(event.value.symbol), event.value.median
                if not (rate[0].isdigit() or self._history.no_scale):
                    rate += f" {number(median, event.value.errors[0])}"
                yield Flow(self._height(event), min(stops), source, target, rate)

    def _dates(self) -> list[Date]:
        levels: dict[tuple[str, float], list[FittedEvent]] = {}
        for event in self._events:
            if event.time.q050 or event.time.q950:
                levels.setdefault((event.time.symbol, event.drawn_at), []).append(event)
        oldest = max(abs(event.time.median) for event in self._events) or 1.0
        write = (lambda time, _: f"{time / oldest:.2g}") if self._history.no_scale else _whole
        dates: list[Date] = []
        for (symbol, _), level in levels.items():
            event = level[0]
            bottom, top = map(self._axis.height, (event.time.q050, event.time.q950))
            taken = {d.lane for d in dates if d.bottom < d.top and d.top + _CROWDED > bottom}
            dates.append(
                Date(
                    height=self._height(event),
                    bottom=bottom,
                    top=top,
                    lane=min(set(range(len(taken) + 1)) - taken) if bottom < top else 0,
                    column=max(self._columns[p] for e in level for p in e.populations),
                    symbol=visible(symbol) if any(map(str.isalpha, symbol)) else "",
                    label=visible(event.label),
                    generations=_with_interval(event.time, write),
                    years=_with_interval(event.years, _years) if event.years else "",
                )
            )
        return dates


def _resizes(event: FittedEvent) -> bool:
    return event.action in (Action.VARNE, Action.EXPNE)


def _sheet(history: FittedHistory) -> Sheet:
    """List every number of the drawing, with its interval."""
    rows = [
        ["size", p.name, "value", p.size.symbol, *_numbers(p.size)] for p in history.populations
    ]
    for event in history.events:
        names = "; ".join(history.populations[p - 1].name for p in event.populations)
        parts: Mapping[str, FittedValue | None] = {
            "time, scale unknown" if history.no_scale else "generations": event.time,
            "years": event.years,
            "value": event.value,
        }
        rows += [
            [event.action, names, what, v.symbol, *_numbers(v)] for what, v in parts.items() if v
        ]
    return ["event", "populations", "quantity", "symbol", "median", "q050", "q950"], rows
