"""A fitted history on screen."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalScroll
from textual.widget import Widget

from diyabc.views.history_parts import HistoryBlock
from diyabc_tui.drawing.history import draw_history
from diyabc_tui.themes import plot_palette
from diyabc_tui.widgets.text import PlainText


class HistoryView(Widget):
    """The drawing with its title and caption. It scrolls sideways if there are many populations."""

    DEFAULT_CSS = """
    HistoryView, HistoryView HorizontalScroll { height: auto; }
    HistoryView #title { text-style: bold; }
    """

    def __init__(self, block: HistoryBlock, width: int, height: int) -> None:
        super().__init__()
        self._block = block
        self._drawing = _Drawing(block, width, height - 2 - len(block.caption) // max(width, 1))

    def compose(self) -> ComposeResult:
        yield PlainText(self._block.title, id="title")
        yield HorizontalScroll(self._drawing, can_focus=False)
        yield PlainText(self._block.caption, classes="muted")


class _Drawing(Widget):
    DEFAULT_CSS = "_Drawing { width: auto; height: auto; }"

    def __init__(self, block: HistoryBlock, width: int, height: int) -> None:
        super().__init__()
        self._block, self._room = block, (width, height)

    def render(self) -> Text:
        return draw_history(self._block, *self._room, plot_palette(self.app.current_theme))
