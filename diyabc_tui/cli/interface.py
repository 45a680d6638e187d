"""The command that opens the interface."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from diyabc.display import shell_command
from diyabc.errors import UserError
from diyabc.jobs.job import Job
from diyabc.jobs.records import read_records
from diyabc.progress import long_steps_shown
from diyabc.project_file.load import FILE_NAME, project_folder
from diyabc_tui.cli.messages import say

Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]


def has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def run_interface(folder: Path | None, ascii: bool, tour: Sequence[Job] = ()) -> None:
    from diyabc_tui.app import DiyabcApp

    app = DiyabcApp(folder, tour, ascii)
    with long_steps_shown(None):  # the terminal is now the interface's
        app.run()
    if app.session and any(record.is_live for record in read_records(app.session.folder)):
        status = shell_command("status", app.session.folder)
        say(f"Jobs are still running. Follow them with: {status}")
    if app.return_code:
        raise typer.Exit(1)


def open_(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="The project's folder.")
    ] = None,
    ascii: Ascii = False,
) -> None:
    """Open the interface. The word 'open' may be left out."""
    if folder or Path(FILE_NAME).is_file():
        folder = project_folder(folder or Path())
    if not has_terminal():
        raise UserError(
            "the interface needs a terminal (with ssh, add -t). 'diyabc-tui --help' lists the "
            "commands that do not."
        )
    run_interface(folder, ascii)
