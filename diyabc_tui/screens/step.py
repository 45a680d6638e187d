"""What all steps share: the rail above, and the job's progress and the keys below."""

from typing import TYPE_CHECKING, ClassVar, cast

from textual.app import ComposeResult
from textual.screen import Screen
from textual.widgets import Footer

from diyabc_tui.widgets.job_bar import JobBar
from diyabc_tui.widgets.rail import Rail

if TYPE_CHECKING:
    from diyabc_tui.app import DiyabcApp


class StepScreen(Screen[None]):
    step: ClassVar[str]

    @property
    def main(self) -> "DiyabcApp":
        return cast("DiyabcApp", self.app)

    def compose(self) -> ComposeResult:
        yield Rail(self.main.project.title, list(self.main.MODES), self.step)
        yield from self.compose_step()
        yield JobBar()
        yield Footer(compact=True)

    def compose_step(self) -> ComposeResult:
        raise NotImplementedError

    async def on_screen_resume(self) -> None:
        self.query_one(JobBar).progress = self.main.runner.progress
        await self.reload()

    async def reload(self) -> None:
        """Show what is on disk now."""
