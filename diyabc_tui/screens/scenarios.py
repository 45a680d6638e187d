"""Scenarios: their list, the text of one, and its drawing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, ScrollableContainer, Vertical

from diyabc.display import visible
from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.editing.scenarios import (
    add_scenario,
    contradicted_times,
    follow_parameters,
    scenario_names,
    unique_name,
)
from diyabc.errors import UserError, listing
from diyabc.findings import Finding
from diyabc.model.diversity import snp_diversity
from diyabc.model.language import parse_history
from diyabc.model.project import Project
from diyabc.model.scenario import Action
from diyabc.model.templates import Template, default_priors
from diyabc.table.reference import scenario_tables
from diyabc.views.blocks import Cell, Table
from diyabc.views.tree import lay_out
from diyabc_tui.dialogs.form import Plan
from diyabc_tui.dialogs.templates import RolesForm, TemplatePick, answered_order
from diyabc_tui.dialogs.zoom import TreeZoom
from diyabc_tui.screens.step import SEARCH, StepScreen
from diyabc_tui.widgets.editor import ScenarioEditor
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.tree import TreeView


class ScenariosScreen(StepScreen):
    step = "scenarios"
    AUTO_FOCUS = "Grid"
    DEFAULT_CSS = """
    ScenariosScreen Vertical { width: 35; }
    ScenariosScreen.-wide Vertical { width: 46; }
    ScenariosScreen Grid.pane { height: auto; max-height: 30%; }
    ScenariosScreen ScenarioEditor.pane { padding: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "write", "Edit", tooltip="Edit the scenario's events"),
        Binding("escape", "leave", "Done", tooltip="Leave the editor"),
        Binding("a", "add", "Add", tooltip="Add a scenario from a template"),
        SEARCH,
        Binding("c", "copy", "Copy", tooltip="Copy the scenario"),
        Binding("r", "rename", "Name", tooltip="Rename the scenario, or change its weight"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the scenario"),
        Binding("z", "zoom", "Zoom", tooltip="Show the drawing on the whole screen"),
    ]

    def compose_step(self) -> ComposeResult:
        self._list, self._editor, self._tree = Grid(), ScenarioEditor(), TreeView()
        #: The scenario in the editor, and its text when that was last loaded or saved.
        self._index, self._saved = 0, ""
        self._errors: list[Finding] = []
        self._frame = drawing = ScrollableContainer(self._tree, classes="pane", can_focus=False)
        drawing.border_title = "The past is at the top"
        yield Horizontal(Vertical(self._list, self._editor), drawing)

    def show(self) -> None:
        values = self.session.state.values
        rows = [
            [Cell(f"{number} {name}"), Cell(f"×{weight}" if weight != 1 else "")]
            for number, (name, entry) in enumerate(
                zip(scenario_names(values), values["scenarios"], strict=True), 1
            )
            for weight in [entry.get("weight", 1)]
        ]
        added = len(rows) == len(self._list.table.rows) + 1 and self.focused is not self._editor
        self._list.show(Table("Scenarios", ["", ""], rows))
        offered = (
            len(rows) == 1 and len(self.project.data.samples) > 1 and self.project.data.observed
        )
        self._list.border_subtitle = "h searches for the history" if offered else ""
        if added:
            self._list.go_to(len(rows))
        if self._editor.events == self._saved:  # otherwise there is typing still to be saved
            self._index = self._list.cursor
            self._saved = values["scenarios"][self._index]["events"].removesuffix("\n")
            if self._editor.events != self._saved:
                self._editor.load_events(self._saved)
        tables = scenario_tables(self.project) if self.session.state.project else []
        stored = tables[self._index].rows if self._index < len(tables) else 0
        self._editor.border_subtitle = f"edits set aside {stored:,} rows" if stored else ""
        self._draw()

    def _draw(self) -> None:
        project = self.project
        try:
            history = parse_history(self._editor.events, project.data.names)
        except UserError as error:
            self._errors = list(error.problems)
            if self.focused is not self._editor:  # while typing, the last good drawing stays
                self._tree.show(None)
        else:
            self._errors, priors = [], default_priors(history) | project.priors
            self._tree.show(lay_out(history, project.data.names, priors, project.conditions))
            flows = any(event.action is Action.MIGRATE for event in history.events)
            self._frame.border_subtitle = "migrants go the way of the arrows" if flows else ""

    def on_resize(self) -> None:
        self.call_after_refresh(self._tree.show, self._tree.shown)

    def own_problems(self) -> list[Finding]:
        all_own = [p for p in self.session.problems if p.key[:1] == ("scenarios",)]
        here = [p for p in all_own if p.key[1:2] == (self._index,)]
        here = self._errors or (here if self._editor.events == self._saved else [])
        self._editor.mark_wrong({problem.line for problem in here})
        others = [p for p in all_own if p.key[1:2] != (self._index,)]
        return here or others

    def worded(self, problems: Sequence[Finding]) -> str:
        name = scenario_names(self.session.state.values)[self._index]
        text = super().worded(problems).replace(f"In scenario '{visible(name)}', ", "")
        if self.focused is self._editor:
            text = text.replace("Press f", "Press Esc, then f,")
        return f"! Line {problems[0].line}:{text[1:]}" if problems[0].line else text

    def on_grid_moved(self) -> None:
        self.save()
        self.reload()

    def on_text_area_changed(self) -> None:
        if self._editor.events != self._saved:
            self._draw()
            self.show_status()

    def save(self) -> None:
        index, text = self._index, self._editor.events
        if text == self._saved:
            return
        self._saved = text
        names = scenario_names(self.session.state.values) if self.session.state.partial else []
        name = names[index] if index < len(names) else "recovered"

        def edit(values: Values, project: Project) -> None:
            # The file may have changed outside, so the scenario is found by its name.
            if name not in scenario_names(values):
                values["scenarios"].append({"name": name})
            values["scenarios"][scenario_names(values).index(name)]["events"] = f"{text}\n"
            follow_parameters(
                values, project.data.names, self.session.removed, snp_diversity(project)
            )

        self.session.apply(edit, f"typing {index}")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("leave", "write") and isinstance(self.focused, ScenarioEditor) != (
            action == "leave"
        ):
            return False
        return super().check_action(action, parameters)

    def action_write(self) -> None:
        self._editor.focus()
        self._editor.move_cursor(self._editor.document.end)

    def action_leave(self) -> None:
        self.set_focus(self._list)
        self.save()
        self.reload()

    def action_zoom(self) -> None:
        if self._tree.shown:
            self.app.push_screen(TreeZoom(self._tree.shown))

    def action_add(self) -> None:
        self.app.push_screen(TemplatePick(self.project.data.names, self._ask_roles))

    def _ask_roles(self, template: Template) -> None:
        samples, taken = self.project.data.names, scenario_names(self.session.state.values)

        def edit_of(answers: Answers) -> Edit:
            order = answered_order(template, samples, answers)
            return lambda values, project: add_scenario(
                values, samples, template, answers["name"], order, snp_diversity(project)
            )

        def plan(answers: Answers) -> Plan:
            _, outline = template.write(samples, answered_order(template, samples, answers))
            times = contradicted_times(outline.conditions, self.project.conditions)
            note = (
                f"! The project's conditions put {listing(times)} in another order. After adding, "
                "rename these times in this scenario and correct the conditions in step 3."
            )
            return replace(self.edit_plan(edit_of)(answers), note=note if times else "")

        self.app.push_screen(RolesForm(template, samples, taken, plan))

    def action_copy(self) -> None:
        index = self._index

        def edit(values: Values, _: Project) -> None:
            names = scenario_names(values)
            values["scenarios"].append(
                values["scenarios"][index] | {"name": unique_name(names[index], names)}
            )

        self.session.change(edit)

    def action_rename(self) -> None:
        index, values = self._index, self.session.state.values

        def edit_of(answers: Answers) -> Edit:
            changes = {"name": answers["name"], "weight": answers.number("weight")}
            return lambda values, _: values["scenarios"][index].update(changes)

        weight = str(values["scenarios"][index].get("weight", 1))
        fields = [
            Field("name", "Name", scenario_names(values)[index], "Its simulated rows stay in use."),
            Field("weight", "Weight", weight, "Its prior probability, relative to the others'."),
        ]
        self.edit_form("Scenario", fields, edit_of)

    def action_delete(self) -> None:
        index = self._index

        def edit(values: Values, project: Project) -> None:
            if len(values["scenarios"]) == 1:
                raise UserError("A project needs one scenario. Add another before deleting this.")
            del values["scenarios"][index]
            follow_parameters(
                values, project.data.names, self.session.removed, snp_diversity(project)
            )

        self.session.change(edit)
