"""The project at a glance."""

import re
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Finding
from diyabc.results.folders import saved_results
from diyabc.table.reference import scenario_tables
from diyabc.views.blocks import Cell, Table
from diyabc_tui.help import topic_text
from diyabc_tui.keys import with_key
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.step_bar import STEP_NAMES, step_of
from diyabc_tui.widgets.text import PlainText


class ProjectScreen(StepScreen):
    step = "project"
    AUTO_FOCUS = "Grid"
    DEFAULT_CSS = "ProjectScreen Grid.pane { height: 11; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Go to step"),
        Binding("t", "title", "Title", tooltip="Edit the title, notes and generation time"),
        Binding("o", "start", "Open", tooltip="Open or start another project"),
    ]

    def compose_step(self) -> ComposeResult:
        yield Grid()
        with VerticalScroll(classes="pane prose", id="about"):
            yield PlainText(id="title", classes="headline")
            yield PlainText(id="problems", classes="warning")
            yield PlainText(id="notes")

    def show(self) -> None:
        project, state = self.project, self.session.state
        rows = sum(table.rows for table in scenario_tables(project)) if state.project else 0
        summaries = (
            f"{counted(len(project.data.samples), 'sample')}: {listing(project.data.names)}",
            listing(scenario.name for scenario in project.scenarios),
            counted(len(project.priors), "parameter")
            + f", {counted(len(project.conditions), 'condition')}",
            listing(group.description for group in project.groups),
            counted(len(project.data.loci), "locus", "loci"),
            counted(len(project.columns), "statistic"),
            counted(rows, "row"),
            "compare, estimate, check" if rows else "needs simulated rows",
            counted(len(saved_results(project)), "result"),
        )
        steps = enumerate(zip(STEP_NAMES[1:], summaries, strict=True), 1)
        table = [[Cell(f"{number} {step.title()}"), Cell(text)] for number, (step, text) in steps]
        self.query_one(Grid).show(Table("Steps: press a number at any time", ["", ""], table))
        self.query_one("#title", Static).update(project.title)
        self.query_one("#notes", Static).update(project.notes or topic_text("project")[1])

    def own_problems(self) -> list[Finding]:
        lines = [f"! {step_of(p).title()}: {with_key(p)}" for p in self.session.problems[:30]]
        shown = self.query_one("#problems", Static)
        shown.display = bool(lines)
        shown.update("\n".join(lines))
        return []

    async def action_choose(self) -> None:
        await self.action_go(STEP_NAMES[self.query_one(Grid).cursor + 1])

    def action_title(self) -> None:
        notes = " ".join(self.project.notes.split())
        length = self.project.generation_time
        years = str(length).rpartition(" ")[0] if length else ""

        def edit_of(answers: Answers) -> Edit:
            given = _generation_time(answers["years"])

            def edit(values: Values, _: object) -> None:
                values["title"] = answers["title"]
                if answers["notes"] != notes:
                    values["notes"] = answers["notes"]
                if given is None:
                    values.pop("generation_time", None)
                elif answers["years"] != years:
                    values["generation_time"] = given

            return edit

        fields = [
            Field("title", "Title", self.project.title, "The question that the project asks."),
            Field("notes", "Notes", notes, "Where the data came from, and anything to remember."),
            Field(
                "years",
                "Generation time",
                years,
                "In years, as in 5 or 4 to 6, to give dates in years too. No row is set aside.",
            ),
        ]
        self.edit_form("About the project", fields, edit_of)


def _generation_time(text: str) -> float | list[float] | None:
    """Read '5', '4 to 6' or '4-6', as the project file holds it."""
    if not (text := re.sub(r"years?\s*$", "", text).strip()):
        return None
    try:
        ends = [float(end) for end in re.split(r"to|–|(?<=[\d\s])-", text, maxsplit=1)]
    except ValueError:
        raise UserError(
            f"Generation time: '{text}' should be years, as in 0.5 or 4 to 6."
        ) from None
    return ends if len(ends) > 1 else ends[0]
