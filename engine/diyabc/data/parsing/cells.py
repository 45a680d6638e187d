"""Text and spreadsheets as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

from diyabc import limits
from diyabc.errors import UserError, listing
from diyabc.storage.files import read_bytes

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}
_ALLELE = re.compile(r"-?[0-9.]+|[ACGTN?-]|NA")
_SEX = re.compile(r"[MF]|(fe)?male", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    #: Stripped, and without the empty ones at the end.
    cells: list[str]


class SpacedRow(Row):
    """A row that was split at spaces, and so cannot hold an empty cell."""


def _row(line: int, cells: list[str]) -> Row:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def separator_of(text: str) -> str:
    """Return the one of `SEPARATORS` that parts a text's cells, judging by its last lines."""
    last = [line.rstrip() for line in text.rstrip().rsplit("\n", 40)[-40:] if line.strip()]
    last = [line for line in last if not line.startswith("#")] or last
    tabbed = [line for line in last if "\t" in line]
    mostly_tabbed = 2 * len(tabbed) > len(last)
    # Between tabs, a comma is part of a name or of a number, unless the tabs only pad it.
    marks = [m for m in ";," if not mostly_tabbed or tabbed[-1].count(f"{m}\t") > 1]
    for mark in marks:
        if 2 * sum(line.count(mark) > 1 for line in last) > len(last):
            return mark
    if mostly_tabbed and not _tabs_stand_among_spaces(tabbed):
        return "\t"
    under_title = last[len(last) > 2 :]
    return next((m for m in marks if last and all(m in line for line in under_title)), " ")


def _tabs_stand_among_spaces(lines: list[str]) -> bool:
    """Say whether spaces part cells as the tabs do, and so are no part of a name or a genotype.

    Many STRUCTURE files have tabs after the labels, and spaces between the alleles.
    """
    ends = [line.rpartition("\t")[2].split() for line in lines]
    if all(len(words) > 1 and _SEX.fullmatch(words[-1]) for words in ends):
        return True
    if not any(len(words) > 1 and all(map(_ALLELE.fullmatch, words[-3:])) for words in ends):
        return False
    # Or each genotype has a cell to itself, as in 'A C'.
    return not all(len(cell.split()) == 2 for cell in lines[-1].split("\t")[-2:])


def text_rows(path: Path, text: str) -> list[Row]:
    """Split a text into its non-empty rows, all at the same separator."""
    lines, separator = text.split("\n"), separator_of(text)
    if lines[0].strip().lower().startswith("sep="):  # Excel's hint
        lines[0] = ""
    if separator == " ":
        return [SpacedRow(n, _words(line)) for n, line in enumerate(lines, 1) if line.strip()]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    try:
        rows = [_row(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        if separator == "\t" and '"' not in text:  # names of loci, with spaces, in one long cell
            rows = [_row(n, line.split("\t")) for n, line in enumerate(lines, 1)]
        else:
            raise UserError(
                f"this line cannot be split into cells: {error}.", path, reader.line_num
            ) from None
    rows = [row for row in rows if row.cells]
    if separator == "\t" and _tabs_only_align(rows, lines):
        return [Row(line, list(filter(None, cells))) for line, cells in rows]
    return rows


def _words(line: str) -> list[str]:
    """Split a line at spaces, but not within the quotes that R puts around names."""
    if '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"(?!\S)|(\S+)', line)]


def _tabs_only_align(rows: list[Row], lines: list[str]) -> bool:
    """Say whether doubled tabs only line the columns up, and so enclose no empty cells."""
    rows = [row for row in rows if len(row.cells) > 1 and not row.cells[0].startswith("#")]
    filled = {len(row.cells) - row.cells.count("") for row in rows}
    if len(filled) != 1 or not all(row.cells[0] for row in rows):
        return False
    return max(filled) <= 3 or len({lines[row.line - 1].count("\t") for row in rows}) > 1


def workbook_rows(path: Path) -> list[Row]:
    """Return the non-empty rows of the first sheet of an Excel file that has any."""
    return next(filter(None, workbook_sheets(path).values()), [])


def workbook_sheets(path: Path) -> dict[str, list[Row]]:
    """Return the non-empty rows of each sheet of an Excel file, by the sheet's name."""
    import openpyxl

    content = io.BytesIO(read_bytes(path))  # openpyxl would judge a path by its ending
    try:
        members = zipfile.ZipFile(content).infolist()
        _require_workbook(path, [member.filename for member in members])
        size = sum(member.file_size for member in members)
        limits.require_at_most(size, limits.TEXT_BYTES // 4, "bytes in the unpacked file", path)
        sheets = {}
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(content, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = (_row(n, list(map(_text, cells))) for n, cells in enumerate(sheet.values, 1))
                sheets[sheet.title] = [row for row in rows if row.cells]
    except UserError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise UserError("this is not a readable Excel workbook. Save it as CSV.", path) from error
    return sheets


def _require_workbook(path: Path, members: list[str]) -> None:
    if "word/document.xml" in members:
        raise UserError("this is a Word document. Save it as plain text.", path)
    if "[Content_Types].xml" not in members:
        raise UserError(
            f"this is a zip archive, of {listing((name[:60] for name in members), 3)}. Unpack it, "
            "and give the file inside.",
            path,
        )


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
