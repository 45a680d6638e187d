"""The file's populations, the samples made of them, allele frequencies, and a look at structure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.events import DescendantFocus
from textual.worker import get_current_worker

from diyabc.data.genotypes import Genotypes, Locus, Marker
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.options import READING_OPTIONS, given_options, named_files
from diyabc.data.reading.review import Review
from diyabc.data.summary import summarise_samples
from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.editing.groups import move_loci
from diyabc.editing.reading import set_filters
from diyabc.editing.samples import SampleEntry, members, set_samples, shared_inbreeding
from diyabc.editing.scenarios import unique_name
from diyabc.errors import listing
from diyabc.exploration.explore import explore
from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc.views.alleles import allele_plot
from diyabc.views.blocks import Cell, Table, View, count_cell, percent_cell
from diyabc.views.exploration import exploration_view
from diyabc_tui.dialogs.exploration import ExplorationDialog
from diyabc_tui.forms.inbreeding import inbreeding_cell, inbreeding_form
from diyabc_tui.forms.reading import ReadingDialog
from diyabc_tui.screens.step import ZOOM, StepScreen
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.plot import PlotView

_FOR_POPULATIONS = {"mark", "keep", "add", "pool"}
_FOR_INDIVIDUALS = {"pool", "inbreeding"}
_FOR_SAMPLES = {"rename", "shift", "remove"}


class DataScreen(StepScreen):
    step = "data"
    AUTO_FOCUS = "#populations"
    DEFAULT_CSS = """
    DataScreen Horizontal { height: 3fr; }
    DataScreen PlotView.pane { height: 2fr; min-height: 9; padding: 0 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "mark", "Mark"),
        Binding("k", "keep", "Keep only", tooltip="Keep only the marked populations, as samples"),
        Binding("a", "add", "Add", tooltip="Add the marked populations as samples"),
        Binding("p", "pool", "Pool", tooltip="Pool the marked populations into one sample"),
        Binding("enter", "rename", "Rename", tooltip="Rename the sample"),
        Binding("minus", "shift(-1)", "Up", tooltip="Move the sample up"),
        Binding("plus,equals_sign", "shift(1)", "Down", tooltip="Move the sample down"),
        Binding("d,delete", "remove", "Remove", tooltip="Remove the sample"),
        Binding("i", "inbreeding", "Set the sample's inbreeding", show=False),
        Binding("v", "explore", "Structure", tooltip="View principal components, FST and FIS"),
        Binding("r", "reading", "Reading", tooltip="See how the file was read, and filter it"),
        Binding("tab", "app.focus_next", "Other list"),
        Binding("left", "locus(-1)", "Previous locus", show=False),
        Binding("right", "locus(1)", "Next locus", show=False),
        Binding("l", "drop_locus", "Drop this locus, or take it back", show=False),
        Binding("s", "sex_ratio", "Set the sex ratio", show=False),
        ZOOM,
    ]
    _locus = 0
    #: The data last given to the worker, and what it found once it has finished.
    _explored: Genotypes | None = None
    _exploration: View | None = None

    def compose_step(self) -> ComposeResult:
        self._populations, self._samples = Grid("populations"), Grid("samples")
        yield Horizontal(self._populations, self._samples)
        yield PlotView(classes="pane")

    @property
    def _members(self) -> list[SampleEntry]:
        return members(self.session.state.values, self.project)

    def show(self) -> None:
        own = {n: i for i, m in enumerate(self._members, 1) for n in m.entry.get("populations", ())}
        rows = [
            [
                count_cell(n),
                Cell(s.name),
                count_cell(s.individuals),
                percent_cell(s.missing),
                count_cell(own.get(n)),
            ]
            for n, s in enumerate(summarise_samples(self.session.state.file_data), 1)
        ]
        self._populations.show(
            Table("Populations in the file", ["#", "name", "size", "gaps", "in"], rows)
        )
        rows = [
            [
                count_cell(n),
                Cell(s.name),
                count_cell(s.individuals),
                percent_cell(s.missing),
                Cell(listing(member.entry.get("populations", ()))),
            ]
            for n, (s, member) in enumerate(
                zip(summarise_samples(self.project.data), self._members, strict=True), 1
            )
        ]
        columns = ["#", "name", "size", "gaps", "from"]
        if self.project.inbreeding:
            columns.append("F")
            for number, row in enumerate(rows, 1):
                row.append(inbreeding_cell(self.project, number))
        self._samples.show(Table("Samples in the analysis", columns, rows))
        self.on_grid_moved()
        hint = "v FST" if self.project.data.is_pool_seq else "i inbreeding · v PCA, FST and FIS"
        self._samples.border_subtitle = hint if self.project.data.observed else ""
        if (data := self.project.data) is not self._explored:
            self._explored = data
            self._show_exploration(data, None)
            if data.observed:
                self.run_worker(partial(self._explore, data), thread=True, exclusive=True)

    def _explore(self, data: Genotypes) -> None:
        view = exploration_view(explore(data))
        if not get_current_worker().is_cancelled:
            self.call_later(self._show_exploration, data, view)

    def _show_exploration(self, data: Genotypes, view: View | None) -> None:
        if data is self._explored:
            self._exploration = view
            self.show_status()
            for screen in self.app.screen_stack:
                if isinstance(screen, ExplorationDialog):
                    screen.show(view)

    def own_problems(self) -> list[Finding]:
        return super().own_problems() + (self._exploration.findings if self._exploration else [])

    def worded(self, problems: Sequence[Finding]) -> str:
        text = super().worded(problems)
        if not (self._exploration and self._exploration.findings):
            return text
        # The line has room for little, so it leads with the key that shows the rest.
        if problems[0] in self._exploration.findings:
            return f"! Press v: {text[2:]}"
        return f"! Press v: {self._exploration.headline}\n{text}"

    async def action_explore(self) -> None:
        await self.app.push_screen(dialog := ExplorationDialog(self.session.folder))
        dialog.show(self._exploration)

    def action_reading(self) -> None:
        files, before = self.session.state.files, self.session.state.file_data
        filters = [option.name for option in READING_OPTIONS if option.is_filter]

        def files_of(**options: Any) -> DataFiles:
            chosen = named_files(files.file, **options)
            return replace(files, **{name: getattr(chosen, name) for name in filters})

        def accept(review: Review, _: object) -> None:
            def edit(values: Values, project: Project) -> None:
                set_filters(values, project, before, review, self.session.removed)

            dialog.finish(partial(self.session.change, edit))

        options = {name: each for name, each in given_options(files).items() if name in filters}
        dialog = ReadingDialog(files.file, options, files_of, accept, only_filters=True)
        self.app.push_screen(dialog)

    def on_descendant_focus(self, _: DescendantFocus) -> None:
        if self.session.state.partial:
            self.on_grid_moved()

    def on_grid_moved(self) -> None:
        data, view = self.session.state.file_data, self.query_one(PlotView)
        self._locus %= len(data.loci)
        numbers = [self._populations.cursor + 1]
        sample = data.samples[numbers[0] - 1]
        if self._samples.has_focus and data.observed:
            entry = self._members[self._samples.cursor].entry
            sample = data.pooled(entry["name"], [number - 1 for number in entry["populations"]])
        view.show(allele_plot(data, self._locus, sample) if data.observed else None)
        view.border_title = (
            "Allele frequencies" if data.observed else "A planned study has no alleles"
        )
        place = f"←→ locus {self._locus + 1} of {len(data.loci):,}"
        view.border_subtitle = f"{place} · {self._fate(data.loci[self._locus])}"

    def _fate(self, locus: Locus) -> str:
        if locus.name in self.project.data.index:
            return "l drops it"
        snps = self.project.snps if locus.marker is Marker.SNP else None
        if snps and locus.name not in snps.selection.dropped:
            return "left out by the filters of 5 Loci"
        return "l takes it back (dropped)"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if (
            action in _FOR_INDIVIDUALS
            and self.session.state.partial
            and self.project.data.is_pool_seq
        ):
            return False
        if action in ("explore", "reading") and self.session.state.partial:
            return self.project.data.observed
        if action in _FOR_POPULATIONS | _FOR_SAMPLES and self.session.state.partial:
            on_samples = self.focused is not None and self.focused.id == "samples"
            return (
                on_samples
                if action in _FOR_SAMPLES
                else not on_samples and self.project.data.observed
            )
        return super().check_action(action, parameters)

    def action_locus(self, step: int) -> None:
        self._locus += step
        self.on_grid_moved()

    def action_drop_locus(self) -> None:
        data = self.session.state.file_data
        locus = data.loci[self._locus]
        group = None if locus.name in self.project.data.index else 0
        self.session.change(lambda values, _: move_loci(values, data, [locus.name], group))

    def action_mark(self) -> None:
        self._populations.mark()

    def _setting(self, new: Sequence[SampleEntry]) -> Edit:
        return lambda values, project: set_samples(values, project, new, self.session.removed)

    def _take_chosen(self) -> list[int]:
        numbers = [index + 1 for index in self._populations.chosen]
        self._populations.marked = set()
        return numbers

    def _without(self, numbers: Sequence[int]) -> list[SampleEntry]:
        left = [
            SampleEntry(
                m.entry | {"populations": [n for n in m.entry["populations"] if n not in numbers]},
                m.was,
            )
            for m in self._members
        ]
        return [member for member in left if member.entry["populations"]]

    def _alone(self, number: int, others: Sequence[SampleEntry]) -> SampleEntry:
        same = next((m for m in self._members if m.entry["populations"] == [number]), None)
        name = self.session.state.file_data.samples[number - 1].name
        name = unique_name(name, [member.entry["name"] for member in others])
        inbreeding = shared_inbreeding(self._members, [number])
        return same or SampleEntry({"name": name, "populations": [number], **inbreeding})

    def action_keep(self) -> None:
        self.session.change(self._setting([self._alone(n, []) for n in self._take_chosen()]))

    def action_add(self) -> None:
        alone = [member.entry["populations"] for member in self._members]
        numbers = [number for number in self._take_chosen() if [number] not in alone]
        rest = self._without(numbers)
        self.session.change(self._setting(rest + [self._alone(number, rest) for number in numbers]))

    def action_pool(self) -> None:
        if len(self._populations.marked) < 2:
            self.session.tell("Mark two or more populations with Space, then pool them.")
            return
        numbers = self._take_chosen()
        names = [self.session.state.file_data.samples[number - 1].name for number in numbers]

        def edit_of(answers: Answers) -> Edit:
            pooled = SampleEntry(
                {
                    "name": answers["name"],
                    "populations": numbers,
                    **shared_inbreeding(self._members, numbers),
                }
            )
            return self._setting([*self._without(numbers), pooled])

        field = Field("name", "Name", "+".join(names[:3]), f"One sample made of {listing(names)}.")
        self.edit_form("Pool populations", [field], edit_of)

    def action_rename(self) -> None:
        index, old = self._samples.cursor, self._members
        fields = [Field("name", "Name", old[index].entry["name"], "Scenarios follow the new name.")]
        if size := old[index].entry.get("individuals"):
            fields.append(
                Field("individuals", "Individuals", str(size), "How many you plan to type.")
            )

        def edit_of(answers: Answers) -> Edit:
            changes = {
                "name": answers["name"],
                **({"individuals": answers.count("individuals")} if size else {}),
            }
            return self._setting(
                [
                    *old[:index],
                    SampleEntry(old[index].entry | changes, index + 1),
                    *old[index + 1 :],
                ]
            )

        self.edit_form("Sample", fields, edit_of)

    def action_inbreeding(self) -> None:
        self.edit_form(*inbreeding_form(self.project, self._samples.cursor + 1))

    def action_shift(self, step: int) -> None:
        index, new = self._samples.cursor, self._members
        if 0 <= index + step < len(new):
            new.insert(index + step, new.pop(index))
            self._samples.go_to(index + step)
            self.session.change(self._setting(new))

    def action_remove(self) -> None:
        new = self._members
        del new[self._samples.cursor]
        self.session.change(self._setting(new))

    def action_sex_ratio(self) -> None:
        def edit_of(answers: Answers) -> Edit:
            def edit(values: Values, _: Project) -> None:
                values.setdefault("data", {})["male_share"] = answers.number("share")

            return edit

        text = "Among breeders. An uneven ratio lowers the number of gene copies."
        field = Field("share", "Share of males", f"{self.project.data.male_share:g}", text)
        self.edit_form("Sex ratio", [field], edit_of)
