"""Text and spreadsheets as rows of cells."""

import csv
import io
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

from diyabc import limits
from diyabc.errors import UserError


class Row(NamedTuple):
    line: int
    #: Stripped, and without the empty ones at the end.
    cells: list[str]


class SpacedRow(Row):
    """A row that was split at spaces, and so cannot hold an empty cell."""


def _row(line: int, cells: list[str]) -> Row:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def text_rows(path: Path, text: str) -> list[Row]:
    """Split a text into its non-empty rows, at the delimiter that most of its last lines use."""
    lines = text.split("\n")
    if lines[0].strip().lower().startswith("sep="):  # Excel's hint
        lines[0] = ""
    last = [line for line in lines[-40:] if line.strip()]
    delimiter = next(
        (d for d in ";," if 2 * sum(line.count(d) > 1 for line in last) > len(last)), ""
    )
    # A tab may stand among spaces, as in many STRUCTURE files; then it parts no more than they do.
    tabbed = [line.split("\t")[-1].split() for line in map(str.rstrip, last) if "\t" in line]
    if not delimiter and 2 * len(tabbed) > len(last) and all(len(words) == 1 for words in tabbed):
        delimiter = "\t"
    if not delimiter:
        delimiter = next((d for d in ";," if last and all(d in line for line in last)), "")
    if not delimiter:
        return [
            SpacedRow(number, line.split()) for number, line in enumerate(lines, 1) if line.strip()
        ]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        rows = [_row(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise UserError(
            f"this line cannot be split into cells: {error}.", path, reader.line_num
        ) from None
    return [row for row in rows if row.cells]


def workbook_rows(path: Path) -> list[Row]:
    """Return the non-empty rows of the first sheet of an Excel file."""
    import openpyxl

    content = io.BytesIO(path.read_bytes())  # openpyxl would judge a path by its ending
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(content).infolist())
        limits.require_at_most(size, limits.TEXT_BYTES // 4, "bytes in the unpacked file", path)
        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(content, read_only=True, data_only=True).worksheets[0]
            sheet.reset_dimensions()
            rows = [_row(n, list(map(_text, cells))) for n, cells in enumerate(sheet.values, 1)]
    except UserError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise UserError("this is not a readable Excel workbook. Save it as CSV.", path) from error
    return [row for row in rows if row.cells]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
