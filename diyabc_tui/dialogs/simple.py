"""What all dialogs share, a question, and a list to pick from."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.events import ScreenResume
from textual.screen import ModalScreen

from diyabc.display import visible
from diyabc.views.blocks import Table
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainText


class Dialog(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss", "Cancel"),
        Binding("enter", "accept", "Accept", priority=True),
        Binding("f1", "app.help", show=False),
    ]

    def __init__(self, title: str, keys: str) -> None:
        super().__init__()
        self._frame = VerticalScroll(classes="frame", can_focus=False)
        self._frame.border_title, self._frame.border_subtitle = Text(visible(title)), Text(keys)

    def compose(self) -> ComposeResult:
        with self._frame:
            yield from self.compose_content()

    def compose_content(self) -> ComposeResult:
        raise NotImplementedError

    def on_screen_resume(self, event: ScreenResume) -> None:
        event.refresh_styles = False  # its widgets are new, and so are their styles

    def action_accept(self) -> None:
        self.dismiss()

    def finish(self, then: Callable[[], object]) -> None:
        """Close the dialog and only then call `then`, which may open another dialog."""
        self.dismiss()
        self.app.call_later(then)


class Confirm(Dialog):
    def __init__(self, title: str, text: str, verb: str, then: Callable[[], object]) -> None:
        super().__init__(title, f"Enter {verb} · Esc Cancel")
        self._text, self._then = text, then
        self._frame.can_focus = True  # so that a long text can be scrolled

    def compose_content(self) -> ComposeResult:
        yield PlainText(self._text)

    def action_accept(self) -> None:
        self.finish(self._then)


class Pick(Dialog):
    def __init__(self, table: Table, then: Callable[[int], object], cursor: int = 0) -> None:
        super().__init__(table.title, "Enter Choose · Esc Cancel")
        self._grid, self._then = Grid(classes=""), then
        self._grid.cursor = cursor
        self._grid.show(table)

    def compose_content(self) -> ComposeResult:
        yield self._grid

    def action_accept(self) -> None:
        self.finish(lambda: self._then(self._grid.cursor))
