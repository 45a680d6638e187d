"""What commands tell the user, on standard error."""

import sys
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console

from diyabc.display import visible, visible_lines
from diyabc.findings import Finding
from diyabc_tui.cli.streams import styled
from diyabc_tui.equivalent import command

_MOST_PROBLEMS = 30


def plain_console(stderr: bool = False) -> Console:
    """Return a console for the parts of views. Other text goes through `say` or `show`."""
    stream = styled(sys.stderr if stderr else sys.stdout)
    width = None if stream.isatty() else 120
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(*lines: str) -> None:
    """Print each line unbroken, so that neither a name nor a command in it is split."""
    print(*map(visible, lines), sep="\n", file=sys.stderr, flush=True)


def text_lines(text: str) -> list[str]:
    """Split a text that is meant to have several lines, for `say` or `show`."""
    return visible_lines(text).expandtabs().split("\n")


def report_problems(
    problems: Iterable[Finding], most: int | None = _MOST_PROBLEMS, folder: Path | None = None
) -> None:
    """Print each problem, and with the project's `folder` the command that fixes it."""
    problems = list(problems)
    for problem in problems[:most]:
        say(f"{problem.severity}: {problem}")
        if problem.fix and folder:
            say(f"To do so: {command('set', folder, problem.fix)}")
    if most is not None and len(problems) > most:
        say(f"... and {len(problems) - most} more.")
