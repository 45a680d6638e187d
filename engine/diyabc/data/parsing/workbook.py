"""Finds the sheet of an Excel workbook that holds genotypes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.cells import Row, workbook_sheets
from diyabc.errors import UserError, listing
from diyabc.findings import Code, warning


def read_workbook(path: Path, read_rows: Callable[[list[Row]], Genotypes]) -> Genotypes:
    """Read the first sheet that holds genotypes, or else fail as the largest sheet does."""
    sheets = {name: rows for name, rows in workbook_sheets(path).items() if rows}
    if not sheets:
        raise UserError("the workbook is empty.", path)
    found: dict[str, Genotypes] = {}
    failed: dict[str, UserError] = {}
    for name, rows in sheets.items():
        try:
            found[name] = read_rows(rows)
        except UserError as error:
            failed[name] = error
    cells = {name: sum(len(row.cells) for row in rows) for name, rows in sheets.items()}
    largest = max(sheets, key=cells.__getitem__)
    # A small sheet of notes or results may pass for a table, though never without a guess.
    likely = [
        name for name in found if not found[name].warnings or 4 * cells[name] > cells[largest]
    ]
    if not found:
        place = f"in the sheet '{largest}', " * (len(sheets) > 1)
        raise UserError(replace(p, message=place + p.message) for p in failed[largest].problems)
    chosen = (likely or list(found))[0]
    data = found[chosen]
    rivals = (name for name in sheets if name in found or cells[name] > cells[chosen])
    if others := [name for name in rivals if name != chosen]:
        message = (
            f"the sheet '{chosen}' is read, and not {listing(others)}. To read another, move it to "
            "the front, or save it as CSV."
        )
        data = replace(data, warnings=(*data.warnings, warning(Code.GUESSED_LAYOUT, message, path)))
    return replace(data, understood=(*data.understood, ("sheet", chosen)))
