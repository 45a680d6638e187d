"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from diyabc_tui.parsing import parse_count


def _count(text: str | int) -> int:
    try:
        return parse_count(str(text))
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def count_option(help: str) -> Any:
    return typer.Option(parser=_count, metavar="N", help=help)


def split(values: list[str] | None) -> list[str] | None:
    """Options may be repeated, or hold several values separated by commas."""
    return values and [word.strip() for value in values for word in value.split(",")]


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
Statistics = Annotated[
    list[str] | None,
    typer.Option(metavar="LIST", help="Use only these statistics, as in NAL,HET,FST_1_1.2."),
]
