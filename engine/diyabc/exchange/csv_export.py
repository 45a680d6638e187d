"""Writes tables as CSV that R and pandas read as they are."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from diyabc.errors import UserError
from diyabc.files import atomic_file
from diyabc.model.project import Project
from diyabc.model.project_file import FILE_NAME
from diyabc.progress import Monitor
from diyabc.table.reference import filled_tables


def export_table(
    project: Project, path: Path | str, *, source: str | None = None, monitor: Monitor | None = None
) -> int:
    """Write the reference table, and return its number of rows.

    The columns are `scenario` (from 1), every free parameter (empty in scenarios that lack it)
    and the statistics.
    """
    monitor, tables = monitor or Monitor(), filled_tables(project, source)
    means = [p.name for group in project.groups for p in group.parameters]
    parameters = list(dict.fromkeys(name for table in tables for name in table.parameters))
    parameters.sort(key=means.__contains__)
    monitor.begin("Writing the table", sum(table.rows for table in tables))
    done = 0
    with csv_file(Path(path)) as file:
        file.write(",".join(["scenario", *parameters, *project.statistics]) + "\n")
        for number, table in enumerate(tables, 1):
            own = [name for name in parameters if name in table.parameters]
            cells = ["%.12g" if name in own else "" for name in parameters]
            line = ",".join([str(number), *cells, *["%.9g"] * len(table.statistics)]) + "\n"
            for parts in zip(
                table.blocks("parameters", own),
                table.blocks("statistics", table.statistics),
                strict=True,
            ):
                file.writelines(line % tuple(row.tolist()) for row in np.hstack(parts))
                monitor.advance(done := done + len(parts[0]))
    return done


@contextmanager
def csv_file(path: Path) -> Iterator[TextIO]:
    """A file to write, which appears only once it is whole."""
    if path.is_dir() or not path.parent.is_dir():
        raise UserError("this cannot be written. Name a file in a folder that exists.", path)
    if path.exists() and (path.name == FILE_NAME or path.suffix in (".gen", ".h5")):
        raise UserError("this file would be lost. Choose a name that ends in .csv.", path)
    with atomic_file(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        yield file
