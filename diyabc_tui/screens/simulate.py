"""Growing the reference table."""

from textual import on
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalScroll
from textual.widgets import Button, Input, Label, Static

from diyabc.jobs.job import Job
from diyabc.table.reference import scenario_tables
from diyabc.views.project import scenarios_table
from diyabc_tui.parsing import parse_count
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.table import TableView


class SimulateScreen(StepScreen):
    step = "simulate"
    AUTO_FOCUS = "#start"
    DEFAULT_CSS = """
    SimulateScreen HorizontalGroup { margin: 1 0; }
    SimulateScreen Input { width: 16; margin: 0 2; }
    """

    def compose_step(self) -> ComposeResult:
        with VerticalScroll(classes="body", can_focus=False):
            yield Static("The reference table", classes="headline")
            yield Static(
                "Each row is one data set like yours, simulated under a scenario with parameters "
                "drawn from the priors. Rows are saved as they come: you can stop at any time, "
                "and add more later."
            )
            with HorizontalGroup():
                yield Label("Rows in all")
                yield Input(f"{self.main.wanted_rows:,}", compact=True)
                yield Button("Simulate", "primary", id="start", compact=True)
            yield TableView(scenarios_table(scenario_tables(self.main.project, "simulated")))

    async def reload(self) -> None:
        tables = scenario_tables(self.main.project, "simulated")
        self.query_one(TableView).show(scenarios_table(tables))

    @on(Button.Pressed)
    @on(Input.Submitted)
    def start(self) -> None:
        try:
            rows = parse_count(self.query_one(Input).value)
        except ValueError as error:
            self.notify(str(error), severity="error", markup=False)
            return
        self.query_one(Button).focus()
        self.main.start([Job("simulate", {"rows": rows})])
