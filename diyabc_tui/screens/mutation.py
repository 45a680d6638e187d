"""Each group's mutation model, and the priors of its parameters."""

from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.errors import UserError
from diyabc.model.groups import Group
from diyabc.model.priors import Law, Parameter, Prior
from diyabc.model.scenario import Kind
from diyabc.model.snps import SITES_HELP, SnpGroup
from diyabc.observation.density import sanity_check
from diyabc.views.blocks import Cell, Table
from diyabc.views.priors import prior_plot
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.forms.density import density_fields, density_summary, implied_by, set_density
from diyabc_tui.forms.mutation import TITLES, model_fields, model_settings, spread_fields
from diyabc_tui.forms.priors import answered_prior, prior_fields
from diyabc_tui.screens.step import ZOOM, StepScreen
from diyabc_tui.widgets.fields import Answers
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.plot import PlotView
from diyabc_tui.widgets.text import PlainText

_NO_RATE = (
    "Without a mutation rate, SNPs tell only of ratios such as t/N. For sizes in individuals and "
    "dates in generations, give the rate and the bases surveyed: choose Scale, and press Enter."
)


class MutationScreen(StepScreen):
    step = "mutation"
    DEFAULT_CSS = """
    MutationScreen Grid { height: auto; max-height: 60%; }
    MutationScreen #implied { padding: 0 2; }
    MutationScreen PlotView { padding: 0 1; max-height: 30; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "edit", "Edit"),
        Binding("r", "reset", "Defaults", tooltip="Give the group the default mutation model"),
        ZOOM,
    ]

    def compose_step(self) -> ComposeResult:
        self._grid = Grid()
        yield from (self._grid, PlainText(id="implied"), PlotView(classes="pane"))

    def show(self) -> None:
        #: For each row: its group, 'model', 'scale', 'mean' or 'locus', and the parameter's name.
        self._rows: list[tuple[Group, str, str]] = []
        cells = []
        for group in self.project.groups:
            self._rows.append((group, "model", ""))
            cells.append(
                (f"Group {group.number}", f"{group.description}, {len(group.loci):,} loci")
            )
            if isinstance(group, SnpGroup):
                self._rows.append((group, "scale", ""))
                cells.append(("  Scale", density_summary(group)))
                continue
            for name, hierarchy in group.mutation.hierarchies.items():
                if hierarchy.mean.max > 0:
                    spread = hierarchy.locus
                    around = f"gamma of shape {spread.shape:g}, {spread.min:g} to {spread.max:g}"
                    self._rows += [(group, "mean", name), (group, "locus", name)]
                    cells.append((f"  {TITLES[name]}, mean", str(hierarchy.mean)))
                    cells.append(
                        (f"  {TITLES[name]}, each locus", around if spread.shape else "the mean")
                    )
        self._grid.show(Table("Mutation", ["", ""], [list(map(Cell, row)) for row in cells]))
        implied = self.query_one("#implied", PlainText)
        implied.update(text := sanity_check(self.project))
        implied.display = bool(text)
        self.on_grid_moved()

    def on_grid_moved(self) -> None:
        (group, level, name), plot = self._rows[self._grid.cursor], None
        if isinstance(group, SnpGroup):
            for rate in (p for p in group.parameters if not p.prior.is_fixed):
                plot = prior_plot(self.project, replace(rate, name="Rate of a base"))
        elif hierarchy := group.mutation.hierarchies.get(name or "rate"):
            title, prior = f"{TITLES[name or 'rate']}, mean", hierarchy.mean
            if level == "locus":
                middle, spread = float(prior.quantile(np.array(0.5))), hierarchy.locus
                title = f"{TITLES[name]} of loci, when the mean is {middle:.3g}"
                with suppress(UserError):
                    prior = Prior.of(Law.GAMMA, spread.min, spread.max, middle, spread.shape)
            plot = prior_plot(self.project, Parameter(title, Kind.MUTATION, prior))
        self.query_one(PlotView).show(plot, SITES_HELP if group.parameters else _NO_RATE)

    def action_edit(self) -> None:
        group, level, name = self._rows[self._grid.cursor]
        if isinstance(group, SnpGroup) and level == "scale":
            self._edit_scale(group)
            return

        def edit_of(answers: Answers) -> Edit:
            if level == "model":
                return _setting(group, model_settings(group, answers))
            if level == "mean":
                return _setting(group, {f"mean_{name}": answered_prior(answers)})
            return _setting(group, {f"locus_{name}": {key: answers.number(key) for key in answers}})

        if level == "model":
            self.edit_form(f"Mutation model of group {group.number}", model_fields(group), edit_of)
            return
        hierarchy = group.mutation.hierarchies[name]
        fields = prior_fields(hierarchy.mean) if level == "mean" else spread_fields(hierarchy.locus)
        self.edit_form(self._grid.table.rows[self._grid.cursor][0].text.strip(), fields, edit_of)

    def _edit_scale(self, group: SnpGroup) -> None:
        def plan(answers: Answers) -> Plan:
            edit = _scaling(group, answers)
            planned = self.edit_plan(lambda _: edit)(answers)
            return replace(planned, note=implied_by(self.project, group, answers))

        fields = density_fields(group, self.session.state.values["groups"][group.number - 1])
        self.app.push_screen(FormDialog("Scale of the SNPs", fields, plan, topic=self.topic))

    def action_reset(self) -> None:
        group = self._rows[self._grid.cursor][0]
        if isinstance(group, SnpGroup):
            self.session.change(_scaling(group, Answers(mutation_rate="", sites="")))
        else:
            self.session.change(_setting(group, type(group.mutation)().as_values()))


def _scaling(group: SnpGroup, answers: Answers) -> Edit:
    return lambda values, _: set_density(values["groups"][group.number - 1], group, answers)


def _setting(group: Group, settings: Values) -> Edit:
    def edit(values: Values, _: object) -> None:
        entry = values["groups"][group.number - 1]
        (entry if isinstance(group, SnpGroup) else entry.setdefault("mutation", {})).update(
            settings
        )

    return edit
