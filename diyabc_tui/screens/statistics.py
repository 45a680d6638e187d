"""Which statistics summarise the data: a grid by statistic and samples."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widgets import Static

from diyabc import limits
from diyabc.editing.groups import set_columns
from diyabc.model.panel import outsiders
from diyabc.model.snps import SnpGroup
from diyabc.model.spectrum import possible_columns
from diyabc.project_file.write import project_text
from diyabc.statistics.catalogue import CATALOGUE, FIS, SPECTRA, Column, Statistic, about_samples
from diyabc.statistics.presets import PRESETS
from diyabc.views.blocks import Cell, Table
from diyabc_tui.dialogs.simple import Pick
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.grid import Grid, LazyRows
from diyabc_tui.widgets.text import PlainText

#: Observed values are fetched for this many columns of each statistic, besides those chosen.
_OBSERVED = 100
_SPECTRA = {
    "SFS": (
        "Frequency spectrum",
        "The share of loci at each count of a sample's rarer allele. SFS5p is the class that "
        "starts at 5 copies. Classes that must be empty are not listed.",
    ),
    "JSF": (
        "Joint spectrum",
        "The share of loci where a pair's rarer allele is absent (0), rare (1) or common (2) in "
        "each: JSF10p is rare in the first and absent from the second.",
    ),
}


def _classes(statistic: Statistic) -> list[Statistic]:
    """List the statistics that share a row with this one."""
    return SPECTRA.get(statistic.spectrum, [statistic])


def _own_words(statistic: Statistic) -> tuple[str, str, str]:
    return statistic.code, statistic.title, statistic.help


def _words(statistic: Statistic) -> tuple[str, str, str]:
    """Return the code, the title and the explanation of a statistic's row."""
    word = statistic.spectrum
    return (word, *_SPECTRA[word]) if word else _own_words(statistic)


class StatisticsScreen(StepScreen):
    step = "statistics"
    DEFAULT_CSS = """
    StatisticsScreen.-narrow #codes { height: auto; max-height: 66%; }
    StatisticsScreen #explanation { height: 2; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,enter", "switch", "On/off", tooltip="Switch the statistic or column"),
        Binding("tab", "app.focus_next", "Other list"),
        Binding("p", "preset", "Presets"),
        Binding("g", "group", "Next group"),
    ]
    _group = 0

    def compose_step(self) -> ComposeResult:
        self._codes, self._columns = Grid("codes"), Grid("columns")
        yield Container(self._codes, self._columns, classes="split")
        yield PlainText(id="explanation", classes="prose")

    def show(self) -> None:
        project = self.project
        self._group %= len(project.groups)
        group = project.groups[self._group]
        self._chosen, self._question = set(group.columns), self._asking_for_observed()
        #: The first statistic of each row. All classes of a spectrum share a row.
        firsts = (_classes(s)[0] for s in CATALOGUE[group.marker].values())
        self._statistics = [s for s in dict.fromkeys(firsts) if self._all(s, 40)]
        counts, rows = Counter(_classes(column.statistic)[0] for column in group.columns), []
        for statistic in self._statistics:
            cells = ["■" if c in self._chosen else "□" for c in self._all(statistic, 40)[:40]]
            count = counts[statistic]
            total = f"{count:,}/{self._count(statistic):,}"
            rows.append(
                [
                    *map(Cell, _words(statistic)[:2]),
                    Cell(total, count),
                    Cell("".join(cells)),
                ]
            )
        which = f" of group {group.number}" if len(project.groups) > 1 else ""
        self._codes.show(Table(f"Statistics{which}: {len(self._chosen):,} chosen", [""] * 4, rows))
        self.on_grid_moved()

    def _all(self, statistic: Statistic, most: int = limits.COLUMNS + 1) -> list[Column]:
        """List the columns of a statistic's row, for at most so many choices of samples."""
        group, samples = self.project.groups[self._group], len(self.project.data.samples)
        columns = [
            Column(each, group.number, choice)
            for each in _classes(statistic)
            for choice in islice(each.all_samples(samples), most)
        ]
        if statistic.spectrum:
            columns.sort(key=lambda column: sorted(column.samples))
        return possible_columns(self.project, columns)

    def _count(self, statistic: Statistic) -> int:
        if statistic.spectrum:
            return len(self._all(statistic))
        return statistic.columns(len(self.project.data.samples))

    def on_grid_moved(self) -> None:
        statistic, names = self._statistics[self._codes.cursor], self.project.data.names
        own = [
            column
            for column in self.project.groups[self._group].columns
            if column.statistic in _classes(statistic)
        ]
        self._listed = columns = list(dict.fromkeys([*self._all(statistic, 2000), *own]))
        observed = (
            self.session.probes.ask("observed", self.session.folder, self._question)
            if self._question
            else {}
        )

        def row(index: int) -> list[Cell]:
            column, value = columns[index], (observed or {}).get(columns[index].name)
            return [
                Cell("■" if column in self._chosen else "□"),
                Cell(column.name),
                Cell(about_samples(column.name, names)),
                Cell("…" if observed is None else "-", 0)
                if value is None
                else Cell(f"{value:.4f}", value),
            ]

        code, title, text = _words(statistic)
        headings = ["", "column", "samples", "observed"]
        self._columns.show(Table(title, headings, LazyRows(len(columns), row)))
        if self._columns.has_focus and self._columns.cursor < len(columns):
            code, _, text = _own_words(columns[self._columns.cursor].statistic)
        self.query_one("#explanation", Static).update(f"{code}: {text}")

    def _asking_for_observed(self) -> str:
        """Write the project text from which observed statistics are computed for this screen.

        It has more statistics than are chosen, and only the settings that their values depend on.
        """
        state, samples = self.session.state, len(self.project.data.samples)
        if not self.project.data.observed:
            return ""
        groups = []
        for entry, group in zip(state.values["groups"], self.project.groups, strict=True):
            offered = [
                Column(statistic, group.number, choice)
                for statistic in CATALOGUE[group.marker].values()
                for choice in islice(statistic.all_samples(samples), _OBSERVED)
            ]
            groups.append({key: value for key, value in entry.items() if key != "mutation"})
            # Observed SNPs are not chosen by outsiders, whose populations this scenario lacks.
            if isinstance(group, SnpGroup) and outsiders(group.selection.panel):
                del groups[-1]["discovery"]
            set_columns(groups[-1], [*offered, *group.columns], samples)
        values = {
            key: state.values[key] for key in ("format", "data", "samples") if key in state.values
        }
        scenario = {"events": "1\n" + "0 sample 1\n" * samples}
        return project_text(values | {"scenarios": [scenario], "groups": groups})

    def _choose(self, columns: Iterable[Column]) -> None:
        index, chosen = self._group, list(columns)
        self.session.change(
            lambda values, project: set_columns(
                values["groups"][index], chosen, len(project.data.samples)
            )
        )

    def action_switch(self) -> None:
        statistic = self._statistics[self._codes.cursor]
        switched = (
            {self._listed[self._columns.cursor]}
            if self._columns.has_focus
            else {*self._all(statistic), *self._listed}
        )
        estimated = {n for n, prior in self.project.inbreeding.items() if not prior.is_fixed}
        kept = {c for c in switched if statistic in FIS.values() and c.samples[0] in estimated}
        if kept and switched <= self._chosen:
            self.session.tell("FIS stays for each sample whose inbreeding has a prior.")
        self._choose(
            self._chosen - switched if switched <= self._chosen else self._chosen | switched
        )

    def action_preset(self) -> None:
        marker, samples = self.project.groups[self._group].marker, len(self.project.data.samples)
        presets = [preset for preset in PRESETS if preset.statistics(marker, samples)]
        options = [{_classes(s)[0] for s in p.statistics(marker, samples)} for p in presets]
        counts = [sum(map(self._count, option)) for option in options]
        rows = [
            [Cell(p.name), Cell(f"{n:,}", n), Cell(p.help)]
            for p, n in zip(presets, counts, strict=True)
        ]

        def choose(index: int) -> None:
            self._choose(column for statistic in options[index] for column in self._all(statistic))

        self.app.push_screen(Pick(Table("Presets", [""] * 3, rows), choose))

    def action_group(self) -> None:
        self._group += 1
        self.reload()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        allowed = super().check_action(action, parameters)
        return allowed and (action != "group" or len(self.project.groups) > 1)
