"""Shows the progress of work that turns out to take long, such as reading a large data file."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any, ClassVar, NoReturn

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from diyabc.errors import UserError
from diyabc.jobs.status import progress_figures
from diyabc.progress import Cancelled, Monitor, Progress, long_steps_shown
from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.widgets.text import PlainText

Failed = Callable[[UserError | OSError], object]


class TakesLong(Exception):
    """The work came to a long step, and was left there."""


def quickly(work: Callable[[], Any]) -> Any:
    """Return what `work` returns, or raise `TakesLong` if it comes to a long step."""

    def refuse() -> NoReturn:
        raise TakesLong

    with long_steps_shown(refuse):
        return work()


def run_with_progress(
    app: App[Any], work: Callable[[], Any], then: Callable[[Any], object], failed: Failed
) -> None:
    """Do the work and pass on its result: at once if it is quick, and else behind a dialog.

    Long work is begun twice, so it must change nothing before its first long step.
    """
    try:
        result = quickly(work)
    except TakesLong:
        app.push_screen(ProgressDialog(work, then, failed))
    except (UserError, OSError) as error:
        failed(error)
    else:
        then(result)


def progress_line(progress: Progress) -> str:
    """Return a stage's name, with its figures once it has any."""
    return f"{progress.stage} {progress_figures(progress) if progress.rate else '...'}"


class ProgressDialog(Dialog):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "stop", "Stop")]

    def __init__(
        self, work: Callable[[], Any], then: Callable[[Any], object], failed: Failed
    ) -> None:
        super().__init__("Please wait", "Esc Stop")
        self._work, self._then, self._failed = work, then, failed
        self._monitor = Monitor()
        #: What to do next, once the work has ended.
        self._outcome: Callable[[], object] | None = None

    def compose_content(self) -> ComposeResult:
        yield PlainText(id="progress")

    def on_mount(self) -> None:
        self.run_worker(self._run, thread=True)
        self.set_interval(0.2, self._follow)

    def on_unmount(self) -> None:
        self._monitor.cancel()

    def _run(self) -> None:
        try:
            with long_steps_shown(lambda: nullcontext(self._monitor)):
                self._outcome = partial(self._then, self._work())
        except Cancelled:
            self._outcome = lambda: None
        except (UserError, OSError) as error:
            self._outcome = partial(self._failed, error)

    def _follow(self) -> None:
        if self._outcome and self.is_active:
            outcome, self._outcome = self._outcome, None
            self.finish(outcome)
        else:
            self.query_one("#progress", Static).update(progress_line(self._monitor.latest))

    def action_accept(self) -> None:
        """Ignore Enter, which would close the dialog with the work unfinished."""

    def action_stop(self) -> None:
        self._monitor.cancel()
