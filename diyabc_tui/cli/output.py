"""What commands print: results on standard output, and progress on standard error."""

import json
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, fields, is_dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from rich import progress as bars
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from diyabc.data.lazy import LazySequence
from diyabc.display import visible
from diyabc.findings import Finding, findings_json
from diyabc.jobs.signals import cancelled_by_signals
from diyabc.jobs.status import progress_figures
from diyabc.progress import Monitor, Progress, long_steps_shown
from diyabc.views.blocks import Plots, Table, TreeBlock, View
from diyabc.views.history_parts import HistoryBlock
from diyabc.views.page import MARGIN
from diyabc_tui.ascii import to_ascii
from diyabc_tui.cli.messages import plain_console, say
from diyabc_tui.drawing.history import draw_history
from diyabc_tui.drawing.page import draw_entry
from diyabc_tui.drawing.plots import draw_legend, draw_plot
from diyabc_tui.drawing.tables import draw_table
from diyabc_tui.drawing.tree import draw_small_tree
from diyabc_tui.equivalent import command

_LOG_SECONDS = 10


def show(*lines: str) -> None:
    """Print each line unbroken, as `say` does on standard error."""
    print(*map(visible, lines), sep="\n", flush=True)


def show_json(values: Any) -> None:
    """Print JSON a stretch at a time, since it may list a million loci."""
    pieces = json.JSONEncoder(indent=1, allow_nan=False, default=_plain).iterencode(values)
    while text := "".join(islice(pieces, 1_000_000)):
        sys.stdout.write(text)
    print()


def _plain(value: object) -> object:
    if isinstance(value, LazySequence):
        return list(value)
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    raise TypeError(f"JSON cannot hold a {type(value).__name__}")


def problems_json(problems: Sequence[Finding]) -> dict[str, Any]:
    """Give the keys under which commands list problems: with their places, and as findings."""
    return {"problems": list(map(asdict, problems)), "findings": findings_json(problems)}


def show_table(table: Table) -> None:
    console = plain_console()
    console.print(Text(table.title, "bold"))
    for part in draw_table(table, console.width):
        console.print(part)
        console.print()


def show_view(view: View, folder: Path) -> None:
    console = plain_console()
    if view.page:
        _show_page(console, view, folder)
        return
    console.print(Text(view.headline, "bold"), view.method, "", sep="\n")
    for block in view.blocks:
        if isinstance(block, Table):
            show_table(block)
        elif isinstance(block, HistoryBlock):
            show_history(block)
        elif isinstance(block, TreeBlock):
            _show_tree(console, block)
        elif console.encoding.startswith("utf"):
            _show_plots(console, block)
    for finding in view.findings:
        console.print(f"Warning: {visible(finding.message)}")
        if finding.fix:
            show(f"To do so: {command('set', folder, finding.fix)}")


def _show_page(console: Console, view: View, folder: Path) -> None:
    """Print the page, with the command for each thing that it proposes, and its trees."""
    width = min(console.width, 100) if console.is_terminal else 80
    console.print(Text(view.headline, "bold"), width=width)
    for entry in view.page:
        console.print(draw_entry(entry, width, with_key=False))
        if entry.command:
            show(f"{' ' * MARGIN}$ {command(entry.command[0], folder, *entry.command[1:])}")
    for block in view.blocks:
        if isinstance(block, TreeBlock):
            _show_tree(console, block)


def _show_tree(console: Console, block: TreeBlock) -> None:
    lines = draw_small_tree(block.layout, console.width).plain.split("\n")
    drawing = "\n".join(line.rstrip() for line in lines)
    console.print("", Text(block.title, "bold"), sep="\n")
    console.print(
        Text(drawing if console.encoding.startswith("utf") else to_ascii(drawing)), soft_wrap=True
    )


def show_history(block: HistoryBlock) -> None:
    console = plain_console()
    drawing = draw_history(block, console.width, 22).plain
    console.print(Text(block.title, "bold"))
    console.print(
        Text(drawing if console.encoding.startswith("utf") else to_ascii(drawing)), soft_wrap=True
    )
    console.print(Text(block.caption), "", sep="\n")


def _show_plots(console: Console, block: Plots) -> None:
    across = max(min(len(block.plots), console.width // 38), 1)
    width = min(console.width // across - 2, 70)
    console.print(Text.assemble((block.caption, "bold"), "   ", draw_legend(block.plots[0], None)))
    height = {1: 22, 2: 14}.get(len(block.plots), 10)
    grid = Grid.grid(padding=(0, 2, 1, 0))
    for start in range(0, len(block.plots), across):
        row = block.plots[start : start + across]
        grid.add_row(*(draw_plot(plot, width, height) for plot in row))
    console.print(grid)
    console.print()


@contextmanager
def monitoring() -> Iterator[Monitor]:
    """Yield a monitor that shows progress, and that Ctrl+C cancels."""
    with progress_display() as monitor, cancelled_by_signals(monitor), long_steps_shown(None):
        yield monitor


def progress_display() -> AbstractContextManager[Monitor]:
    return _progress_bar() if sys.stderr.isatty() else _progress_log()


@contextmanager
def _progress_bar() -> Iterator[Monitor]:
    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(None),
        bars.TextColumn("{task.fields[figures]}", markup=False),
        console=plain_console(stderr=True),
        transient=True,
        refresh_per_second=4,
    ) as display:
        task = display.add_task("", total=None, figures="")

        def update(progress: Progress) -> None:
            share = progress.done / progress.total if progress.total else 0
            stage, figures = visible(progress.stage), visible(progress_figures(progress))
            display.update(task, description=stage, total=1.0001, completed=share, figures=figures)

        yield Monitor(update)


@contextmanager
def _progress_log() -> Iterator[Monitor]:
    """Yield a monitor for log files, which prints each stage, and now and then its progress."""
    stage, said_at = "", 0.0

    def update(progress: Progress) -> None:
        nonlocal stage, said_at
        if progress.stage != stage or time.monotonic() - said_at > _LOG_SECONDS:
            stage, said_at = progress.stage, time.monotonic()
            say(f"{stage} {progress_figures(progress) if progress.rate else '...'}")

    yield Monitor(update)
