"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from diyabc.data import files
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
Format = Annotated[
    str,
    typer.Option(metavar="F", help=f"One of: {', '.join(files.Format)}."),
]
LeadingColumns = Annotated[
    int | None, count_option("For STRUCTURE files and tables: the columns before the alleles.")
]
Populations = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="For VCF and FASTA: lines of individual, population and sex."
    ),
]
Sequences = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="One more locus, as FASTA; repeat it.")
]
Inheritance = Annotated[
    str | None,
    typer.Option(
        metavar="I",
        help="Of FASTA files: autosomal, haploid, mitochondrial, or x-, y-, z- or w-linked.",
    ),
]
