"""The command line: which command runs, and how its failures become exit statuses."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from diyabc import Cancelled, UserError, __version__
from diyabc.errors import suggest, system_error
from diyabc_tui.cli import analyses, experiments, exports, interface, jobs, projects, tables
from diyabc_tui.cli.output import report_problems, say

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
COMMANDS: dict[str, Callable[..., None]] = {
    "open": interface.open_,
    "demo": interface.demo,
    "new": projects.new,
    "import": projects.import_,
    "check": projects.check,
    "set": projects.set_,
    "stats": projects.stats,
    "simulate": tables.simulate,
    "status": jobs.status,
    "stop": jobs.stop,
    "tables": tables.tables,
    "prior-check": analyses.prior_check,
    "compare": analyses.compare,
    "estimate": analyses.estimate,
    "model-check": analyses.model_check,
    "confidence": experiments.confidence,
    "accuracy": experiments.accuracy,
    "generate": experiments.generate,
    "report": exports.report,
    "export": exports.export,
}
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"diyabc-tui {__version__}")
        raise typer.Exit


@app.callback()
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
    try:
        app(_with_command(sys.argv[1:] if arguments is None else arguments), "diyabc-tui")
    except UserError as error:
        report_problems(error.problems)
        sys.exit(2)
    except Cancelled:
        say("Stopped. The rows already in the table are kept.")
        sys.exit(1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        say(f"error: {system_error(error)}")
        sys.exit(1)
