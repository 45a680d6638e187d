"""The project at a glance."""

from textual.app import ComposeResult
from textual.containers import ItemGrid, VerticalScroll
from textual.widgets import Static

import diyabc
from diyabc.data.summary import summarise_data
from diyabc.errors import counted
from diyabc.table.reference import scenario_tables
from diyabc.views.project import priors_table, samples_table, scenarios_table
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.table import TableView


class OverviewScreen(StepScreen):
    step = "overview"
    DEFAULT_CSS = """
    OverviewScreen ItemGrid { height: auto; grid-gutter: 1 2; margin-top: 1; }
    OverviewScreen .events { border: round $panel-lighten-2; border-title-color: $primary; }
    """

    def compose_step(self) -> ComposeResult:
        project = self.main.project
        with VerticalScroll(classes="body"):
            yield Static(project.title, markup=False, classes="headline")
            yield Static(project.notes, markup=False)
            loci = counted(len(project.data.loci), "locus", "loci")
            yield Static(f"{loci}, {counted(len(project.columns), 'statistic')}", classes="muted")
            for problem in diyabc.check(project.folder):
                yield Static(f"! {problem}", markup=False, classes=problem.severity)
            with ItemGrid(min_column_width=52):
                yield TableView(samples_table(summarise_data(project.data)))
                yield TableView(scenarios_table(scenario_tables(project)), id="scenarios")
                yield TableView(priors_table(project))
            with ItemGrid(min_column_width=24):
                for number, scenario in enumerate(project.scenarios, 1):
                    history = scenario.history
                    lines = [" ".join(map(str, history.sizes)), *map(str, history.events)]
                    events = Static("\n".join(lines), markup=False, classes="events")
                    events.border_title = f"Scenario {number}"
                    yield events

    async def reload(self) -> None:
        table = scenarios_table(scenario_tables(self.main.project))
        self.query_one("#scenarios", TableView).show(table)
