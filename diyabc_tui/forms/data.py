"""The fields that say how a data file is to be read."""

from pathlib import Path
from typing import Any

from diyabc.data.formats import needs_populations
from diyabc.data.genotypes import Inheritance
from diyabc_tui.parsing import parse_list
from diyabc_tui.widgets.fields import Answers, Field


def data_fields(data: Path) -> list[Field]:
    mapped = needs_populations(data)
    return [
        Field(
            "populations",
            "Populations",
            f"{data.parent}/" if mapped else "",
            "A text file with an individual and its population on each line, and M or F if there "
            "are sex-linked loci.",
            shown=lambda answers: mapped or bool(answers["sequences"]),
        ),
        Field(
            "sequences",
            "More loci",
            help="Aligned FASTA files of the same individuals, with commas between.",
            placeholder="none",
        ),
        Field(
            "inheritance",
            "FASTA loci are",
            help="Unless told, one sequence an individual means mitochondrial, and two autosomal.",
            choices=["guessed", *Inheritance],
            shown=lambda answers: mapped or bool(answers["sequences"]),
        ),
        Field(
            "leading_columns",
            "Leading columns",
            help="For STRUCTURE files and tables: how many columns come before the first allele.",
            placeholder="worked out",
            shown=lambda _: not mapped,
        ),
    ]


def answered_options(answers: Answers) -> dict[str, Any]:
    """Turn the form's answers into keyword arguments of `new_project`."""
    options = {
        "populations": answers["populations"] and Path(answers["populations"]).expanduser(),
        "sequences": [Path(name).expanduser() for name in parse_list(answers["sequences"])],
        "inheritance": answers["inheritance"].replace("guessed", ""),
        "leading_columns": answers["leading_columns"] and answers.count("leading_columns"),
    }
    return {name: value for name, value in options.items() if value}
