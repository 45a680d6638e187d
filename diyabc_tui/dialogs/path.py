"""Picks a file or a folder, by typing with completion or by the arrow keys."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from diyabc.views.blocks import Cell, Table
from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainInput, PlainText


class PathDialog(Dialog):
    DEFAULT_CSS = "PathDialog Input { background: $panel; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete", "Complete", priority=True),
        Binding("up", "move(-1)", show=False, priority=True),
        Binding("down", "move(1)", show=False, priority=True),
    ]

    def __init__(
        self, title: str, wanted: Callable[[Path], bool], then: Callable[[Path], object]
    ) -> None:
        """Ask for a `wanted` path, and pass it to `then`. Other folders are entered."""
        super().__init__(title, "Tab Complete · ↑↓ Move · Enter Choose · Esc Cancel")
        self._wanted, self._then = wanted, then
        self._input = PlainInput(placeholder="Type a path", select_on_focus=False)
        self._grid, self._message = Grid(classes=""), PlainText(classes="error")
        self._grid.can_focus = False
        self._names: list[str] = []

    def compose_content(self) -> ComposeResult:
        yield from (self._input, self._grid, self._message)

    def on_mount(self) -> None:
        self.on_input_changed()

    def on_input_changed(self) -> None:
        folder, start = os.path.split(self._input.text)
        self._names = []
        with suppress(OSError, ValueError), os.scandir(_expanded(folder)) as entries:
            self._names = sorted(
                (
                    entry.name + "/" * entry.is_dir()
                    for entry in entries
                    if entry.name.lower().startswith(start.lower())
                    and (start or not entry.name.startswith("."))
                ),
                key=lambda name: (name.rstrip("/") != start, name.lower()),
            )
        self._names += ["../"] if "..".startswith(start) else []
        self._grid.show(Table("", [""], [[Cell(name)] for name in self._names]))
        self._grid.go_to(0)
        self._message.update("")

    def action_move(self, rows: int) -> None:
        self._grid.action_move(rows)

    def _with_name(self, name: str) -> str:
        typed = self._input.text
        return typed[: len(typed) - len(os.path.split(typed)[1])] + name

    def _type(self, text: str) -> None:
        self._input.show(text)
        self.on_input_changed()

    def action_complete(self) -> None:
        if self._names:
            shared = self._with_name(os.path.commonprefix(self._names))  # noqa: RUF071
            grows = len(shared) > len(self._input.text) and not self._grid.cursor
            self._type(shared if grows else self._with_name(self._names[self._grid.cursor]))

    def action_accept(self) -> None:
        typed = self._input.text
        if typed and not self._grid.cursor and self._is_wanted(typed):
            self.finish(lambda: self._then(_expanded(typed)))
        elif not self._names:
            self._message.update("! There is no such file or folder.")
        elif self._is_wanted(text := self._with_name(self._names[self._grid.cursor])):
            self.finish(lambda: self._then(_expanded(text)))
        elif text.endswith("/"):
            self._type(text)
        else:
            self._message.update("! That is not the kind of file needed here.")

    def _is_wanted(self, text: str) -> bool:
        with suppress(OSError, ValueError):
            return self._wanted(_expanded(text))
        return False


def _expanded(text: str) -> Path:
    return Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib raises for an unknown user)
