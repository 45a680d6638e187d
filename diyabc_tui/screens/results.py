"""Saved results, one at a time."""

from pathlib import Path
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static, Tab, Tabs

import diyabc
from diyabc.views.blocks import Table, View
from diyabc.views.results import result_view
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.plot import Caption, PlotGrid
from diyabc_tui.widgets.table import TableView


class ResultsScreen(StepScreen):
    step = "results"
    AUTO_FOCUS = "VerticalScroll"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "Earlier", priority=True),
        Binding("right", "turn(1)", "Later", priority=True),
    ]
    DEFAULT_CSS = "ResultsScreen TableView { margin: 1 0; }"
    _folders: list[Path] | None = None

    def compose_step(self) -> ComposeResult:
        yield Tabs()
        yield VerticalScroll(classes="body")

    async def reload(self) -> None:
        folders = diyabc.saved_results(self.main.project)
        if folders == self._folders:
            return
        self._folders, tabs = folders, self.query_one(Tabs)
        await tabs.clear()
        for index, folder in enumerate(folders):
            await tabs.add_tab(Tab(Content(folder.name), id=f"result-{index}"))
        if folders:
            tabs.active = f"result-{len(folders) - 1}"
        else:
            await self._fill([Static("No result yet. Simulate some rows, then press a.")])

    def action_turn(self, step: int) -> None:
        tabs = self.query_one(Tabs)
        tabs.action_next_tab() if step > 0 else tabs.action_previous_tab()

    @on(Tabs.TabActivated)
    async def show_result(self, event: Tabs.TabActivated) -> None:
        if not self._folders or event.tab.id != event.tabs.active:
            return
        folder = self._folders[int(event.tabs.active.removeprefix("result-"))]
        try:
            await self._fill(_widgets(result_view(diyabc.load_result(folder))))
        except diyabc.UserError as error:
            await self._fill([Static(str(error), markup=False, classes="error")])

    async def _fill(self, widgets: list[Widget]) -> None:
        body = self.query_one(".body")
        await body.remove_children()
        await body.mount_all(widgets)
        self.on_resize()

    def on_resize(self) -> None:
        for grid in self.query(PlotGrid):
            grid.fit(self.size.width - 4, min(self.size.height - 6, 2 * self.size.height // 3 + 2))


def _widgets(view: View) -> list[Widget]:
    widgets: list[Widget] = [Static(view.headline, markup=False, classes="headline")]
    widgets += [Static(f"! {text}", markup=False, classes="warning") for text in view.warnings]
    for block in view.blocks:
        widgets += (
            [TableView(block)] if isinstance(block, Table) else [Caption(block), PlotGrid(block)]
        )
    return [*widgets, Static(view.method, markup=False, classes="muted")]
