"""One result: its headline, warnings, plots and sortable tables."""

import math
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from diyabc.views.blocks import Cell, Table, TreeBlock, View
from diyabc.views.history_parts import HistoryBlock
from diyabc_tui.drawing.page import draw_entry
from diyabc_tui.drawing.tables import column_parts, label_room, shortened
from diyabc_tui.keys import with_key
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.history import HistoryView
from diyabc_tui.widgets.plot import Caption, PlotGrid
from diyabc_tui.widgets.text import PlainText
from diyabc_tui.widgets.tree import TitledTree

#: The fewest lines in which a fitted history is worth drawing under a page, without scrolling.
_LEAST_HISTORY = 18


class SortableGrid(Grid):
    """A grid that shows some columns of a `whole` table, and sorts its rows by any of them."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "sort(1)", "Sort", tooltip="Sort by the next column"),
        Binding("S", "sort(0)", "Reverse the order", show=False),
    ]

    def __init__(self, whole: Table, columns: list[int], height: int, width: int = 200) -> None:
        super().__init__()
        self.whole, self._columns = whole, columns
        self._by, self._descending = -1, False
        self._label_room = label_room(whole, columns, width) if whole.label_width else 0
        self.styles.height = min(len(whole.rows) + 3, height)
        self._fill()

    def action_sort(self, step: int) -> None:
        self._by = max(self._by + step, 0) % len(self._columns)
        self._descending = not step and not self._descending
        self._fill()

    def _fill(self) -> None:
        rows = [[row[index] for index in self._columns] for row in self.whole.rows]
        if self._label_room and 1 in self._columns:
            for row in rows:
                row[1] = Cell(shortened(row[1].text, self._label_room))
        headings = [self.whole.columns[index] for index in self._columns]
        if (by := self._by) >= 0:
            rows.sort(
                key=lambda row: (
                    math.inf if row[by].value is None else row[by].value,
                    row[by].text,
                ),
                reverse=self._descending,
            )
            headings[by] += "▼" if self._descending else "▲"
        self.show(replace(self.whole, columns=headings, rows=rows))


class ResultView(VerticalScroll):
    DEFAULT_CSS = "ResultView { padding: 0 1; scrollbar-gutter: stable; }"
    view: View | None = None
    _notice = ""

    def show(self, view: View | None, notice: str = "") -> None:
        same = view is self.view and bool(notice) == bool(self._notice)
        self.view, self._notice = view, notice
        if same:  # as while the table grows, which should not lose the reader's place
            for line in self.query("#notice").results(Static):
                line.update(notice)
            return
        self.scroll_home(animate=False)
        self.refresh(recompose=True)

    def on_resize(self) -> None:
        if self.size.width != getattr(self, "_fitted", 0):
            self.refresh(recompose=True)

    def compose(self) -> ComposeResult:
        view, (width, height) = self.view, self.size
        self._fitted = width
        if self._notice:
            yield PlainText(self._notice, id="notice", classes="warning" if view else "")
        if view is None or not width:
            return
        yield PlainText(view.headline, classes="headline")
        page = Text("\n").join(draw_entry(e, min(width - 1, 110)) for e in view.page)
        if view.page:
            yield Static(page)
        # Where room is short, warnings are announced at the top and spelt out after the first part.
        texts = list(map(with_key, view.findings))
        brief = not view.page and height < 30 and sum(len(text) // width + 1 for text in texts) > 1
        warnings = [PlainText(f"! {text}", classes="warning") for text in texts]
        if brief:
            count = f"{len(warnings)} warnings" if len(warnings) > 1 else "A warning"
            yield PlainText(
                f"! {count} below: {texts[0]}"[: width - 2] + "…",
                classes="warning",
            )
        else:
            yield from warnings
        lines_used = 2 + page.plain.count("\n") + sum(len(text) // width + 1 for text in texts)
        for index, block in enumerate(view.blocks):
            if isinstance(block, Table):
                for columns in column_parts(block, width - 7):
                    yield SortableGrid(block, columns, height - 1, width - 7)
            elif isinstance(block, TreeBlock):
                yield TitledTree(block, width - 1)
            elif isinstance(block, HistoryBlock):
                below = height - 1 - lines_used
                fits = view.page and below >= _LEAST_HISTORY
                yield HistoryView(block, width - 1, min(below if fits else height, 32))
            else:
                yield Caption(block)
                room = height - 2 - bool(warnings) if height < 30 else 2 * height // 3
                yield PlotGrid(
                    block,
                    width - 1,
                    room - (8 if index and height < 30 else 2 * (len(block.plots) == 1)),
                )
            if brief and not index:
                yield from warnings
        yield PlainText(view.method, classes="muted")
