"""One plot or drawing on the whole screen."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import ScrollableContainer, VerticalScroll
from textual.screen import ModalScreen

from diyabc.views.blocks import Plot, TreeBlock
from diyabc.views.history_parts import HistoryBlock
from diyabc.views.tree import TreeLayout
from diyabc_tui.dialogs.export import export_form
from diyabc_tui.widgets.footer import Footer
from diyabc_tui.widgets.history import HistoryView
from diyabc_tui.widgets.plot import PlotView
from diyabc_tui.widgets.tree import TitledTree, TreeView

_CLOSE: list[BindingType] = [
    Binding("escape,z,q,enter", "dismiss", "Back", key_display="esc"),
    Binding("f1", "app.help", "Help", key_display="F1"),
]


class PlotZoom(ModalScreen[None]):
    DEFAULT_CSS = "PlotZoom { background: $background; } PlotZoom PlotView { padding: 0 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "Previous", priority=True),
        Binding("right", "turn(1)", "Next", priority=True),
        Binding("e", "export", "Export", tooltip="Export this plot, or the numbers behind it"),
        *_CLOSE,
    ]

    def __init__(
        self, plots: Sequence[Plot | HistoryBlock | TreeBlock], folder: Path, topic: str
    ) -> None:
        super().__init__()
        self._plots, self._index, self._folder, self.topic = plots, 0, folder, topic
        self._view, self._history = PlotView(classes="pane"), VerticalScroll(classes="pane")

    def compose(self) -> ComposeResult:
        yield from (self._view, self._history, Footer())

    def on_mount(self) -> None:
        self.action_turn(0)

    def on_resize(self) -> None:
        self.action_turn(0)

    def action_turn(self, step: int) -> None:
        self._index = (self._index + step) % len(self._plots)
        plot = self._plots[self._index]
        self._view.display = isinstance(plot, Plot)
        self._history.display = not self._view.display
        self._history.remove_children()
        if isinstance(plot, Plot):
            self._view.show(plot)
        elif isinstance(plot, TreeBlock):
            self._history.mount(TitledTree(plot, self.app.size.width - 4))
            self._history.focus()
        else:
            width, height = self.app.size
            self._history.mount(HistoryView(plot, width - 4, height - 3))
            self._history.focus()
        for pane in (self._view, self._history):
            pane.border_subtitle = f"{self._index + 1} of {len(self._plots)}"

    def action_export(self) -> None:
        self.app.push_screen(export_form(self.app, self._plots[self._index], self._folder))


class TreeZoom(ModalScreen[None]):
    DEFAULT_CSS = "TreeZoom { background: $background; }"
    BINDINGS: ClassVar[list[BindingType]] = _CLOSE
    topic = "drawing"

    def __init__(self, tree: TreeLayout) -> None:
        super().__init__()
        self._view = TreeView(tree)

    def compose(self) -> ComposeResult:
        yield ScrollableContainer(self._view, classes="pane")
        yield Footer()

    def on_resize(self) -> None:
        self.call_after_refresh(self._view.show, self._view.shown)
