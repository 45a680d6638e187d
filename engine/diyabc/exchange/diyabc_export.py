"""Writes a project folder for DIYABC and abcranger."""

import shutil
from pathlib import Path

from diyabc.data.formats.writing import data_suffix, data_text
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.exchange.diyabc_header_writer import header_text
from diyabc.exchange.diyabc_model import restate
from diyabc.exchange.diyabc_reftable import write_reftable
from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.simulation.simulator import observed_statistics
from diyabc.storage.files import new_folder
from diyabc.table.reference import scenario_tables

NOTES_FILE = "export_notes.txt"
#: DIYABC skips an individual of a SNP file whose line is shorter.
_SHORTEST_SNP_LINE = 11


def export_diyabc(
    project: Project,
    folder: Path | str,
    *,
    table: bool = True,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> int:
    """Write a project that DIYABC and abcranger read, and return the rows of its table.

    What had to be renamed or reordered is listed in the folder's `export_notes.txt`. A model that
    DIYABC cannot simulate is refused.
    """
    return export_with_notes(project, folder, table=table, source=source, monitor=monitor)[0]


def export_with_notes(
    project: Project,
    folder: Path | str,
    *,
    table: bool = True,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> tuple[int, list[Finding]]:
    """Do as `export_diyabc`, and return the rows and the notes."""
    data_file = f"data{data_suffix(project.data)}"
    restated = restate(project)
    tables = scenario_tables(project, source) if table else []
    rows, statistics = 0, restated.project.statistics
    with new_folder(Path(folder)) as temporary:
        _write(temporary / data_file, _data_text(restated.project.data))
        # DIYABC 2.1 reads the first of each pair of files, and DIYABC-RF the second.
        for name, separator in (("", "&"), ("RF", ".")):
            text = header_text(restated.project, data_file, separator)
            _write(temporary / f"header{name}.txt", text)
            if project.data.observed:
                _write(
                    temporary / f"statobs{name}.txt", _observed_text(project, statistics, separator)
                )
        if tables and all(each.rows for each in tables):
            path = temporary / "reftable.bin"
            rows = write_reftable(path, tables, restated.columns, statistics, monitor or Monitor())
            try:
                (temporary / "reftableRF.bin").hardlink_to(path)
            except OSError:
                shutil.copyfile(path, temporary / "reftableRF.bin")
        if restated.notes:
            _write(temporary / NOTES_FILE, "".join(f"{note}\n" for note in restated.notes))
    return rows, restated.notes


def _write(path: Path, text: str) -> None:
    # On Linux, DIYABC would take a carriage return for part of a line's last word.
    path.write_text(text, encoding="utf-8", newline="\n")


def _data_text(data: Genotypes) -> str:
    text = data_text(data, for_diyabc=True)
    if Marker.SNP not in data.markers:
        return text
    return "".join(f"{line.ljust(_SHORTEST_SNP_LINE)}\n" for line in text.splitlines())


def _observed_text(project: Project, statistics: list[str], separator: str) -> str:
    every = observed_statistics(project)
    observed = {name: every[name] for name in statistics}
    names = " ".join(observed).replace(".", separator)
    # abcranger skips a value that lacks a space of its own on either side.
    values = "".join(f" {value:.8f} " for value in observed.values())
    return f"{names}\n\n{values}\n"
