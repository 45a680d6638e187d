"""Writes CSV that R, pandas and spreadsheets read as it is."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from diyabc.display import visible_lines
from diyabc.storage.files import atomic_file, require_target


def csv_text(columns: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_harmless, row) for row in (columns, *rows))
    return text.getvalue()


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with csv_file(path) as file:
        file.write(csv_text(columns, rows))


@contextmanager
def csv_file(path: Path) -> Iterator[TextIO]:
    """Open a CSV file for writing. It appears under its name only once it is whole."""
    require_target(path, ".csv")
    with atomic_file(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        yield file


def _harmless(cell: object) -> object:
    """Return a cell that a spreadsheet will show rather than run.

    Spreadsheets run text that starts like a formula, unless an apostrophe comes first.
    """
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + visible_lines(cell)
