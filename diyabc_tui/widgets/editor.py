"""The text of a scenario, highlighted, with its wrong lines underlined."""

import re
from collections.abc import Collection

from rich.text import Text
from textual.events import Paste
from textual.widgets import TextArea

from diyabc.display import visible_lines
from diyabc.model.scenario import Action
from diyabc.model.sums import NAME
from diyabc_tui.drawing.plots import rgb
from diyabc_tui.themes import plot_palette
from diyabc_tui.widgets.text import Spelling

_KEYWORD = rf"(?i)(?<!\S)({'|'.join(Action)})(?!\S)"


class ScenarioEditor(TextArea):
    topic = "language"
    _wrong: Collection[int | None] = ()

    def __init__(self) -> None:
        self._spelling = Spelling(visible_lines)
        super().__init__(soft_wrap=False, show_line_numbers=True, classes="pane")
        self.cursor_blink, self.highlight_cursor_line, self.border_title = False, False, "Events"

    @property
    def events(self) -> str:
        """The text, with the control characters that the editor shows spelt out."""
        return self._spelling.original(self.text)

    def load_events(self, events: str) -> None:
        self._spelling = Spelling(visible_lines)
        self.load_text(self._spelling.shown(events))

    def on_paste(self, event: Paste) -> None:
        # Textual's own handler comes next. Terminals send a pasted line end as CR.
        event.text = self._spelling.shown(re.sub("\r\n?", "\n", event.text))

    def mark_wrong(self, lines: Collection[int | None]) -> None:
        if lines != self._wrong:
            self._wrong = lines
            self.notify_style_update()  # which forgets the lines already drawn
            self.refresh()

    def get_line(self, line_index: int) -> Text:
        line, palette = super().get_line(line_index), plot_palette(self.app.current_theme)
        keyword, parameter, name = map(rgb, palette.series[:3])
        line.highlight_regex(rf"(?<![\w.]){NAME}", parameter)
        line.highlight_regex(_KEYWORD, f"bold {keyword}")
        line.highlight_regex(r"(?i)(?:(?<=sample \d )|(?<=sample \d\d )).*", name)
        line.highlight_regex("#.*", f"not bold italic {rgb(palette.muted)}")
        if line_index + 1 in self._wrong:
            line.stylize("underline")
        return line
