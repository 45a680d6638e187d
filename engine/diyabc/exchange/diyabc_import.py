"""Converts a DIYABC project folder, with its reference table."""

from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.files import DataFiles
from diyabc.data.formats import read_data_files
from diyabc.errors import UserError
from diyabc.exchange.demes_import import import_demes
from diyabc.exchange.diyabc_header import Header, read_header
from diyabc.exchange.diyabc_reftable import Reftable
from diyabc.findings import Code, Finding, warning
from diyabc.model.draws import UnmetConditions, draw_priors
from diyabc.model.project import Project
from diyabc.project_file.create import project_values, write_project
from diyabc.project_file.load import inspect_project, load_project
from diyabc.project_file.read_project import read_project
from diyabc.project_file.setting import Setting
from diyabc.simulation.simulator import Rows
from diyabc.statistics.catalogue import parse_columns
from diyabc.storage.files import new_folder
from diyabc.table.scenario_table import ScenarioTable, Source

_TABLE_OF = {"header.txt": "reftable.bin", "headerRF.txt": "reftableRF.bin"}


@dataclass(frozen=True)
class ImportReport:
    project: Project
    #: The rows of the imported table.
    rows: int
    #: What was changed on the way, and what `check` finds in the new project.
    problems: list[Finding]


def import_project(source: Path | str, folder: Path | str, *, table: bool = True) -> ImportReport:
    """Make a project in `folder` from a DIYABC project folder, or from a header file in one.

    A Demes model (.yaml) becomes a scenario of the project in `folder`, or of a new planned one.
    """
    source, folder = Path(source), Path(folder)
    if source.suffix.lower() in (".yaml", ".yml"):
        changes = import_demes(source, folder)
        return ImportReport(load_project(folder), 0, changes + inspect_project(folder)[1])
    header = read_header(_find_header(source))
    data_file = _find_data(header)
    data = read_data_files(DataFiles(data_file))
    title = header.path.resolve().parent.name
    values = project_values(title, data, header.model(data))
    # Checked in place first, so that an error names the header's line.
    in_place = values | {"data": {"file": str(data_file.resolve())}}
    project, problems = read_project(Setting(in_place, header.locate), folder, draw=False)
    if project is None:
        raise UserError(problem for problem in problems if problem.severity == "error")
    notes = header.notes + _weigh_by_acceptance(header, project)
    reftable = header.path.with_name(_TABLE_OF.get(header.path.name, "reftable.bin"))
    rows = 0
    with new_folder(folder) as temporary:
        write_project(temporary, values, DataFiles(data_file))
        if table and header.table_fits and reftable.is_file():
            rows = _import_table(reftable, header, load_project(temporary), notes)
    return ImportReport(load_project(folder), rows, notes + inspect_project(folder)[1])


def _find_header(source: Path) -> Path:
    if source.is_file():
        return source
    if not source.exists():
        raise UserError("there is no such folder. Check its name.", source)
    headers = [source / name for name in _TABLE_OF if (source / name).is_file()]
    if not headers:
        raise UserError(
            "this is not a DIYABC project: it has no header.txt or headerRF.txt.", source
        )
    return next((h for h in headers if h.with_name(_TABLE_OF[h.name]).is_file()), headers[0])


def _find_data(header: Header) -> Path:
    # A header may hold a path from the computer that it was made on.
    name = PureWindowsPath(header.data_file).name
    for path in (header.path.parent / header.data_file, header.path.parent / name):
        if len(header.data_file.encode()) < 250 and path.is_file():
            return path
    raise UserError(
        f"the data file '{header.data_file[:80]}' is not there. Put it beside the header.",
        header.path,
        1,
    )


def _weigh_by_acceptance(header: Header, project: Project) -> list[Finding]:
    """Multiply each scenario's weight by the share of its draws that meet the conditions.

    Without DRAW UNTIL, DIYABC discards draws that break a condition, and we redraw them.
    """
    if header.draw_until or not project.conditions or len(project.scenarios) == 1:
        return []
    for values, scenario in zip(header.scenarios, project.scenarios, strict=True):
        try:
            draws = draw_priors(
                project.parameters(scenario), project.conditions_on(scenario), 10**6
            )
        except UnmetConditions:
            continue  # `check` reports it
        values["weight"] = float(f"{scenario.weight * draws.acceptance:.4g}")
    message = (
        "the header has conditions but no DRAW UNTIL, so each scenario's weight was multiplied by "
        "the share of its draws that meet them, which is the prior that DIYABC used."
    )
    return [warning(Code.CHANGED_ON_IMPORT, message, header.path)]


def _import_table(path: Path, header: Header, project: Project, notes: list[Finding]) -> int:
    # A header may list a statistic twice, and the table then has it twice.
    columns = [
        column.name
        for group, values in zip(project.groups, header.groups.values(), strict=True)
        for line in values["statistics"]
        for column in parse_columns(line, group.marker, group.number, len(project.data.samples))
    ]
    wanted = [columns.index(name) - len(columns) for name in project.statistics]
    tables = [ScenarioTable(project, scenario, Source.IMPORTED) for scenario in project.scenarios]
    reftable = Reftable(path, [len(table.parameters) for table in tables], len(columns))
    stored = [0] * len(tables)
    for blocks in reftable.blocks():
        for index, (table, block) in enumerate(zip(tables, blocks, strict=True)):
            if len(block):
                rows = Rows(block[:, : -len(columns)].astype(float), block.take(wanted, axis=1))
                _check_rows(reftable, project, table, rows)
                table.store(stored[index], rows, sampling_weight=table.scenario.weight)
                stored[index] += len(block)
    if sum(stored) < reftable.declared:
        message = (
            f"the table is cut short: {sum(stored):,} of its {reftable.declared:,} rows are whole."
        )
        notes.append(warning(Code.DAMAGED_TABLE, message, path))
    return sum(stored)


def _check_rows(reftable: Reftable, project: Project, table: ScenarioTable, rows: Rows) -> None:
    """Refuse rows that are not finite or lie outside the priors.

    This catches a header that was edited after its table was simulated.
    """
    where = f"in '{table.scenario.name}'"
    if not (finite := np.isfinite(rows.statistics).all(axis=0)).all():
        raise reftable.error(f"{where}, {table.statistics[finite.argmin()]} is not always a number")
    column: Floats
    for parameter, column in zip(
        project.free_parameters(table.scenario), rows.parameters.T, strict=True
    ):
        low, high = parameter.bounds
        slack = 1e-6 * np.abs(column)  # the table is in single precision
        if not (inside := (column + slack >= low) & (column - slack <= high)).all():
            found = f"{parameter.name} is {column[inside.argmin()]:g}"
            raise reftable.error(f"{where}, {found}, outside its prior ({parameter.prior})")
