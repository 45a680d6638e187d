"""A job's progress in words."""

from collections.abc import Sequence
from datetime import datetime

from diyabc.jobs.records import Record
from diyabc.progress import Progress
from diyabc.views.blocks import Cell, Table


def duration(seconds: float) -> str:
    """Write seconds as a clock does: '0:04', '1:02:03'."""
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02d}:{second:02d}" if hours else f"{minute}:{second:02d}"


def progress_figures(progress: Progress) -> str:
    """Write progress in figures, or nothing for a stage without length.

    An example is '62,000 / 100,000 rows · 9,100/s · 0:04 left'.
    """
    if progress.total is None:
        return ""
    parts = [f"{progress.done:,} / {progress.total:,} {progress.unit}"]
    if progress.rate and progress.seconds_left is not None:
        rate = f"{progress.rate:,.0f}" if progress.rate >= 10 else f"{progress.rate:.2g}"
        parts += [f"{rate}/s", f"{duration(progress.seconds_left)} left"]
    return " · ".join(parts)


def jobs_table(records: Sequence[Record]) -> Table:
    rows = []
    for record in reversed(records):
        progress = record.progress if record.is_live else None
        detail = f"{progress.stage} {progress_figures(progress)}" if progress else ""
        detail = detail or " ".join(finding.message for finding in record.findings)
        started = datetime.fromtimestamp(record.submitted).strftime("%d %b %H:%M")
        started = started if record.submitted else "unknown"
        cells = (started, ", ".join(record.steps), record.state, record.error or detail)
        rows.append([Cell(text) for text in cells])
    return Table("Jobs", ["started", "job", "state", ""], rows)
