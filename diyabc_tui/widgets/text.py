"""Widgets that show any text as it is: never as markup, and with control characters spelt out."""

import re
from collections.abc import Callable

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.events import Paste
from textual.filter import LineFilter
from textual.visual import VisualType
from textual.widgets import Input, Static

from diyabc.display import CONTROL, visible, visible_lines
from diyabc_tui.ascii import to_ascii


class PlainText(Static):
    def __init__(self, text: str = "", *, id: str | None = None, classes: str = "") -> None:
        super().__init__(visible_lines(text), markup=False, id=id, classes=classes)

    def update(self, content: VisualType = "", *, layout: bool = True) -> None:
        super().update(visible_lines(str(content)), layout=layout)


class Spelling:
    """Spells out control characters for editing, and turns them back afterwards."""

    def __init__(self, spell: Callable[[str], str] = visible) -> None:
        self._spell, self._last = spell, ""
        self._characters: dict[str, str] = {}

    def shown(self, text: str) -> str:
        self._last = text
        self._characters |= {self._spell(c): c for c in CONTROL.findall(text)}
        return self._spell(text)

    def original(self, shown: str) -> str:
        if shown == self._spell(self._last):
            return self._last
        if not self._characters:
            return shown
        spellings = "|".join(map(re.escape, self._characters))
        return re.sub(spellings, lambda match: self._characters[match[0]], shown)


class PlainInput(Input):
    """A line to type in. `value` is what it shows, and `text` is what that stands for."""

    def __init__(self, text: str = "", placeholder: str = "", select_on_focus: bool = True) -> None:
        self._spelling = Spelling()
        super().__init__(
            self._spelling.shown(text),
            visible(placeholder),
            compact=True,
            select_on_focus=select_on_focus,
        )
        self.cursor_blink = False

    @property
    def text(self) -> str:
        return self._spelling.original(self.value)

    def show(self, text: str) -> None:
        self.value = self._spelling.shown(text)
        self.cursor_position = len(self.value)

    def on_paste(self, event: Paste) -> None:
        # Textual's own handler comes next. It too takes only the first line.
        event.text = self._spelling.shown(re.split("[\r\n]", event.text)[0])


class ControlFilter(LineFilter):
    """Keeps from the terminal any control character that a widget has failed to spell out.

    The line is laid out by now, so each is replaced by as many cells as it was counted for.
    """

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment
            if segment.text.isprintable()
            else segment._replace(text=CONTROL.sub(lambda m: "?" * cell_len(m[0]), segment.text))
            for segment in segments
        ]


class AsciiFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]
