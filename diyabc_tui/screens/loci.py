"""The loci: their groups, motifs and ranges."""

from typing import Any, ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from diyabc import Project
from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.editing.groups import move_loci
from diyabc.errors import counted, listing
from diyabc.model.microsatellites import guess_ladder, off_ladder
from diyabc.views.alleles import allele_plot
from diyabc.views.blocks import Cell, Table, count_cell
from diyabc_tui.screens.step import ZOOM, StepScreen
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid, LazyRows
from diyabc_tui.widgets.plot import PlotView


class LociScreen(StepScreen):
    step = "loci"
    DEFAULT_CSS = """
    LociScreen Grid.pane { height: 2fr; }
    LociScreen PlotView.pane { padding: 0 1; min-height: 9; }
    LociScreen.-short PlotView { display: none; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter", "edit", "Edit", tooltip="Set the motif, range and group of the marked loci"
        ),
        Binding("space", "mark", "Mark"),
        Binding("a", "mark_all", "Mark all"),
        Binding("g", "guess", "Guess", tooltip="Guess the motif and range from the data again"),
        Binding("d,delete", "drop", "Drop", tooltip="Drop the marked loci, or take them back"),
        ZOOM,
    ]

    def compose_step(self) -> ComposeResult:
        self._grid = Grid()
        yield Container(self._grid, PlotView(classes="pane"))

    def show(self) -> None:
        self._data = self.session.state.typed_data
        #: For each locus in a group: that group's number, and its own settings.
        self._settings: dict[str, tuple[int, Any]] = {
            name: (number, entry if isinstance(entry, dict) else {})
            for number, group in enumerate(self.session.state.values["groups"], 1)
            for name, entry in group["loci"].items()
        }
        columns = [
            "locus",
            "inheritance",
            "group",
            "motif",
            "range",
            "alleles",
            "sizes",
            "off ladder",
        ]
        title = f"Loci: {len(self._settings):,} of {len(self._data.loci):,} in use"
        self._grid.show(Table(title, columns, LazyRows(len(self._data.loci), self._row)))
        self.on_grid_moved()

    def _ladder(self, index: int) -> tuple[Any, Any]:
        guess = guess_ladder(self._data.genes(index))
        entry = self._settings.get(self._data.loci[index].name, (0, {}))[1]
        return entry.get("motif", guess.motif), entry.get("range", guess.states)

    def _row(self, index: int) -> list[Cell]:
        locus, genes = self._data.loci[index], self._data.genes(index)
        sizes, (motif, states) = np.unique(genes), self._ladder(index)
        number = self._settings.get(locus.name, (None,))[0]
        stray = off_ladder(genes, motif) if isinstance(motif, int) and motif > 0 else []
        return [
            Cell(locus.name),
            Cell(locus.inheritance),
            count_cell(number) if number else Cell("dropped"),
            Cell(str(motif), 0),
            Cell(str(states), 0),
            count_cell(len(sizes)),
            Cell(f"{sizes[0]}-{sizes[-1]}" if len(sizes) else ""),
            Cell(f"! {listing(stray, 3)}" if stray else ""),
        ]

    def on_grid_moved(self) -> None:
        data = self._data
        plot = allele_plot(data, self._grid.cursor) if data.observed else None
        self.query_one(PlotView).show(plot)

    def action_mark(self) -> None:
        self._grid.mark()

    def action_mark_all(self) -> None:
        self._grid.mark_all()

    def _take_chosen(self) -> list[str]:
        names = [self._data.loci[index].name for index in self._grid.chosen]
        self._grid.marked = set()
        return names

    def action_edit(self) -> None:
        ladders = [self._ladder(index) for index in self._grid.chosen]
        motifs, ranges = ({str(each[part]) for each in ladders} for part in (0, 1))
        names, data = self._take_chosen(), self._data
        groups = [str(number) for number in range(1, len(self.project.groups) + 1)]
        own = {str(self._settings.get(name, (1,))[0]) for name in names}

        def edit_of(answers: Answers) -> Edit:
            changes = {key: answers.count(key) for key in ("motif", "range") if answers[key]}

            def edit(values: Values, _: Project) -> None:
                if answers["group"] != "as now" and (
                    {answers["group"]} != own
                    or self._settings.keys() < set(names) | self._settings.keys()
                ):
                    move_loci(
                        values,
                        data,
                        names,
                        int(answers["group"].replace("new", str(len(groups) + 1))),
                    )
                for group in values["groups"]:
                    for name in group["loci"].keys() & set(names):
                        group["loci"][name] = {
                            **self._settings.get(name, (0, group["loci"][name]))[1],
                            **changes,
                        }

            return edit

        fields = [
            Field(
                "motif",
                "Motif",
                min(motifs) * (len(motifs) == 1),
                "The repeat's length in bases.",
                placeholder="as now",
            ),
            Field(
                "range",
                "Range",
                min(ranges) * (len(ranges) == 1),
                "How many sizes, one motif apart, an allele can have. It must hold all those seen.",
                placeholder="as now",
            ),
            Field(
                "group",
                "Group",
                min(own) if len(own) == 1 else "as now",
                "The loci of a group share a mutation model, and their statistics are averaged.",
                [*([] if len(own) == 1 else ["as now"]), *groups, "new"],
            ),
        ]
        self.edit_form(
            names[0] if len(names) == 1 else counted(len(names), "locus", "loci"), fields, edit_of
        )

    def action_guess(self) -> None:
        guesses = {
            self._data.loci[i].name: guess_ladder(self._data.genes(i)) for i in self._grid.chosen
        }

        def edit(values: Values, _: Project) -> None:
            for group in values["groups"]:
                for name in group["loci"].keys() & guesses.keys():
                    group["loci"][name] = {
                        "motif": guesses[name].motif,
                        "range": guesses[name].states,
                    }

        self._grid.marked = set()
        self.session.change(edit)

    def action_drop(self) -> None:
        names, data = self._take_chosen(), self._data
        number = None if names[0] in self._settings else 1
        self.session.change(lambda values, _: move_loci(values, data, names, number))
