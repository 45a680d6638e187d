"""What commands tell the user, on standard error."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from rich.console import Console

from diyabc.findings import Finding
from diyabc_tui.cli.equivalent import command

_MOST_PROBLEMS = 30


def plain_console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="replace")  # a server's locale may lack our characters
    width = None if stream.isatty() else 120
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def say(message: str) -> None:
    with suppress(OSError):  # a closed terminal must not keep a job from ending cleanly
        plain_console(stderr=True).print(message, soft_wrap=True)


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
