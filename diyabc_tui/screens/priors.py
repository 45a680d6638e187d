"""The priors of the scenarios' parameters, their conditions, and derived quantities."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.editing.samples import set_inbreeding
from diyabc.editing.scenarios import add_condition
from diyabc.errors import listing
from diyabc.model.expressions import parse_named
from diyabc.model.priors import Parameter
from diyabc.model.project import Project, inbreeding_name
from diyabc.model.scenario import Kind
from diyabc.views.blocks import Cell, Table
from diyabc.views.priors import prior_plot
from diyabc.views.project import prior_labels
from diyabc_tui.drawing.tables import label_room, shortened
from diyabc_tui.forms.inbreeding import inbreeding_form
from diyabc_tui.forms.priors import answered_prior, prior_fields
from diyabc_tui.screens.step import ZOOM, StepScreen
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.plot import PlotView


class PriorsScreen(StepScreen):
    step = "priors"
    DEFAULT_CSS = """
    PriorsScreen PlotView.pane { padding: 0 1; max-height: 30; }
    PriorsScreen.-narrow PlotView.pane { height: 9; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "edit", "Edit", tooltip="Edit this, or all the marked priors"),
        Binding("space", "mark", "Mark"),
        Binding("a", "condition", "Condition", tooltip="Add a condition"),
        Binding("v", "derive", "Derive", tooltip="Add a quantity derived from parameters"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the condition or quantity"),
        ZOOM,
    ]

    def compose_step(self) -> ComposeResult:
        self._grid = Grid()
        yield Container(self._grid, PlotView(classes="pane"), classes="split")

    def show(self) -> None:
        project, values = self.project, self.session.state.values
        self._kinds = {n: k for s in project.scenarios for n, k in s.history.parameters.items()}
        names = sorted(self._kinds, key=lambda name: list(Kind).index(self._kinds[name]))
        priors = values.get("priors", {})
        unused = [name for name in priors if name not in self._kinds and name != "conditions"]
        self._inbred = {inbreeding_name(number): number for number in project.inbreeding}
        #: What each row is, and its name or text.
        self._rows = [
            *(("prior", name) for name in names),
            *(("inbreeding", name) for name in self._inbred),
            *(("unused", name) for name in unused),
            *(("condition", str(text)) for text in priors.get("conditions", [])),
            *(("derived", name) for name in values.get("derived", {})),
        ]
        self._labels = prior_labels(project)
        rows = [list(map(Cell, self._cells(*row))) for row in self._rows]
        table = Table("Priors", ["name", "meaning", "prior", "in scenarios"], rows)
        # The priors' numbers stay whole; the plot has room for the whole label.
        room = label_room(table, [0, 2, 3], (self._grid.size.width or 74) - 4)
        for row in rows:
            row[1] = Cell(shortened(row[1].text, room))
        self._grid.show(table)
        self.on_grid_moved()

    def _cells(self, what: str, name: str) -> tuple[str, ...]:
        project = self.project
        if what == "condition":
            using = [s for s in project.scenarios if name in map(str, project.conditions_on(s))]
            return "", what, name, listing(s.index + 1 for s in using)
        if what == "inbreeding":
            own = str(project.inbreeding[self._inbred[name]])
            return name, self._labels.get(name, what), own, "all"
        if what == "derived":
            return name, what, str(self.session.state.values["derived"][name]), ""
        using = [s for s in project.scenarios if name in s.history.parameters]
        prior = str(project.priors.get(name, "! none yet"))
        meaning = self._labels.get(name, self._kinds.get(name, what))
        return name, meaning, prior, listing(s.index + 1 for s in using)

    def on_grid_moved(self) -> None:
        plot, project = None, self.project
        what, name = self._rows[self._grid.cursor] if self._rows else ("", "")
        if what == "condition":
            name = next((c.names[0] for c in project.conditions if str(c) == name), "")
        if name in self._kinds and name in project.priors:
            plot = prior_plot(project, Parameter(name, self._kinds[name], project.priors[name]))
            plot = replace(plot, label=self._labels.get(name, ""))
        elif what == "inbreeding":
            own = Parameter(name, Kind.INBREEDING, project.inbreeding[self._inbred[name]])
            plot = replace(prior_plot(project, own), label=self._labels.get(name, ""))
        self.query_one(PlotView).show(plot)

    def action_mark(self) -> None:
        self._grid.mark()

    def action_edit(self) -> None:
        chosen = [self._rows[index] for index in self._grid.chosen if self._rows]
        if names := [name for what, name in chosen if what in ("prior", "unused")]:
            self._grid.marked = set()
            fields = prior_fields(self.project.priors.get(names[0]))
            self.edit_form(f"Prior of {listing(names)}", fields, lambda a: _set_priors(names, a))
        elif chosen and chosen[0][0] == "inbreeding":
            self.edit_form(*inbreeding_form(self.project, self._inbred[chosen[0][1]]))
        elif chosen:
            (self.action_condition if chosen[0][0] == "condition" else self.action_derive)(
                chosen[0][1]
            )

    def action_condition(self, old: str = "") -> None:
        def edit_of(answers: Answers) -> Edit:
            def edit(values: Values, _: Project) -> None:
                _remove(values, "condition", old)
                add_condition(values, answers["text"])

            return edit

        text = f"A comparison such as t2 > t1, among {listing(self._kinds, 14)}."
        self.edit_form("Condition", [Field("text", "Condition", old, text)], edit_of)

    def action_derive(self, old: str = "") -> None:
        def edit_of(answers: Answers) -> Edit:
            name, expression = parse_named(f"{answers['name']}={answers['text']}")

            def edit(values: Values, _: Project) -> None:
                _remove(values, "derived", old)
                values.setdefault("derived", {})[name] = expression.text

            return edit

        formula = str(self.session.state.values.get("derived", {}).get(old, ""))
        fields = [
            Field("name", "Name", old, "Every estimate gives it too. No row is set aside."),
            Field("text", "Expression", formula, "Parameters with + - * / ^, as in db*N1/Nb."),
        ]
        self.edit_form("Derived quantity", fields, edit_of)

    def action_delete(self) -> None:
        what, name = self._rows[self._grid.cursor] if self._rows else ("prior", "")
        if what == "prior":
            self.session.tell("A prior goes by itself once no scenario uses its parameter.")
        elif what == "inbreeding":
            sample = self._inbred[name]
            self.session.change(lambda values, now: set_inbreeding(values, now, [sample], 0))
        else:
            self.session.change(lambda values, _: _remove(values, what, name))


def _set_priors(names: list[str], answers: Answers) -> Edit:
    prior = answered_prior(answers)
    return lambda values, _: values.setdefault("priors", {}).update(dict.fromkeys(names, prior))


def _remove(values: Values, what: str, name: str) -> None:
    if what != "condition":
        values.get("derived" if what == "derived" else "priors", {}).pop(name, None)
    elif name:
        kept = [text for text in values["priors"]["conditions"] if str(text) != name]
        values["priors"]["conditions"] = kept
