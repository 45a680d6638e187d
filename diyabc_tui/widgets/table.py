"""The engine's tables on screen."""

from rich.console import Group, RenderableType
from rich.text import Text
from textual.widget import Widget

from diyabc.views.blocks import Table
from diyabc_tui.drawing.tables import draw_table


class TableView(Widget):
    DEFAULT_CSS = "TableView { height: auto; }"

    def __init__(self, table: Table, id: str | None = None) -> None:
        super().__init__(id=id)
        self._table = table

    def show(self, table: Table) -> None:
        self._table = table
        self.refresh(layout=True)

    def render(self) -> RenderableType:
        parts = draw_table(self._table, self.size.width or self.app.size.width)
        return Group(Text(self._table.title, "bold"), *parts)
