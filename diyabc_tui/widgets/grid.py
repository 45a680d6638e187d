"""A table with a cursor. Only the rows in view are drawn, so it may have any number."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, overload

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from diyabc.views.blocks import Cell, Table

_GUTTER, _GAP, _PAGE = 2, 2, 80


class LazyRows(Sequence[Sequence[Cell]]):
    """Rows that are made when they are shown."""

    def __init__(self, count: int, make: Callable[[int], Sequence[Cell]]) -> None:
        self._indices, self._make = range(count), make

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Sequence[Cell]]: ...
    def __getitem__(self, index: Any) -> Any:
        found = self._indices[index]
        return self._make(found) if isinstance(found, int) else list(map(self._make, found))


class Grid(ScrollView, can_focus=True):
    DEFAULT_CSS = "Grid { height: 1fr; overflow-x: hidden; overflow-y: auto; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "move(-1000000000)", show=False),
        Binding("end", "move(1000000000)", show=False),
    ]

    class Moved(Message):
        pass

    def __init__(self, id: str | None = None, topic: str = "", classes: str = "pane") -> None:
        super().__init__(id=id, classes=classes)
        self.table, self.topic = Table("", [], []), topic
        self.cursor = 0
        self.marked: set[int] = set()
        self._natural: list[int] = []
        self._numeric: list[bool] = []
        self._measured: set[int] = set()

    @property
    def chosen(self) -> list[int]:
        """The marked rows, or else the one under the cursor."""
        return sorted(self.marked) or [self.cursor]

    @property
    def _header(self) -> int:
        return int(any(self.table.columns))

    def show(self, table: Table) -> None:
        if len(table.rows) != len(self.table.rows):
            self.marked = set()
        self.table, self.border_title = table, Text(table.title)
        self.cursor = max(min(self.cursor, len(table.rows) - 1), 0)
        self._natural = list(map(cell_len, table.columns))
        self._numeric = [False] * len(table.columns)
        self._measured = set()
        self._measure()
        self.virtual_size = Size(0, len(table.rows) + self._header)
        self.refresh()

    def _measure(self) -> None:
        """Widen the columns for the rows around the cursor."""
        page = self.cursor // _PAGE
        for new in {max(page - 1, 0), page, page + 1} - self._measured:
            self._measured.add(new)
            for row in self.table.rows[new * _PAGE : (new + 1) * _PAGE]:
                for index, cell in enumerate(row):
                    self._natural[index] = max(self._natural[index], cell_len(cell.text))
                    self._numeric[index] |= cell.value is not None

    def go_to(self, row: int) -> None:
        row = max(min(row, len(self.table.rows) - 1), 0)
        moved, self.cursor = row != self.cursor, row
        self._measure()
        self.scroll_to_region(Region(0, row, 1, 1 + self._header), animate=False, immediate=True)
        self.refresh()
        if moved:
            self.post_message(self.Moved())

    def action_move(self, rows: int) -> None:
        self.go_to(self.cursor + rows)

    def action_page(self, direction: int) -> None:
        self.go_to(self.cursor + direction * max(self.size.height - 2, 1))

    def mark(self) -> None:
        self.marked ^= {self.cursor}
        self.go_to(self.cursor + 1)

    def mark_all(self) -> None:
        self.marked = set() if self.marked else set(range(len(self.table.rows)))
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and offset.y >= self._header:
            self.go_to(self.scroll_offset.y + offset.y - self._header)
            if event.chain == 2:
                self.app.simulate_key("enter")

    def on_resize(self) -> None:
        self.go_to(self.cursor)

    def _widths(self, room: int) -> list[int]:
        """Fit the columns' widths into `room`, by narrowing text and never numbers."""
        widths = list(self._natural)
        text = [index for index, numeric in enumerate(self._numeric) if not numeric]
        for _ in range(sum(widths) + _GAP * (len(widths) - 1) + _GUTTER - room):
            if not text or widths[widest := max(text, key=widths.__getitem__)] <= 4:
                break
            widths[widest] -= 1
        return widths

    def render_line(self, y: int) -> Strip:
        width, style = self.scrollable_content_region.width, self.rich_style
        row = self.scroll_offset.y + y - self._header
        if y < self._header:
            gutter, texts, style = "", self.table.columns, style + Style(bold=True, underline=True)
        elif row < len(self.table.rows):
            texts = [cell.text for cell in self.table.rows[row]]
            here = row == self.cursor
            gutter = ("▸" if here else " ") + ("•" if row in self.marked else " ")
            style += Style(reverse=here and self.has_focus, bold=here or row in self.marked)
        else:
            return Strip.blank(width, style)
        cells = map(_fitted, texts, self._widths(width), self._numeric)
        return Strip(
            [Segment(set_cell_size(gutter.ljust(_GUTTER) + (" " * _GAP).join(cells), width), style)]
        )


def _fitted(text: str, width: int, numeric: bool) -> str:
    if (spare := width - cell_len(text)) < 0:
        return text if numeric else set_cell_size(text, width - 1) + "…"
    return " " * spare + text if numeric else text + " " * spare
