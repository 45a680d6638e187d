"""Leaves out the rows of totals and means that people add to a spreadsheet of genotypes."""

import re

from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cells import Row
from diyabc.errors import counted, listing
from diyabc.findings import Code

_SUMMARY = re.compile(r"((.* |sub-?)?totals?|sum|mean|average|median|count):?", re.IGNORECASE)
#: Titles may bear the same words, and lie within so many first rows.
_TITLE_ROWS = 3


def without_totals(reading: GenotypesBuilder, rows: list[Row]) -> list[Row]:
    """Return the rows but those whose name or population is a word such as Total, and warn.

    A word that the next or the last row repeats is the name of a population or an individual.
    """
    labels = {
        index: cell
        for index, row in enumerate(rows[_TITLE_ROWS:], _TITLE_ROWS)
        for column, cell in enumerate(row.cells[:2])
        if _SUMMARY.fullmatch(cell)
        and sum(cell in near.cells[column : column + 1] for near in rows[index - 1 : index + 2]) < 2
    }
    if labels:
        reading.warn(
            Code.INDIVIDUALS_LEFT_OUT,
            f"{counted(len(labels), 'row is', 'rows are')} taken for a summary, and left out: "
            f"{listing(dict.fromkeys(labels.values()), 3)}. If that is an individual, rename it.",
            rows[min(labels)].line,
        )
    return [row for index, row in enumerate(rows) if index not in labels]
