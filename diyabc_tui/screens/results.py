"""Saved results, one at a time."""

from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

import diyabc
from diyabc.analyses.conclusion import MORE_ROWS
from diyabc.analyses.registry import result_view
from diyabc.findings import Code
from diyabc.jobs.job import Job
from diyabc.project_file.assign import assign
from diyabc.results.conclusion import Conclusion
from diyabc.results.result import Result
from diyabc.results.search import Search
from diyabc.results.staleness import CurrentProject
from diyabc.views.blocks import Cell, Plots, Table, View
from diyabc.views.search import histories_table
from diyabc_tui.dialogs.export import export_form
from diyabc_tui.dialogs.simple import Confirm, Pick
from diyabc_tui.dialogs.zoom import PlotZoom
from diyabc_tui.equivalent import job_command
from diyabc_tui.forms.report import report_form
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.fields import shortened
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.result import ResultView, SortableGrid
from diyabc_tui.widgets.text import PlainText


class ResultsScreen(StepScreen):
    step = "results"
    AUTO_FOCUS = "ResultView"
    DEFAULT_CSS = """
    ResultsScreen #list { width: 25%; max-width: 46; }
    ResultsScreen.-narrow #list, ResultsScreen.-wide #place { display: none; }
    ResultsScreen #place { padding: 0 1; height: 1; background: $surface; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "Earlier", priority=True, tooltip="The result before"),
        Binding("right", "turn(1)", "Later", priority=True, tooltip="The result after"),
        Binding("l", "list", "List", tooltip="List all results"),
        Binding("z,enter", "zoom", "Zoom", tooltip="Show one plot at a time"),
        Binding("e", "export", "Export", tooltip="Export a plot or a table"),
        Binding("r", "report", "Report", tooltip="Write the report, as one HTML file"),
        Binding(
            "m", "more_rows", "More rows", show=False, tooltip="Simulate more, and analyse again"
        ),
        Binding("a", "add_scenario", "Add a scenario", show=False),
        Binding("h", "search", "Search for the history", show=False),
    ]

    def compose_step(self) -> ComposeResult:
        self._list, self._view = Grid("list"), ResultView()
        self._list.can_focus = False
        self._folders: list[Path] = []
        self._loaded: dict[Path, tuple[Result, View] | str] = {}
        self._shown: tuple[Path | None, str] | None = None
        yield Horizontal(self._list, Vertical(PlainText(id="place"), self._view))

    @property
    def topic(self) -> str:
        loaded = self._loaded.get(self._folders[self._list.cursor]) if self._folders else None
        return loaded[0].kind if isinstance(loaded, tuple) else self.step

    def show(self) -> None:
        session, before = self.session, self._folders
        self._folders = diyabc.saved_results(self.project)
        current = CurrentProject(session.state.project) if session.state.project else None
        self._stale, rows = {}, []
        for folder in self._folders:
            loaded = self._loaded.setdefault(folder, self._loaded.get(folder) or _load(folder))
            label = "damaged" if isinstance(loaded, str) else loaded[1].label
            if not isinstance(loaded, str):
                self._stale[folder] = (
                    current.stale_because(loaded[0]) if current else "the project has errors"
                )
            mark = "stale" if self._stale.get(folder) else ""
            rows.append(
                [Cell(folder.name.partition("-")[0].lstrip("0"), 0), Cell(label), Cell(mark)]
            )
        self._list.show(Table("Results", [""] * 3, rows))
        names = [folder.name for folder in self._folders]
        if session.wanted_result in names:
            self._list.go_to(names.index(session.wanted_result))
        elif self._folders[:1] != before[:1]:
            self._list.go_to(len(names))
        session.wanted_result = None
        self.on_grid_moved()

    def on_grid_moved(self) -> None:
        place, view = self.query_one("#place", Static), None
        folder = self._folders[self._list.cursor] if self._folders else None
        notice = "There is no result yet. Press 8 to start an analysis."
        place.update("")
        if folder:
            loaded, stale = self._loaded[folder], self._stale.get(folder)
            view, notice = (
                (None, loaded)
                if isinstance(loaded, str)
                else (loaded[1], f"! Stale: {stale}." if stale else "")
            )
            label = self._list.table.rows[self._list.cursor][1].text
            place.update(f"◂ {self._list.cursor + 1} of {len(self._folders)} ▸  {label}")
        if self._shown != (folder, notice):
            if view is not self._view.view:
                self.set_focus(self._view)
            self._shown = folder, notice
            self._view.show(view, notice)

    def action_turn(self, step: int) -> None:
        self.session.touring = False
        self._list.action_move(step)

    def _current(self) -> Result | None:
        """Return the result in view, unless the model or the data have changed since."""
        loaded = self._loaded.get(self._folders[self._list.cursor]) if self._folders else None
        if isinstance(loaded, tuple) and (project := self.session.state.project):
            return None if CurrentProject(project).changed_since(loaded[0]) else loaded[0]
        return None

    def action_fix(self) -> None:
        """Make the change that the result in view proposes, or else one that the project needs."""
        result = self._current()
        steps = result.next_steps if isinstance(result, Conclusion) else []
        fixes = [each.fix for each in steps] + [
            each.fix for each in (result.findings if result else ())
        ]
        # A result may be someone else's, so it can change nothing but the model.
        if fix := next((f for f in fixes if f and f.startswith(("priors.", "groups."))), None):
            self.session.change(
                lambda values, _: assign(values, fix),
                f"Done: {fix}. Press 8 and a to analyse again.",
            )
        else:
            super().action_fix()

    def action_more_rows(self) -> None:
        if (result := self._current()) and not isinstance(result, Search):
            job = Job("analyse", {"rows": MORE_ROWS * result.provenance.rows})
            text = f"$ {job_command(self.session.folder, job)}"
            title = f"Simulate {job.arguments['rows']:,} rows in all, and analyse again?"
            self.app.push_screen(Confirm(title, text, "Start", lambda: self.session.start([job])))

    async def action_add_scenario(self) -> None:
        loaded = self._loaded.get(self._folders[self._list.cursor]) if self._folders else None
        result = loaded[0] if isinstance(loaded, tuple) else None
        if result and result.has(Code.UNTRIED_RIVALS):
            readable = (self._loaded[folder] for folder in reversed(self._folders))
            result = next((each[0] for each in readable if isinstance(each[0], Search)), None)
        if isinstance(search := result, Search):
            # Histories often differ only at the end of their names.
            rows = [
                [number, Cell(shortened(name.text, 51)), chance]
                for number, name, chance, _ in histories_table(search).rows
            ]
            table = Table("Add to the project", ["no.", "history", "probability"], rows)
            self.app.push_screen(Pick(table, lambda row: self.session.add_history(search, row + 1)))
            return
        await self.action_go("scenarios")
        await self.app.screen.run_action("add")

    def action_list(self) -> None:
        self.app.push_screen(Pick(self._list.table, self._list.go_to, self._list.cursor))

    def action_zoom(self) -> None:
        blocks = self._view.view.blocks if self._view.view else []
        drawn = (block for block in blocks if not isinstance(block, Table))
        if plots := [p for b in drawn for p in (b.plots if isinstance(b, Plots) else [b])]:
            self.app.push_screen(PlotZoom(plots, self.session.folder, self.topic))

    def action_report(self) -> None:
        self.app.push_screen(report_form(self.app, self.session.folder))

    def action_export(self) -> None:
        blocks = self._view.view.blocks if self._view.view else []
        parts = [part for b in blocks for part in (b.plots if isinstance(b, Plots) else [b])]

        def export(index: int) -> None:
            self.app.push_screen(export_form(self.app, parts[index], self.session.folder))

        if isinstance(self.focused, SortableGrid):
            export(next(i for i, part in enumerate(parts) if part is self.focused.whole))
        elif parts:
            rows = [
                [Cell("table" if isinstance(p, Table) else "plot"), Cell(p.title)] for p in parts
            ]
            self.app.push_screen(Pick(Table("Export", ["", ""], rows), export))


def _load(folder: Path) -> tuple[Result, View] | str:
    """Return a result with its view, or why it cannot be shown."""
    try:
        result = diyabc.load_result(folder)
    except diyabc.UserError as error:
        return str(error)
    return result, result_view(result)
