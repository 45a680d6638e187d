"""Shows what was understood of a data file, for the user to accept, or change and read again."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static
from textual.worker import get_current_worker

from diyabc.data.parsing.files import DataFiles, Format
from diyabc.data.reading.options import READING_OPTIONS
from diyabc.data.reading.read import needs_populations
from diyabc.data.reading.review import Review, format_of, review_files, understood
from diyabc.data.reading.signatures import ALIGNMENTS
from diyabc.display import visible
from diyabc.errors import UserError, system_error
from diyabc.findings import Finding
from diyabc.progress import Cancelled, Monitor, Progress, long_steps_shown
from diyabc.views.project import reading_lines
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.dialogs.progress import progress_line
from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.forms.data import answered_options, data_fields
from diyabc_tui.widgets.fields import Answers
from diyabc_tui.widgets.text import PlainText

_Result = TypeVar("_Result")


class ReadingDialog(Dialog):
    """Reads in a thread. `files_of` takes the options, and `accept` the review and the options."""

    topic = "reading"
    DEFAULT_CSS = "ReadingDialog #doubts { margin-top: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "change", "Change how the file is read"),
        Binding("i", "insist", "Accept an unlikely reading"),
    ]

    def __init__(
        self,
        data: Path,
        options: dict[str, Any],
        files_of: Callable[..., DataFiles],
        accept: Callable[[Review, dict[str, Any]], object],
        only_filters: bool = False,
    ) -> None:
        super().__init__(f"How {data.name} was read", "")
        self._data, self._options, self._files_of = data, options, files_of
        self._accept, self._only_filters = accept, only_filters
        self._review: Review | None = None
        self._understood: dict[str, str] = {}
        self._format, self._busy = Format.AUTO, False
        #: What the dialog last said, such as an error that names the option to give.
        self._said = ""
        self._monitor = Monitor()
        #: The latest progress of the task, if it has come to a long step.
        self._progress: Progress | None = None
        self._frame.can_focus = True  # so that many warnings can be scrolled

    def compose_content(self) -> ComposeResult:
        yield PlainText(id="state")
        yield Static(id="understood")
        yield PlainText(id="doubts", classes="warning")

    def on_mount(self) -> None:
        self._read(self._options)
        self.set_interval(0.2, self._follow)

    def on_unmount(self) -> None:
        self._monitor.cancel()

    def _follow(self) -> None:
        if self._busy and self._progress:
            self.query_one("#state", Static).update(progress_line(self._progress))

    def work(self, doing: str, task: Callable[[], _Result], then: Callable[[_Result], Any]) -> None:
        """Run a slow task in a thread, with its progress, and pass on its result or error."""

        def run() -> None:
            outcome: Callable[[], object]
            try:
                with long_steps_shown(lambda: nullcontext(monitor)):
                    outcome = partial(then, task())
            except Cancelled:
                return
            except UserError as error:
                outcome = partial(self._say, f"! {_sentence(error.problems[0], True)}", "error")
            except OSError as error:
                outcome = partial(self._say, f"! {system_error(error)}", "error")
            if not get_current_worker().is_cancelled:
                self.call_later(done, outcome)

        def done(outcome: Callable[[], object]) -> None:
            self._busy = False
            outcome()

        monitor = self._monitor = Monitor(partial(setattr, self, "_progress"))
        self._busy, self._progress = True, None
        self._say(doing, "muted")
        self.run_worker(run, thread=True, exclusive=True)

    def _read(self, options: dict[str, Any]) -> None:
        def read() -> tuple[Review, dict[str, str]]:
            review = review_files(self._files_of(**options))
            return review, understood(review.data)

        self._options, self._review = options, None
        self.query_one("#understood").display = self.query_one("#doubts").display = False
        self.work("Reading…", read, lambda found: self._show(*found))

    def _show(self, review: Review, told: dict[str, str]) -> None:
        self._review, self._understood, self._format = review, told, format_of(review.data)
        grid, shown = Table.grid(padding=(0, 2)), self.query_one("#understood", Static)
        for topic, phrase in reading_lines(told):
            grid.add_row(Text(visible(topic), "bold", no_wrap=True), Text(visible(phrase)))
        shown.update(grid)
        doubts = [f"! {_sentence(each)}" for each in review.findings if each not in review.unlikely]
        self.query_one("#doubts", Static).update("\n".join(doubts))
        shown.display, self.query_one("#doubts").display = True, bool(doubts)
        self._say("".join(f"! {_sentence(each)}\n" for each in review.unlikely), "error")

    @property
    def _refused(self) -> bool:
        return bool(self._review and self._review.unlikely) and not self._only_filters

    def _say(self, text: str, style: str) -> None:
        state = self.query_one("#state", Static).set_classes(style)
        state.update(text)
        state.display, self._said = bool(text), text
        change = "Filter" if self._only_filters else "Change"
        keys = f"Enter Accept · c {change} · " if self._review else f"Enter {change} · "
        keys = "Enter Change · i Insist · " if self._refused else keys
        keys = "Esc Stop" if self._busy else f"{keys}Esc Cancel"
        self._frame.border_subtitle = Text(f"{keys} · F1 Help")

    def action_accept(self) -> None:
        if self._review and not self._refused:
            self.action_insist()
        else:
            self.action_change()

    def action_insist(self) -> None:
        if self._review and not self._busy:
            self._accept(self._review, self._options)

    def action_change(self) -> None:
        def plan(answers: Answers) -> Plan:
            options = answered_options(answers)
            return Plan("", partial(self._read, options), partial(self._files_of, **options))

        if self._busy:
            return
        mapped = needs_populations(self._data)
        formats = [Format.VCF, *ALIGNMENTS] if mapped and not self._understood else [self._format]
        fields = data_fields(self._options, formats, self._understood, self._only_filters)
        named = [each.name for each in READING_OPTIONS if each.flag in self._said]
        fields.sort(key=lambda field: field.name not in named)
        if mapped:
            fields.sort(key=lambda field: not field.name.startswith(("populations", "map")))
        title = f"How to read {self._data.name}"
        self.app.push_screen(FormDialog(title, fields, plan, "Read", self.topic))


def _sentence(finding: Finding, placed: bool = False) -> str:
    text = finding.message
    if placed and finding.file:
        line = f", line {finding.line}" if finding.line else ""
        return f"{Path(finding.file).name}{line}: {text}"
    return f"Line {finding.line}: {text}" if finding.line else text[:1].upper() + text[1:]
