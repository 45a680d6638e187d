"""The running job's progress."""

from textual.content import Content
from textual.reactive import reactive
from textual.widget import Widget

from diyabc import Progress
from diyabc.views.progress import progress_figures


class JobBar(Widget):
    """Takes no room while nothing runs."""

    DEFAULT_CSS = "JobBar { height: 1; padding: 0 1; background: $surface; display: none; }"
    progress: reactive[Progress | None] = reactive(None)

    def watch_progress(self, progress: Progress | None) -> None:
        self.display = progress is not None

    def render(self) -> Content:
        if self.progress is None:
            return Content()
        stage, figures = self.progress.stage, progress_figures(self.progress)
        if not self.progress.total:
            return Content(f"{stage}…")
        width = max(self.size.width - len(stage) - max(len(figures), 50) - 2, 4)
        filled = round(width * self.progress.done / self.progress.total)
        bar = ("━" * filled, "$primary"), ("─" * (width - filled), "$text-muted")
        return Content.assemble(stage, " ", *bar, " ", figures)
