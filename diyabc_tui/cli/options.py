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
Scenario = Annotated[str, typer.Option(metavar="S", help="A name, or a number from 1.")]
Scenarios = Annotated[
    list[str] | None,
    typer.Option("--scenario", metavar="S", help="A scenario to include; repeat it. Default: all."),
]
Direct = Annotated[int | None, count_option("Rows kept for the direct estimate.")]
Logistic = Annotated[int | None, count_option("Rows kept for the logistic estimate.")]
Lda = Annotated[bool, typer.Option("--lda", help="Regress on linear discriminant axes.")]
Keep = Annotated[int | None, count_option("Rows kept for the regression.")]
Components = Annotated[
    int | None,
    count_option("Regress on only so many principal components. Default: all that the rows bear."),
]
Transform = Annotated[
    str | None, typer.Option(metavar="T", help="none, log, logit (the default) or log-tangent.")
]
Method = Annotated[
    str, typer.Option(metavar="M", help="classical, forest, or auto for whichever suits the table.")
]
Methods = Annotated[str, typer.Option(metavar="M", help="classical, forest, or both side by side.")]
Trees = Annotated[int | None, count_option("Trees in each forest. Default: 500.")]
Derived = Annotated[
    list[str] | None,
    typer.Option("--derive", metavar="NAME=EXPR", help="Also estimate this, as in s=DB*NS/NF1."),
]
Composites = Annotated[
    bool, typer.Option("--composites", help="Also estimate 4N·mu, t·mu and 4N·m.")
]
Draw = Annotated[
    str, typer.Option("--from", metavar="prior|posterior", help="Where true values come from.")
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
Seed = Annotated[
    int, typer.Option(metavar="S", help="Another seed gives other data sets or trees.")
]
Detach = Annotated[
    bool, typer.Option("--detach", help="Run in a process of its own, which outlives the terminal.")
]
Format = Annotated[
    str,
    typer.Option(metavar="F", help="genepop, genalex, structure, table, fstat, snp, vcf or fasta."),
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
        metavar="I", help="Of FASTA files: autosomal, haploid, x-linked, y-linked or mitochondrial."
    ),
]
