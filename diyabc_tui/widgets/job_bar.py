"""The progress of the running jobs."""

from collections.abc import Sequence

from textual.content import Content
from textual.widget import Widget

from diyabc.display import visible
from diyabc.jobs.records import Record
from diyabc.jobs.status import progress_figures


class JobBar(Widget):
    """The progress bars of running jobs. It takes no room while nothing runs."""

    DEFAULT_CSS = "JobBar { height: 1; padding: 0 1; background: $surface; display: none; }"
    _live: Sequence[Record] = ()

    def show(self, live: Sequence[Record]) -> None:
        if live != self._live:
            self._live, self.display = live, bool(live)
            self.styles.height = len(self._shown)
            self.refresh()

    @property
    def _shown(self) -> Sequence[Record]:
        return [record for record in self._live if record.state == "running"][:2] or self._live[:1]

    def render(self) -> Content:
        others = len(self._live) - len(self._shown)
        return Content("\n").join(
            self._line(r, f" (+{others})" if others else "") for r in self._shown
        )

    def _line(self, record: Record, others: str) -> Content:
        progress = record.progress
        if not progress or not progress.total:
            return Content(f"{visible(progress.stage) if progress else 'Starting'}…{others}")
        stage, figures = visible(progress.stage)[:28] + others, visible(progress_figures(progress))
        width = max(self.size.width - len(stage) - max(len(figures), 50) - 2, 4)
        filled = round(width * progress.done / progress.total)
        bar = ("━" * filled, "$primary"), ("─" * (width - filled), "$text-muted")
        return Content.assemble(stage, " ", *bar, " ", figures).truncate(self.size.width)
