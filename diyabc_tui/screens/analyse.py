"""Starting analyses."""

from contextlib import suppress
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from diyabc.analyses.registry import KINDS, analysis
from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning
from diyabc.jobs.job import Job
from diyabc.results.latest import best_scenario
from diyabc.table.reference import scenario_tables
from diyabc.views.blocks import Cell, Table
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.equivalent import job_command
from diyabc_tui.forms.analyses import analysis_fields, answered_job, method_advice
from diyabc_tui.help import topic_text
from diyabc_tui.screens.step import SEARCH, StepScreen
from diyabc_tui.widgets.fields import Answers
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainText


class AnalyseScreen(StepScreen):
    step = "analyse"
    AUTO_FOCUS = "Grid"
    DEFAULT_CSS = """
    AnalyseScreen Grid.pane { height: auto; }
    AnalyseScreen #about { max-width: 100; }
    AnalyseScreen #advice { margin-bottom: 1; color: $success; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Set up"),
        Binding("a", "usual", "Usual sequence", tooltip="Run the usual sequence of analyses"),
        SEARCH,
    ]

    def compose_step(self) -> ComposeResult:
        self._grid = Grid()
        yield self._grid
        yield VerticalScroll(PlainText(id="advice"), Static(id="about"), classes="pane prose")

    def show(self) -> None:
        rows = [(each.title, each.question) for each in map(analysis, KINDS)]
        self._grid.show(Table("Analyses", ["", ""], [list(map(Cell, row)) for row in rows]))
        advice = self.query_one("#advice", Static)
        advice.display = bool(self.session.state.project) and self._has_rows
        advice.update(method_advice(self.project)[1] if advice.display else "")
        self.on_grid_moved()

    def on_grid_moved(self) -> None:
        cursor = self._grid.cursor
        self._grid.topic = KINDS[cursor]
        self.query_one("#about", Static).update(topic_text(self._grid.topic)[1])
        if self.ready:
            self.show_status()

    def own_problems(self) -> list[Finding]:
        if errors := self.session.state.errors:
            return errors
        if self._has_rows or self._simulating or KINDS[self._grid.cursor] == "search":
            return []
        return [
            warning(
                Code.NO_ROWS,
                "some scenario has no rows yet. Press a for the usual sequence, or 7 to simulate.",
            )
        ]

    @property
    def _has_rows(self) -> bool:
        return all(table.rows for table in scenario_tables(self.project))

    @property
    def _simulating(self) -> bool:
        return any(record.lane == "simulation" for record in self.session.live)

    def action_usual(self) -> None:
        self.session.start([Job("analyse")])

    def action_choose(self) -> None:
        if errors := self.session.state.errors:
            self.session.tell(f"Put this right first: {errors[0].message}", error=True)
            return
        if KINDS[self._grid.cursor] == "search":
            self.action_search()
            return
        form, project, best = analysis(KINDS[self._grid.cursor]), self.project, ""
        with suppress(UserError):
            best = best_scenario(project)

        def plan(answers: Answers) -> Plan:
            job = answered_job(form, answers)
            return Plan(
                job_command(project.folder, job),
                lambda: self.session.start([job], not self._has_rows),
            )

        fields = analysis_fields(form, project, best)
        self.app.push_screen(FormDialog(form.title, fields, plan, "Start", form.kind))
