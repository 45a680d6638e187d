"""Writes CSV that R, pandas and spreadsheets read as it is."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from diyabc.errors import UserError
from diyabc.files import atomic_file


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with csv_file(path, columns) as file:
        csv.writer(file, lineterminator="\n").writerows(map(_harmless, row) for row in rows)


@contextmanager
def csv_file(path: Path, columns: Sequence[str]) -> Iterator[TextIO]:
    """A file with its line of names written, which appears only once it is whole."""
    if path.is_dir() or not path.parent.is_dir():
        raise UserError("this cannot be written. Name a file in a folder that exists.", path)
    if path.exists() and path.suffix.lower() != ".csv":
        raise UserError("this file would be lost. Choose a name that ends in .csv.", path)
    with atomic_file(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(map(_harmless, columns))
        yield file


def _harmless(cell: object) -> object:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
