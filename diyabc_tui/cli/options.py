"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from diyabc.data.reading.options import READING_OPTIONS, ReadingOption
from diyabc_tui.parsing import parse_count


def parse_count_option(text: str | int) -> int:
    try:
        return parse_count(str(text))
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def count_option(help: str) -> Any:
    return typer.Option(parser=parse_count_option, metavar="N", help=help)


Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder.")]
NewFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON on standard output.")]
Threads = Annotated[int | None, count_option("Threads to use. Default: every available core.")]
Source = Annotated[
    str | None,
    typer.Option(
        metavar="simulated|imported",
        help="Which table to use. Default: simulated, unless only an imported one is complete.",
    ),
]
Values = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="A true value (N=1000) or another prior (t='uniform(5,50)'); repeat it. "
        "2:N=500 concerns scenario 2 alone.",
    ),
]
Detach = Annotated[
    bool, typer.Option("--detach", help="Run in a process of its own, which outlives the terminal.")
]


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each option of reading, which it gets in its `**reading`."""
    signature = inspect.signature(command)
    *own, last, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter(option.name, keyword, default=None, annotation=_typed(option))
        for option in READING_OPTIONS
    ]
    parameters = [*own, *added, last.replace(kind=keyword)]
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def _typed(option: ReadingOption) -> Any:
    parts = [
        option.help,
        f"One of: {', '.join(option.choices)}." if option.choices else "",
        "It may be repeated." if option.repeated else "",
    ]
    flag = typer.Option(option.flag, metavar=option.metavar, help=" ".join(filter(None, parts)))
    kind: Any = list[str] if option.repeated else str
    return Annotated[kind | None, flag]
