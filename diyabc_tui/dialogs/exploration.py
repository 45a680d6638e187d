"""The look at the data, on the whole screen."""

from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen

from diyabc.views.blocks import Plots, View
from diyabc_tui.dialogs.zoom import PlotZoom
from diyabc_tui.widgets.footer import Footer
from diyabc_tui.widgets.result import ResultView


class ExplorationDialog(ModalScreen[None]):
    DEFAULT_CSS = "ExplorationDialog { background: $background; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("z", "zoom", "Zoom", tooltip="Zoom in on the plot, and export it"),
        Binding("tab", "app.focus_next", "Next table"),
        Binding("escape,v,q", "dismiss", "Back", key_display="esc"),
        Binding("f1", "app.help", "Help", key_display="F1"),
    ]
    topic = "structure"

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder, self._result = folder, ResultView()

    def compose(self) -> ComposeResult:
        yield from (self._result, Footer())

    def show(self, view: View | None) -> None:
        """Show the view, or say that it is on its way."""
        self._result.show(view, "" if view else "Looking at the data…")

    def action_zoom(self) -> None:
        blocks = self._result.view.blocks if self._result.view else []
        if plots := [plot for block in blocks if isinstance(block, Plots) for plot in block.plots]:
            self.app.push_screen(PlotZoom(plots, self._folder, self.topic))
