"""F1: what the focused thing means, and the keys that work there."""

from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Static

from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.help import topic_text
from diyabc_tui.keys import own_keys


class HelpDialog(Dialog):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f1,q,question_mark", "dismiss", show=False)]

    def __init__(self, screen: Screen[Any]) -> None:
        nodes = screen.focused.ancestors_with_self if screen.focused else [screen]
        title, self._text = topic_text(
            next((t for n in nodes if (t := getattr(n, "topic", ""))), "keys")
        )
        if (field := getattr(screen.focused, "field", None)) and field.help:
            self._text = Text.assemble((f"{field.label}. ", "bold"), field.help, "\n\n", self._text)
        keys = [
            key
            for key in own_keys(screen)
            if not key.does.startswith("Go to ") or key.key == "enter"
        ]
        self._text.append("\n\nKeys\n", "bold")
        self._text.append("\n".join(f"{key.shown:>7}  {key.does}" for key in keys))
        if not screen.is_modal:
            self._text.append("\n    0-9  Go to a step\n Ctrl+P  Search all actions; theme")
        super().__init__(title, "↑↓ Scroll · Esc Close")
        self._frame.can_focus = True

    def compose_content(self) -> ComposeResult:
        yield Static(self._text)
