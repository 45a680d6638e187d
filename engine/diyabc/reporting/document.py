"""A project and its current results as one HTML file, and its figures as files of their own."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path

from diyabc.analyses.registry import KINDS, result_view
from diyabc.data.summary import summarise_data
from diyabc.errors import UserError, listing
from diyabc.exploration.explore import explore
from diyabc.model.project import Project
from diyabc.model.scale import scale_findings
from diyabc.progress import Monitor
from diyabc.project_file.load import check
from diyabc.reporting.figures import FIGURE_FORMATS, figure_bytes
from diyabc.reporting.history_figure import history_bytes
from diyabc.reporting.html import Page
from diyabc.reporting.methods_paragraph import methods_text
from diyabc.reporting.tree_figure import tree_bytes
from diyabc.results.conclusion import Conclusion
from diyabc.results.estimates import Posteriors
from diyabc.results.folders import saved_results
from diyabc.results.result import Result, Sheet
from diyabc.results.staleness import CurrentProject
from diyabc.results.store import load_result
from diyabc.simulation.simulator import observed_statistics
from diyabc.storage.files import new_folder, require_target, write_text
from diyabc.storage.spreadsheet import csv_text
from diyabc.version import __version__
from diyabc.views.blocks import Plots, Table, TreeBlock, View
from diyabc.views.exploration import exploration_view
from diyabc.views.history_parts import HistoryBlock
from diyabc.views.project import loci_table, priors_table, samples_table, statistics_table
from diyabc.views.sheets import plots_sheet, table_sheet
from diyabc.views.tree import lay_out

#: Each measure of error follows what it measures. Other results come after these.
_ORDER = ("search", "prior-check", "compare", "confidence", "estimate", "accuracy")
_PLOTS_A_FIGURE = 12
#: Settings whose defaults follow from the size of the table.
_BY_SIZE = ("direct", "logistic", "keep", "components")


@dataclass(frozen=True)
class Report:
    file: str
    #: The names of the results that it shows, and why it leaves each other one out.
    results: list[str]
    left_out: dict[str, str]
    #: The files written beside it.
    figures: list[str]


def report(
    project: Project,
    path: Path | str | None = None,
    *,
    figures: Path | str | None = None,
    format: str = "svg",
    monitor: Monitor | None = None,
) -> Report:
    """Write the report, by default as report.html in the project's folder.

    With `figures`, a new folder, each figure also goes there in `format`, and all numbers as CSV.
    """
    file, location = Path(path or project.folder / "report.html"), project.location

    def write(root: Path) -> Report:
        folder = location.relocated(Path(figures)) if figures else None
        return _write(project, root, location.relocated(file), folder, format, monitor or Monitor())

    return location.attempt(write)


def _write(
    project: Project, root: Path, path: Path, figures: Path | None, format: str, monitor: Monitor
) -> Report:
    require_target(path, ".html")
    if format not in FIGURE_FORMATS:
        raise UserError(f"figures are saved as {listing(FIGURE_FORMATS)}, not as '{format}'.")
    current = CurrentProject(project)
    shown, left_out = _current_results(project, current)
    with ExitStack() as stack:
        folder = stack.enter_context(new_folder(figures)) if figures else None
        writer = _Writer(project, current, folder, format)
        monitor.begin("Writing the report", 1 + len(shown), "parts")
        conclusions = {name: each for name, each in shown.items() if isinstance(each, Conclusion)}
        for name, conclusion in list(conclusions.items())[-1:]:
            writer.page.section("Conclusion")
            writer.result(name, conclusion)
        writer.model()
        writer.page.section("Results")
        for name, result in ((n, each) for n, each in shown.items() if n not in conclusions):
            monitor.step()
            writer.result(name, result)
        writer.closing(list(shown.values()), left_out)
        if project.location.require() != root:
            raise UserError("the project was moved meanwhile.", root)  # and `report` starts again
        write_text(path, writer.page.html())
    files = sorted(map(str, figures.iterdir())) if figures else []
    return Report(str(path), list(shown), left_out, files)


def _current_results(
    project: Project, current: CurrentProject
) -> tuple[dict[str, Result], dict[str, str]]:
    """Return the results that still describe the project, each once, and why others do not."""
    shown, left_out = dict[str, Result](), {}
    for folder in saved_results(project):
        try:
            result = load_result(folder)
        except UserError:
            left_out[folder.name] = "it cannot be read"
            continue
        if changed := current.changed_since(result):
            left_out[folder.name] = changed
            continue
        for name in [name for name, earlier in shown.items() if _repeats(result, earlier)]:
            del shown[name]
            left_out[name] = f"{folder.name} repeats it"
        shown[folder.name] = result
    for name, why in list(_overruled(shown)):
        del shown[name]
        left_out[name] = why
    order = [*_ORDER, *KINDS]
    return dict(sorted(shown.items(), key=lambda item: order.index(item[1].kind))), left_out


def _overruled(shown: dict[str, Result]) -> Iterator[tuple[str, str]]:
    """Name the earlier conclusions, and the estimates of a scenario that the last one rejects."""
    conclusions = [(name, each) for name, each in shown.items() if isinstance(each, Conclusion)]
    for name, last in conclusions[-1:]:
        yield from ((earlier, f"{name} replaces it") for earlier, _ in conclusions[:-1])
        for other, each in shown.items():
            if (
                last.verdict == "rejected"
                and isinstance(each, Posteriors)
                and each.scenarios == [last.scenario]
            ):
                yield other, f"{name} rejects its scenario"


def _repeats(later: Result, earlier: Result) -> bool:
    ignored = dict.fromkeys(_BY_SIZE if later.provenance.rows > earlier.provenance.rows else ())
    settings = (each.provenance.settings | ignored for each in (later, earlier))
    return type(later) is type(earlier) and next(settings) == next(settings)


class _Writer:
    def __init__(
        self, project: Project, current: CurrentProject, folder: Path | None, format: str
    ) -> None:
        self._project, self._current = project, current
        self._folder, self._format = folder, format
        self.page, self._names = Page(project.title), set[str]()

    def model(self) -> None:
        project, page, summary = self._project, self.page, summarise_data(self._project.data)
        page.text(project.notes)
        page.text(f"Made by diyabc-tui {__version__} on {date.today()}.", "muted")
        for finding in scale_findings(project, project.scenarios):
            page.text(finding.message, "warning")
        page.section("Data" if project.data.observed else "Planned data")
        for problem in check(project.location.require()):
            page.text(f"{problem.severity.title()}: {problem.message}", "warning")
        self._table("data", samples_table(summary))
        self._table("data", loci_table(summary))
        if project.data.observed:
            self._table("data", statistics_table(project, observed_statistics(project)))
            self._exploration()
        page.section("Scenarios")
        total = sum(scenario.weight for scenario in project.scenarios)
        for number, scenario in enumerate(project.scenarios, 1):
            history, samples = scenario.history, project.data.names
            page.text(f"{number}. {scenario.name}", tag="h3")
            layout = lay_out(history, samples, project.priors, project.conditions)
            caption = f"Prior probability {scenario.weight / total:.3g}."
            self._figure(f"scenario-{number}", caption, partial(tree_bytes, layout))
            lines = [f"{e} {samples[e.sample - 1]}" if e.sample else str(e) for e in history.events]
            page.text("\n".join([" ".join(map(str, history.sizes)), *lines]), tag="pre")
        page.section("Priors")
        self._table("model", priors_table(project))

    def _exploration(self) -> None:
        view = exploration_view(explore(self._project.data))
        self.page.text(view.label, tag="h3")
        self.page.text(view.headline)
        self._body("data", view)
        self.page.text(view.method, "muted")

    def result(self, name: str, result: Result) -> None:
        page, view = self.page, result_view(result)
        title = view.label[0].upper() + view.label[1:]
        page.text("" if isinstance(result, Conclusion) else title, tag="h3")
        page.text(view.headline, "headline")
        page.entries([(entry.heading, entry.text) for entry in view.page])
        if stale := self._current.stale_because(result):
            page.text(f"This used {result.provenance.rows:,} rows, and {stale}.", "warning")
        self._body(name, view)
        made = result.provenance
        page.text(f"{view.method} ({name}, version {made.version}, {made.created[:10]})", "muted")

    def _body(self, name: str, view: View) -> None:
        for finding in view.findings:
            self.page.text(finding.message, "warning")
        for block in view.blocks:
            if isinstance(block, HistoryBlock):
                draw = partial(history_bytes, block)
                self._figure(self._name(name, "history"), f"{block.title}.", draw, block.sheet)
            elif isinstance(block, TreeBlock):
                draw = partial(tree_bytes, block.layout)
                self._figure(self._name(name, block.title), f"{block.title}.", draw)
            else:
                self._table(name, block) if isinstance(block, Table) else self._plots(name, block)

    def closing(self, results: list[Result], left_out: dict[str, str]) -> None:
        self.page.text("" if results else "There is no current result.")
        reasons = "; ".join(f"{name}, since {why}" for name, why in left_out.items())
        self.page.text(reasons and f"Left out: {reasons}.", "muted")
        paragraph, references = methods_text(self._project, results)
        self.page.section("Methods")
        self.page.text(paragraph)
        self.page.text("Papers to cite", tag="h3")
        self.page.items(references)

    def _table(self, part: str, table: Table) -> None:
        self.page.table(table)
        self._save(f"{self._name(part, table.title)}.csv", csv_text(*table_sheet(table)).encode)

    def _plots(self, part: str, block: Plots) -> None:
        for start in range(0, len(block.plots), _PLOTS_A_FIGURE):
            plots = block.plots[start : start + _PLOTS_A_FIGURE]
            name, draw = self._name(part, block.caption), partial(figure_bytes, plots)
            self._figure(name, f"{block.caption}.", draw, plots_sheet(plots))

    def _figure(
        self, name: str, caption: str, draw: Callable[[str], bytes], sheet: Sheet | None = None
    ) -> None:
        svg, numbers = draw("svg"), sheet and csv_text(*sheet).encode()
        self.page.figure(name, caption, svg, numbers)
        self._save(
            f"{name}.{self._format}", lambda: svg if self._format == "svg" else draw(self._format)
        )
        if numbers:
            self._save(f"{name}.csv", lambda: numbers)

    def _name(self, part: str, title: str) -> str:
        stem = "-".join([part, *re.findall("[a-z0-9]+", title.lower())[:4]])
        name = next(n for i in range(1, 9999) if (n := stem + f"-{i}" * (i > 1)) not in self._names)
        self._names.add(name)
        return name

    def _save(self, name: str, content: Callable[[], bytes]) -> None:
        if self._folder:
            (self._folder / name).write_bytes(content())
