"""Makes the command of any analysis from its declaration."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from diyabc.analyses.declaration import Analysis
from diyabc.errors import listing
from diyabc.jobs.job import Job
from diyabc.options import Argument, Input
from diyabc_tui.cli.options import Detach, Folder, Json, parse_count_option
from diyabc_tui.cli.running import run_analysis
from diyabc_tui.parsing import PARSERS

#: For what the user types: its type for typer, and the word for it in the help.
_TYPED: dict[Input, tuple[Any, str | None]] = {
    Input.COUNT: (int, "N"),
    Input.LIMIT: (int, "N"),
    Input.SEED: (int, "S"),
    Input.FLAG: (bool, None),
    Input.WORD: (str, "WORD"),
    Input.METHOD: (str, "M"),
    Input.PATH: (Path, "FOLDER"),
    Input.SCENARIO: (str, "S"),
    Input.POOLED: (list[str], "S"),
    Input.SCENARIOS: (list[str], "S"),
    Input.LIST: (list[str], "LIST"),
    Input.EXPRESSIONS: (list[str], "NAME=EXPR"),
    Input.VALUES: (list[str], "NAME=VALUE"),
    Input.GROUPS: (list[str], "NAME=S+S"),
}
#: Inputs that may be given in several options, or in one with commas.
_JOINED = (Input.LIST, Input.VALUES, Input.GROUPS)


def given_job(declared: Analysis, given: dict[str, Any]) -> Job:
    """Make the job that a command's options ask for."""
    inputs = {each.name: each.option.input for each in declared.arguments}
    parsed = {
        name: PARSERS[inputs[name]](",".join(value)) if inputs[name] in _JOINED else value
        for name, value in given.items()
        if value is not None
    }
    return Job(declared.kind, parsed)


def analysis_command(declared: Analysis) -> Callable[..., None]:
    """Make a function whose signature typer turns into the analysis's command."""
    arguments = {each.name: each for each in declared.arguments}

    def command(folder: Path, detach: bool, json: bool, **given: Any) -> None:
        run_analysis(given_job(declared, given), folder, json, detach)

    keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    parameters = [
        keyword("folder", annotation=Folder),
        *(
            # A repeated option that is left out is None to typer.
            keyword(
                a.name,
                default=None if a.default == () else a.default,
                annotation=_typed(a, declared),
            )
            for a in arguments.values()
        ),
        keyword("detach", default=False, annotation=Detach),
        keyword("json", default=False, annotation=Json),
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    command.__doc__ = (declared.run.__doc__ or "").partition("\n")[0]
    return command


def _typed(argument: Argument, declared: Analysis) -> Any:
    option = argument.option
    kind, metavar = _TYPED[option.input]
    choices = list(option.choices)
    if declared.methods and option.input is Input.METHOD:
        choices = [*declared.methods.members, *choices]
    parts = [
        option.help,
        f"One of: {listing(choices, 12)}." if choices else "",
        "It may be repeated." if kind == list[str] and option.input is not Input.POOLED else "",
        f"Default: {option.usually}." if option.usually else "",
    ]
    parser = parse_count_option if option.input is Input.COUNT else None
    flag = typer.Option(
        argument.flag, metavar=metavar, parser=parser, help=" ".join(filter(None, parts))
    )
    return Annotated[kind, flag]
