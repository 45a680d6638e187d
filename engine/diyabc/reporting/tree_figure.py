"""A scenario as a figure for publication, with the past at the top."""

from textwrap import fill
from typing import Any

from diyabc.model.scenario import Action, Event
from diyabc.reporting.figures import COLOURS, rendered
from diyabc.views.tree import TreeLayout

_LINE = {"color": "0.15", "linewidth": 2.2, "solid_capstyle": "projecting"}
_BESIDE = {"xytext": (5, 0), "textcoords": "offset points", "va": "center"}
_ON_LINK = {"ha": "center", "va": "center", "bbox": {"color": "white", "pad": 1}}


def tree_bytes(layout: TreeLayout, suffix: str) -> bytes:
    size = (min(1.3 + 1.15 * len(layout.order), 12), min(1.0 + 0.55 * len(layout.levels), 12))
    return rendered(lambda figure: _Drawing(figure.add_subplot(), layout), size, suffix)


class _Drawing:
    """A scenario's tree on matplotlib axes.

    Populations stand one unit apart, and so do the levels of events.
    """

    def __init__(self, axes: Any, layout: TreeLayout) -> None:
        self._axes, self._layout = axes, layout
        self._x = {population: index for index, population in enumerate(layout.order)}
        self._top = len(layout.levels) - 0.2
        for population in layout.order:
            self._population(population)
        for level, events in enumerate(layout.levels):
            flows = [event for event in events if event.action is Action.MIGRATE]
            for index, event in enumerate(flows):
                self._migration(level + 0.5 * (index + 1) / (len(flows) + 1), event)
            for event in events:
                self._event(level, event)
        axes.set_yticks(range(len(layout.levels)), [str(level[0].time) for level in layout.levels])
        axes.set(xticks=[], xlim=(-0.6, len(layout.order) - 0.3), ylim=(-0.6, self._top))
        axes.set_ylabel("generations ago, not to scale")
        axes.spines["bottom"].set_visible(False)

    def _population(self, population: int) -> None:
        (start, end), x = self._layout.spans[population], self._x[population]
        changes = {
            level: event
            for level, events in enumerate(self._layout.levels[: end + 1])
            for event in events
            if event.action in (Action.VARNE, Action.EXPNE) and event.populations[0] == population
        }
        sizes = {start: self._layout.history.sizes[population - 1]}
        sizes |= {level: event.value for level, event in changes.items() if event.value}
        for (level, size), until in zip(sizes.items(), [*list(sizes)[1:], end], strict=True):
            if level < until:
                top, change = min(until, self._top), changes.get(until)
                gradual = change is not None and change.action is Action.EXPNE
                self._axes.plot([x, x], [level, top], linestyle=":" if gradual else "-", **_LINE)
                self._axes.annotate(str(size), (x, level + 0.62), color=COLOURS[0], **_BESIDE)
        self._axes.plot([x] * len(changes), list(changes), "_", color="0.15", markersize=12, mew=2)

    def _event(self, level: int, event: Event) -> None:
        x, *others = (self._x[population] for population in event.populations)
        if event.action is Action.SAMPLE:
            self._axes.plot(x, level, "o", color=COLOURS[2], markersize=7, zorder=3)
            under = {"xytext": (0, -8), "textcoords": "offset points", "ha": "center", "va": "top"}
            name = fill(self._layout.samples[event.sample - 1], 13)
            self._axes.annotate(name, (x, level), **(_BESIDE if level else under))
        elif event.action is Action.MERGE:
            self._axes.plot([x, others[0]], [level, level], **_LINE)
        elif event.action is Action.SPLIT:
            rate = str(event.value)
            rest = f"1 − ({rate})" if "+" in rate or "-" in rate else f"1 − {rate}"
            for parent, share in zip(others, (rate, rest), strict=True):
                self._axes.plot([x, parent], [level, level], "--", color=COLOURS[5])
                self._axes.text(_near(parent, x), level, share, color=COLOURS[5], **_ON_LINK)

    def _migration(self, height: float, event: Event) -> None:
        """Draw a migration as an arrow that points the way that migrants go, forward in time."""
        into, source = (self._x[population] for population in event.populations)
        arrow = {"arrowstyle": "-|>", "color": COLOURS[3], "shrinkA": 3, "shrinkB": 3}
        self._axes.annotate("", (into, height), (source, height), arrowprops=arrow)
        self._axes.text(_near(source, into), height, f"{event.value} ↑", fontsize=7, **_ON_LINK)


def _near(start: int, end: int) -> float:
    return start + (0.45 if end > start else -0.45)
