"""The line at the top that shows the steps, and where you are."""

from collections.abc import Sequence

from textual.content import Content
from textual.widget import Widget


class Rail(Widget):
    DEFAULT_CSS = "Rail { height: 1; background: $panel; }"

    def __init__(self, title: str, steps: Sequence[str], current: str) -> None:
        super().__init__()
        self._title, self._steps, self._current = title, steps, current

    def render(self) -> Content:
        steps = (
            (f" {number} {step.title()} ", "bold reverse $primary" if step == self._current else "")
            for number, step in enumerate(self._steps, 1)
        )
        return Content.assemble(*steps, ("  " + self._title, "$text-muted"))
