"""A scenario as a tree of characters, with the past at the top."""

from collections import defaultdict

from rich.text import Text

from diyabc.model.scenario import Action, Event
from diyabc.views.tree import TreeLayout
from diyabc_tui.drawing.plots import Palette, rgb

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_JOINTS = " │││─┘┐┤─└┌├─┴┬┼"
_RESIZING = {Action.VARNE, Action.EXPNE}
_Place = tuple[int, int]


def draw_tree(layout: TreeLayout, width: int, height: int, palette: Palette | None = None) -> Text:
    return _Drawing(layout, width, height, palette).text()


def draw_small_tree(layout: TreeLayout, width: int, palette: Palette | None = None) -> Text:
    """Draw a tree no larger than it needs to be, to stand among other things."""
    return draw_tree(layout, min(width, 8 + 14 * len(layout.order)), 0, palette)


class _Drawing:
    """A scenario's tree on a grid of characters.

    Rows count upward from the present. Names that stand under the tree have negative rows.
    """

    def __init__(
        self, layout: TreeLayout, width: int, height: int, palette: Palette | None
    ) -> None:
        self._layout = layout
        colours = list(map(rgb, palette.series[:3])) if palette else [""] * 3
        self._link, self._value, self._sample = colours
        left = min(max(len(str(level[0].time)) for level in layout.levels), 10) + 2
        gaps = len(layout.order) - 1
        last = min(max(map(len, layout.samples)) + 2, 10)
        step = min(max((width - left - last) // max(gaps, 1), 3), 22)
        self._x = {p: left + index * step for index, p in enumerate(layout.order)}
        self._width = max(width, left + gaps * step + 4)
        self._cells: dict[_Place, tuple[str, str]] = {}
        rows = self._rows()
        self._name_samples(rows[0][1])
        room = height + min((row for row, _ in self._cells), default=0)
        spacing = min(room // len(rows), 8)
        # Where room is short, only the rows that have a size above them keep a line for it.
        heights = [
            max(spacing, 2 if self._has_size(index, rows) else 1) for index in range(len(rows))
        ]
        placed = [(sum(heights[:index]), *row) for index, row in enumerate(rows)]
        self._top = sum(heights) - 1
        starts = self._draw_lines([(row, event) for row, _, events in placed for event in events])
        for row, time, events in placed:
            self._write(row, 0, time, self._value)
            for event in events:
                self._label(row, event)
        self._label_sizes(starts, [(row, e) for row, _, events in placed for e in events])

    def _span(self, event: Event) -> range:
        places = [self._x[population] for population in event.populations]
        return range(min(places), max(places) + 1)

    def _rows(self) -> list[tuple[str, list[Event]]]:
        """Arrange the events in rows, each with the label of its time.

        Simultaneous events share a row unless they would be drawn over each other.
        """
        rows: list[tuple[str, list[Event]]] = []
        for level in self._layout.levels:
            rows.append((str(level[0].time), []))
            for event in level:
                if any(self._clash(event, other) for other in rows[-1][1]):
                    rows.append(("", []))
                rows[-1][1].append(event)
        return rows

    def _has_size(self, index: int, rows: list[tuple[str, list[Event]]]) -> bool:
        earlier = {p for _, events in rows[:index] for event in events for p in event.populations}
        return index == len(rows) - 1 or any(
            event.action in _RESIZING or set(event.populations) - earlier
            for event in rows[index][1]
        )

    def _clash(self, event: Event, other: Event) -> bool:
        actions = {event.action, other.action}
        if actions <= {Action.MERGE, Action.VARNE} and event.populations[0] == other.populations[0]:
            return False
        if actions & _RESIZING:
            return False
        return bool(set(self._span(event)) & set(self._span(other)))

    def _draw_lines(self, events: list[tuple[int, Event]]) -> dict[int, int]:
        """Draw the populations and their links, and return the row where each one's line starts."""
        joints: dict[_Place, int] = defaultdict(int)
        starts = {}
        for population, x in self._x.items():
            own = [(row, event) for row, event in events if population in event.populations]
            starts[population] = own[0][0] if own else 0
            end = next((row for row, event in own if event.ends == population), self._top + 1)
            for row in range(starts[population], end):
                joints[row, x] |= _UP
                joints[row + 1, x] |= _DOWN
        for place, directions in joints.items():
            if place[0] <= self._top:
                self._cells[place] = _JOINTS[directions], ""
        for row, event in events:
            span, dashed = self._span(event), event.action is not Action.MERGE
            joined = {
                self._x[p]
                for r, e in events
                if r == row and len(e.populations) > 1
                for p in e.populations
            }
            for x in span if len(span) > 1 else ():
                if x in joined and event.action is not Action.MIGRATE:
                    joints[row, x] |= (_LEFT if x > span[0] else 0) | (
                        _RIGHT if x < span[-1] else 0
                    )
                    self._cells[row, x] = _JOINTS[joints[row, x]], ""
                elif (row, x) not in self._cells:  # a line that is only crossed stays whole
                    self._cells[row, x] = ("┄", self._link) if dashed else ("─", "")
        return starts

    def _label(self, row: int, event: Event) -> None:
        x = self._x[event.populations[0]]
        if event.action is Action.SAMPLE:
            self._cells[row, x] = "●", self._sample
            if row:
                self._write(row, x + 1, self._layout.samples[event.sample - 1], self._sample)
        elif event.action in _RESIZING:
            if self._cells.get((row, x), ("",))[0] in ("│", "║"):
                self._cells[row, x] = "┿", ""
            for below in range(row - 1, -1, -1) if event.action is Action.EXPNE else ():
                if (symbol := self._cells.get((below, x), ("┿",))[0]) == "┿":
                    break
                if symbol == "│":
                    self._cells[below, x] = "║", ""
        elif event.action is Action.MIGRATE:
            # The arrow points the way that migrants go, forward in time.
            source = self._x[event.populations[1]]
            self._cells[row, x + (1 if source > x else -1)] = "◀" if source > x else "▶", self._link
            self._write_on_link(row, source, x, f"{event.value}↑")
        elif event.action is Action.SPLIT:
            rate = str(event.value)
            rest = f"1-{rate}" if event.value and event.value.names == (rate,) else ""
            for parent, share in zip(event.populations[1:], (rate, rest), strict=True):
                self._write_on_link(row, self._x[parent], x, share)

    def _write_on_link(self, row: int, parent: int, child: int, text: str) -> None:
        """Write text on the dashes of a link, as near the parent as there is room."""
        starts = range(min(parent, child) + 1, max(parent, child) - len(text) + 1)
        for start in sorted(
            starts, key=lambda x: abs(abs(x + len(text) / 2 - parent) - abs(parent - child) / 2.5)
        ):
            places = [(row, start + offset) for offset in range(len(text))]
            if all(self._cells.get(place, ("",))[0] == "┄" for place in places):
                self._cells |= {p: (c, self._value) for p, c in zip(places, text, strict=True)}
                return

    def _label_sizes(self, starts: dict[int, int], events: list[tuple[int, Event]]) -> None:
        sizes = {(starts[p], p): str(size) for p, size in enumerate(self._layout.history.sizes, 1)}
        sizes |= {
            (row, e.populations[0]): str(e.value) for row, e in events if e.action in _RESIZING
        }
        sampled = {event.populations[0] for row, event in events if event.sample and not row}
        for (row, population), size in sizes.items():
            number = (
                "" if population in sampled or row != starts[population] else f" ({population})"
            )
            if (row + 1, self._x[population]) in self._cells:
                self._write(row + 1, self._x[population] + 1, size + number, self._value)

    def _name_samples(self, present: list[Event]) -> None:
        """Write the samples' names under the tree, on enough rows to show each whole."""
        for event in sorted(present, key=lambda event: self._x[event.populations[0]]):
            if event.sample:
                name = f"{event.populations[0]} {self._layout.samples[event.sample - 1]}"[:24]
                x, row = max(min(self._x[event.populations[0]], self._width - len(name)), 0), -1
                while any((row, x + offset) in self._cells for offset in range(-1, len(name) + 1)):
                    row -= 1
                self._write(row, x, name, self._sample)

    def _write(self, row: int, x: int, text: str, style: str) -> None:
        free = next(
            (n for n in range(len(text)) if (row, x + n) in self._cells or x + n >= self._width),
            len(text),
        )
        if free < len(text):
            word = text.partition(" (")[0]
            text = word if len(word) <= free else text[: max(free - 1, 0)] + "…" * (free > 0)
        self._cells |= {(row, x + n): (character, style) for n, character in enumerate(text)}

    def text(self) -> Text:
        lines = []
        for row in range(self._top, min(row for row, _ in self._cells) - 1, -1):
            line = Text.assemble(*(self._cells.get((row, x), " ") for x in range(self._width)))
            line.rstrip()
            lines.append(line)
        return Text("\n", no_wrap=True).join(lines)
