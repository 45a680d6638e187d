"""The terminal application: its screens, its keys, and the jobs that it starts."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from diyabc import Project
from diyabc.jobs.job import Job, usual_analyses
from diyabc_tui.runner import Finished, Runner
from diyabc_tui.screens.overview import OverviewScreen
from diyabc_tui.screens.results import ResultsScreen
from diyabc_tui.screens.simulate import SimulateScreen
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.themes import DARK, LIGHT
from diyabc_tui.widgets.job_bar import JobBar

_TOUR_SECONDS = 5


class DiyabcApp(App[None]):
    TITLE = "diyabc-tui"
    CSS = """
    .body { padding: 0 1; scrollbar-size-vertical: 1; }
    .headline { text-style: bold; color: $primary; }
    .muted { color: $text-muted; }
    .warning { color: $warning; }
    .error { color: $error; }
    """
    MODES: ClassVar = {s.step: s for s in (OverviewScreen, SimulateScreen, ResultsScreen)}
    DEFAULT_MODE = "overview"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(str(n), f"go('{step}')", show=False) for n, step in enumerate(MODES, 1)),
        Binding("a", "analyse", "Analyse"),
        Binding("c", "cancel", "Cancel job"),
        Binding("q", "quit", "Quit"),
    ]

    def __init__(self, project: Project, tour: Sequence[Job] = ()) -> None:
        """With a `tour`, the application runs these jobs and turns its own pages."""
        super().__init__()
        self.project, self.runner, self._tour = project, Runner(), tour
        self.wanted_rows = tour[0].arguments["rows"] if tour else 100_000 * len(project.scenarios)

    def on_mount(self) -> None:
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name
        self._poller = self.set_interval(0.2, self._poll, pause=True)
        if self._tour:
            self.start(self._tour)
            self.set_timer(_TOUR_SECONDS, self._tour_simulation)

    def on_unmount(self) -> None:
        self.runner.cancel()

    async def _tour_simulation(self) -> None:
        if self._tour and self.current_mode == "overview":
            await self.switch_mode("simulate")

    async def action_go(self, step: str) -> None:
        self._tour = ()
        await self.switch_mode(step)

    def action_analyse(self) -> None:
        self.start(usual_analyses(self.project))

    def action_cancel(self) -> None:
        self.runner.cancel()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return {"cancel": self.runner.busy, "analyse": not self.runner.busy}.get(action, True)

    def start(self, jobs: Sequence[Job]) -> None:
        if self.runner.busy:
            self.notify("A job is running. Wait for it, or press c to cancel it.")
            return
        self.runner.start(self.project, jobs)
        self._poller.resume()
        self.refresh_bindings()

    async def _poll(self) -> None:
        idle = not self.runner.busy
        for bar in self.screen.query(JobBar):
            bar.progress = self.runner.progress
        if isinstance(self.screen, SimulateScreen):
            await self.screen.reload()
        while self.runner.finished:
            await self._announce(self.runner.finished.pop(0))
        if idle:
            self._poller.pause()
            self.refresh_bindings()

    async def _announce(self, finished: Finished) -> None:
        if finished.failure:
            self.notify(finished.failure, severity="error", timeout=30, markup=False)
        elif finished.cancelled:
            self.notify("Cancelled. The rows already simulated are kept.")
        elif finished.result and self._tour and finished.job is not self._tour[1]:
            self.set_timer(_TOUR_SECONDS, self._reload)  # time to read the comparison
        elif finished.result:
            await self.switch_mode("results")
            await self._reload()
        else:
            await self._reload()

    async def _reload(self) -> None:
        if isinstance(self.screen, StepScreen):
            await self.screen.reload()
