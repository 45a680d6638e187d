"""The command line: which command runs, and how its failures become exit statuses."""

import atexit
import gc
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from diyabc.analyses.registry import KINDS, analysis
from diyabc.errors import UserError, suggest, system_error
from diyabc.progress import Cancelled, Monitor, long_steps_shown
from diyabc.version import __version__
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.streams import guarded_streams

#: Each command's module and function. Those of analyses are made from their declarations.
COMMANDS = {
    "open": "interface.open_",
    "demo": "demo.demo",
    "new": "projects.new",
    "import": "projects.import_",
    "check": "projects.check",
    "set": "projects.set_",
    "stats": "projects.stats",
    "simulate": "tables.simulate",
    "status": "jobs.status",
    "stop": "jobs.stop",
    "tables": "tables.tables",
    **dict.fromkeys(KINDS, ""),
    "search": "search.search",
    "report": "exports.report",
    "export": "exports.export",
}


def command_line(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """Build the command line with only these commands, without loading what the others need."""
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_about)
    for name in names:
        app.command(name)(_function(name))
    return app


def _function(name: str) -> Any:
    if not COMMANDS[name]:
        from diyabc_tui.cli.analyses import analysis_command

        return analysis_command(analysis(name))
    module, function = COMMANDS[name].split(".")
    return getattr(import_module(f"{__name__}.{module}"), function)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"diyabc-tui {__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Infer population history from genetic data by Approximate Bayesian Computation.

    'diyabc-tui DIR' opens a project in the interface. New here? Try 'diyabc-tui demo'.
    """


def _with_command(arguments: list[str]) -> list[str]:
    first = arguments[0] if arguments else "-"
    if first in COMMANDS or first in ("-h", "--help", "--version"):
        return arguments
    if first.startswith("-") or Path(first).exists():
        return ["open", *arguments]
    raise UserError(f"'{first}' is neither a command nor a folder. {suggest(first, COMMANDS)}")


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 when done, 2 when the user's input is wrong, and 1 for anything else."""
    if arguments is None:  # the process is ours, and collecting would only slow its start and end
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    with guarded_streams(), long_steps_shown(_progress_display):
        _run(sys.argv[1:] if arguments is None else arguments)


def _progress_display() -> AbstractContextManager[Monitor]:
    from diyabc_tui.cli.output import progress_display

    return progress_display()


def _run(arguments: list[str]) -> None:
    try:
        words = _with_command(arguments)
        command_line(COMMANDS.keys() & words[:1] or COMMANDS)(words, "diyabc-tui")
    except UserError as error:
        report_problems(error.problems)
        sys.exit(2)
    except Cancelled:
        say("Stopped. The rows already in the table are kept.")
        sys.exit(1)
    except OSError as error:
        say(f"error: {system_error(error)}")
        sys.exit(1)
