"""An open project, as all screens share it: its edits, its problems and its jobs."""

import asyncio
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from textual.app import App
from textual.notifications import SeverityLevel

from diyabc.editing.draft import Draft, Edit
from diyabc.editing.scenarios import RemovedParameters
from diyabc.editing.state import State
from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.jobs import queue
from diyabc.jobs.job import Job
from diyabc.jobs.records import Record, read_records
from diyabc.results.search import Search
from diyabc.storage.followed_folder import FolderLost
from diyabc_tui import preferences
from diyabc_tui.dialogs.simple import Confirm
from diyabc_tui.probes import Probes

TOUR_SECONDS = 5.0
_IDLE_POLLS = 4


@runtime_checkable
class ProjectView(Protocol):
    """What a session asks of a screen that shows its project."""

    #: Whether it has been shown, and so has its widgets.
    ready: bool

    def reload(self) -> None: ...

    def save(self) -> None: ...

    def show_status(self) -> None: ...

    def show_jobs(self) -> None: ...


class Host(Protocol):
    """What a screen asks of the application."""

    session: "Session | None"

    async def open(self, folder: Path, step: str = "project") -> None: ...


class Session:
    def __init__(self, app: App[None], folder: Path) -> None:
        self._app, self.draft, self.removed = app, Draft(folder.absolute()), RemovedParameters()
        self.folder, self.probes = self.draft.folder, Probes(app, self.refresh)
        self.records = read_records(self.folder)
        #: The name of the result that the Results screen should turn to.
        self.wanted_result: str | None = None
        self._drawn: State | None = None
        self._polls, self.touring, self._lost = 0, False, False

    @property
    def state(self) -> State:
        return self.draft.state

    @property
    def problems(self) -> list[Finding]:
        """The project's findings. Those from drawing the priors join a moment after each edit."""
        return self.state.problems + (self.state.impossible if self._drawn is self.state else [])

    @property
    def live(self) -> list[Record]:
        return [record for record in self.records if record.is_live]

    @property
    def screens(self) -> list[ProjectView]:
        """The step in view, perhaps under a dialog; none on the start screen."""
        stack = self._app.screen_stack if self._app.is_running else []
        return [screen for screen in stack if isinstance(screen, ProjectView) and screen.ready]

    def begin(self, tour: Sequence[Job] = ()) -> None:
        preferences.keep_recent(self.folder)
        self._changed()
        if tour:
            self.touring = True
            self.start(tour)
            self._app.set_timer(TOUR_SECONDS, self._tour_simulation)

    def change(self, edit: Edit, done: str = "") -> None:
        """Make an edit, but ask first if it would set rows aside. `done` is said afterwards."""

        def make() -> None:
            self.apply(edit)
            if done:
                self.tell(done)

        try:
            lost = self.state.rows_set_aside_by(self.draft.preview(edit))
        except UserError as error:
            self.tell(str(error), error=True)
            return
        if not lost:
            make()
            return
        rows = "\n".join(f"  {count:,} rows of '{name}'" for name, count in lost.items())
        text = (
            f"This change sets aside\n{rows}\nThey stay on disk, and undoing it brings them back."
        )
        self._app.push_screen(Confirm("Set rows aside?", text, "Change", make))

    def apply(self, edit: Edit, label: str | None = None) -> None:
        try:
            self.draft.apply(edit, label)
        except UserError as error:
            self.tell(str(error), error=True)
        self._changed()

    def add_history(self, result: Search, number: int) -> None:
        # Only now, since it loads the simulator.
        from diyabc.editing.found_history import add_to_draft

        try:
            added = add_to_draft(self.draft, result, number)
        except UserError as error:
            self.tell(str(error), error=True)
        else:
            self.tell(f"{added} Press 8 and a to analyse.")
            for finding in added.findings:
                self.tell(finding.message, error=True)
        self._changed()

    def travel(self, back: bool) -> None:
        """Undo the last edit if `back`, and otherwise redo it."""
        if not (self.draft.undo() if back else self.draft.redo()):
            self.tell(f"There is nothing to {'undo' if back else 'redo'}.")
        self._changed()

    def _changed(self) -> None:
        self.refresh()
        work: Any = partial(self._draw, self.state)
        self._app.run_worker(work, group="draw", exclusive=True)

    async def _draw(self, state: State) -> None:
        await asyncio.to_thread(lambda: state.impossible)
        self._drawn = state
        for screen in self.screens:
            screen.show_status()

    def refresh(self) -> None:
        for screen in self.screens:
            screen.reload()

    def tell(self, message: str, error: bool = False) -> None:
        severity: SeverityLevel = "error" if error else "information"
        self._app.notify(message, severity=severity, timeout=15 if error else 4, markup=False)

    def start(self, jobs: Sequence[Job], after_rows: bool = False) -> None:
        try:
            found = self.state.problems + (self.state.impossible if jobs[0].simulates else [])
            if errors := [problem for problem in found if problem.severity == "error"]:
                raise UserError(f"Not started: {errors[0].message}")
            self.records.append(
                queue.submit(self.draft.follow(), self.state.text, jobs, after_rows)
            )
        except UserError as error:
            self.tell(str(error), error=True)
        self.refresh()

    def stop(self) -> None:
        try:
            queue.stop(self.draft.follow())
        except UserError as error:
            self.tell(str(error), error=True)
        except OSError as error:
            self.tell(f"The jobs cannot be stopped from here: {error.strerror}.", error=True)

    def poll(self) -> None:
        """Check for outside edits and the jobs' progress, and redraw only if something changed."""
        self._polls += 1
        if not self._follow():
            return
        if self._polls % _IDLE_POLLS == 0:
            for screen in self.screens:
                screen.save()  # so that typing is laid over a change made outside
            failure = self.draft.failure
            if self.draft.synchronise():
                self.tell("project.toml was changed outside, and has been read again. u undoes it.")
                self._changed()
            elif failure != self.draft.failure:
                self.refresh()
        elif not self.live:
            return
        before, self.records = {r.name: r for r in self.live}, read_records(self.folder)
        for record in self.records:
            if record.name in before and not record.is_live:
                self._finished(record)
        for screen in self.screens if before or self.live else ():
            screen.show_jobs()

    def _follow(self) -> bool:
        """Keep up with a project that is moved. False, and said once, if it has been lost."""
        try:
            folder = self.draft.follow()
        except FolderLost as error:
            if not self._lost:
                self._lost, self.records = True, []
                self.tell(str(error), error=True)
                for screen in self.screens:
                    screen.show_jobs()
            return False
        self._lost = False
        if folder != self.folder:
            self.folder = folder
            self.tell(f"The project has been moved to {folder}, and is followed there.")
            preferences.keep_recent(folder)
            self._changed()
        return True

    def _finished(self, record: Record) -> None:
        for finding in record.findings:
            self.tell(finding.message, error=True)
        if record.error:
            self.tell(f"{', '.join(record.steps)}: {record.error}", error=True)
        elif record.state == "cancelled":
            self.tell("Stopped. The rows already simulated are kept.")
        elif not record.results:
            self.tell("The simulation has finished. Press 8 to analyse.")
        elif self.touring or (
            self._app.current_mode in ("analyse", "results") and len(self._app.screen_stack) == 1
        ):
            self._show_result(record.results[-1])
        else:
            self.wanted_result = record.results[-1]
            self.tell(f"Finished: {', '.join(record.steps)}. Press 9 for the results.")
        self.refresh()

    def _show_result(self, name: str) -> None:
        self.wanted_result = name
        self._app.switch_mode("results")
        self.refresh()

    def _tour_simulation(self) -> None:
        if self.touring and self._app.current_mode == "project":
            self._app.switch_mode("simulate")
