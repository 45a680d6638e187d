"""The loci: their groups, the motifs and ranges of microsatellites, and the choice of SNPs."""

from contextlib import suppress
from typing import Any, ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from diyabc.data.genotypes import Marker
from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.editing.groups import move_loci
from diyabc.errors import UserError, counted, listing
from diyabc.model.microsatellites import off_ladder
from diyabc.model.project import Project
from diyabc.model.snp_selection import SnpChoice, select_snps
from diyabc.model.snps import SnpGroup
from diyabc.project_file.create import usual_locus
from diyabc.views.alleles import allele_plot
from diyabc.views.blocks import Cell, Table, count_cell
from diyabc_tui.forms.discovery import discovery_field, set_discovery
from diyabc_tui.forms.loci import (
    AS_NOW,
    group_field,
    ladder_fields,
    selection_fields,
    set_selection,
)
from diyabc_tui.screens.step import ZOOM, StepScreen
from diyabc_tui.widgets.fields import Answers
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
            "enter", "edit", "Edit", tooltip="Edit the marked loci, or choose which SNPs to use"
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
        self._data = data = self.session.state.typed_data
        #: For each listed locus: its group's number, and its own settings.
        self._settings: dict[str, tuple[int, Any]] = {
            name: (number, entry if isinstance(entry, dict) else {})
            for number, group in enumerate(self.session.state.values["groups"], 1)
            for name, entry in group.get("loci", {}).items()
        }
        self._snps = next((g for g in self.project.groups if isinstance(g, SnpGroup)), None)
        self._choice: SnpChoice | None = None
        if self._snps and data.observed:
            with suppress(UserError):
                self._choice = select_snps(data, self._snps.selection)
        self._stepwise = Marker.MICROSATELLITE in data.markers
        ladder = (
            ["motif", "range", "alleles", "sizes", "off ladder"]
            if self._stepwise
            else ["alleles", ""]
        )
        used = len(self._settings) + (len(self._snps.loci) if self._snps else 0)
        title = f"Loci: {used:,} of {len(data.loci):,} in use"
        self._grid.show(
            Table(
                title,
                ["locus", "inheritance", "group", *ladder],
                LazyRows(len(data.loci), self._row),
            )
        )
        self.on_grid_moved()

    def _left_out(self, index: int) -> str:
        return self._choice.reason(index) if self._choice else ""

    def _ladder(self, index: int) -> Values:
        entry: Values = self._settings.get(self._data.loci[index].name, (0, {}))[1]
        return entry if len(entry) == 2 else usual_locus(self._data, index) | entry

    def _row(self, index: int) -> list[Cell]:
        locus, genes = self._data.loci[index], self._data.genes(index)
        sizes, copies = np.unique(genes, return_counts=True)
        group = str(self._settings.get(locus.name, ("dropped",))[0])
        ladder, more = ["", ""], ["", ""]
        if locus.marker is Marker.SNP:
            group = self._left_out(index) or (str(self._snps.number) if self._snps else group)
            more[0] = f"minor allele {copies.min() / len(genes) if len(sizes) > 1 else 0:.3f}"
        elif locus.haplotypes is not None:
            more[0] = f"{locus.haplotypes.shape[1]:,} sites"
        else:
            motif, states = (self._ladder(index).get(key) for key in ("motif", "range"))
            stray = off_ladder(genes, motif) if isinstance(motif, int) and motif > 0 else []
            ladder = [str(motif), str(states)]
            more = [
                f"{sizes[0]}-{sizes[-1]}" if len(sizes) else "",
                f"! {listing(stray, 3)}" if stray else "",
            ]
        return [
            *map(Cell, (locus.name, locus.inheritance, group)),
            *(Cell(text, 0) for text in ladder if self._stepwise),
            count_cell(len(sizes)),
            *map(Cell, more[: 1 + self._stepwise]),
        ]

    def on_grid_moved(self) -> None:
        plot = allele_plot(self._data, self._grid.cursor) if self._data.observed else None
        self.query_one(PlotView).show(plot)

    def action_mark(self) -> None:
        self._grid.mark()

    def action_mark_all(self) -> None:
        self._grid.mark_all()

    def _take_chosen(self, marker: Marker | None = None) -> list[str]:
        loci = [self._data.loci[index] for index in self._grid.chosen]
        self._grid.marked = set()
        return [locus.name for locus in loci if marker in (None, locus.marker)]

    def action_edit(self) -> None:
        data = self._data
        marker = data.loci[self._grid.chosen[0]].marker
        names = self._take_chosen(marker)
        if marker is Marker.SNP:
            self._choose_snps()
            return
        own = {str(self._settings.get(name, ("dropped",))[0]) for name in names}
        groups = self.project.groups

        def edit_of(answers: Answers) -> Edit:
            changes = {key: answers.count(key) for key in ("motif", "range") if answers.get(key)}

            def edit(values: Values, _: Project) -> None:
                if (wanted := answers["group"]) != AS_NOW and {wanted} != own:
                    move_loci(
                        values, data, names, len(groups) + 1 if wanted == "new" else int(wanted)
                    )
                _update(
                    values,
                    {name: self._ladder(data.index[name]) | changes for name in names if changes},
                )

            return edit

        ladders = [self._ladder(data.index[name]) for name in names]
        fields = [
            group_field(own, [str(group.number) for group in groups if group.marker is marker])
        ]
        if marker is Marker.MICROSATELLITE:
            fields[:0] = ladder_fields(
                *({str(each.get(key)) for each in ladders} for key in ("motif", "range"))
            )
        self.edit_form(
            names[0] if len(names) == 1 else counted(len(names), "locus", "loci"), fields, edit_of
        )

    def _choose_snps(self) -> None:
        if self._snps:
            index, placed = self._snps.number - 1, any(each.contig for each in self._data.loci[:1])
            fields = selection_fields(
                self._snps, self.session.state.values["groups"][index], placed
            )
            fields.append(discovery_field(self._snps.selection.panel, self.project.data.names))

            def edit_of(answers: Answers) -> Edit:
                def edit(values: Values, project: Project) -> None:
                    set_selection(values["groups"][index], answers)
                    set_discovery(values["groups"][index], answers, project.data.names)

                return edit

            self.edit_form("SNPs", fields, edit_of)

    def action_guess(self) -> None:
        data = self._data
        guesses = {
            n: usual_locus(data, data.index[n]) for n in self._take_chosen(Marker.MICROSATELLITE)
        }
        self.session.change(lambda values, _: _update(values, guesses))

    def action_drop(self) -> None:
        names, data = self._take_chosen(), self._data
        is_snp = data.loci[data.index[names[0]]].marker is Marker.SNP
        reason = self._left_out(data.index[names[0]])
        dropped = reason == "dropped" if is_snp else names[0] not in self._settings
        self.session.change(
            lambda values, _: move_loci(values, data, names, 0 if dropped else None)
        )


def _update(values: Values, entries: dict[str, Values]) -> None:
    for group in values["groups"]:
        for name in group.get("loci", {}).keys() & entries.keys():
            group["loci"][name] = entries[name]
