"""Converts a DIYABC project folder, with its reference table."""

import tomllib
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.editing.draft import Draft
from diyabc.editing.state import State
from diyabc.errors import UserError, counted
from diyabc.exchange.demes_import import import_demes, is_demes
from diyabc.exchange.diyabc_header import Header, read_header
from diyabc.exchange.diyabc_header_text import read_header_text
from diyabc.exchange.diyabc_reftable import Reftable, UnfitTable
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


@dataclass(frozen=True)
class ImportReport:
    """What an import made."""

    #: The new project, without any parts that have errors. It is for showing, not for analyses.
    partial: Project
    #: The rows of the imported table.
    rows: int
    #: What was changed on the way, and what `check` finds in the new project.
    problems: list[Finding]
    #: False if the project has errors that must be corrected before it can be used.
    complete: bool = True

    @property
    def project(self) -> Project:
        """The new project. Like `load_project`, this raises `UserError` while it has errors."""
        return self.partial if self.complete else load_project(self.partial.folder)


def import_project(source: Path | str, folder: Path | str, *, table: bool = True) -> ImportReport:
    """Make a project in `folder` from a DIYABC project folder, or from a header file in one.

    What is wrong in a scenario, prior or group is carried over, for the new project to show.
    A Demes model (YAML or JSON) becomes a scenario of the project in `folder`, or of a new planned
    one.
    """
    source, folder = Path(source), Path(folder)
    if is_demes(source):
        return _report(folder, 0, import_demes(source, folder))
    try:
        return _import_diyabc(source, folder, table)
    except UnfitTable as error:
        report = _import_diyabc(source, folder, table=False)
        left_out = [replace(p, severity="warning", code=Code.DAMAGED_TABLE) for p in error.problems]
        return replace(report, problems=left_out + report.problems)


def _import_diyabc(source: Path, folder: Path, table: bool) -> ImportReport:
    header = read_header(read_header_text(source))
    files = DataFiles(_find_data(header), marker=header.marker)
    data = read_data_files(files)
    values = project_values(header.text.path.resolve().parent.name, data, header.model(data))
    reftable, notes, rows = header.text.reftable, header.notes, 0
    table = table and header.table_fits and reftable.is_file()
    with new_folder(folder) as temporary:
        text = write_project(temporary, values, files)
        values["data"] = tomllib.loads(text)["data"]
        # These values are checked, and not the file, so that an error names the header's line.
        project, problems = read_project(Setting(values, header.locate), temporary, draw=False)
        errors = [problem for problem in problems if problem.severity == "error"]
        if project:
            notes += _weigh_by_acceptance(header, project)
            write_project(temporary, values, None)
            rows = _import_table(reftable, header, load_project(temporary), notes) if table else 0
        elif State(temporary, text).partial:
            notes.append(_unfinished(header, errors, table))
        else:
            raise UserError(errors)
    return _report(folder, rows, notes, complete=project is not None)


def _report(folder: Path, rows: int, notes: list[Finding], complete: bool = True) -> ImportReport:
    project = load_project(folder) if complete else Draft(folder).state.partial
    assert project is not None
    return ImportReport(project, rows, notes + inspect_project(folder)[1], complete)


def _unfinished(header: Header, errors: list[Finding], table: bool) -> Finding:
    """Say that the project has errors, where the header has the first, and what they held back."""
    message = (
        f"the project has {counted(len(errors), 'error')} from the header, which must be corrected "
        "before it can be used. Open it to do so."
    )
    held_back = ["the table is left out"] * table
    if not header.draw_until and header.priors["conditions"] and len(header.scenarios) > 1:
        held_back.append("the scenarios' weights do not allow for the lack of DRAW UNTIL")
    if held_back:
        message += (
            f" But {' and '.join(held_back)}, unless you correct the header and import again."
        )
    return warning(Code.CHANGED_ON_IMPORT, message, errors[0].file, errors[0].line)


def _find_data(header: Header) -> Path:
    # A header may hold a path from the computer that it was made on.
    folder, name = header.text.path.parent, PureWindowsPath(header.data_file).name
    for path in (folder / header.data_file, folder / name):
        if len(header.data_file.encode()) < 250 and path.is_file():
            return path
    raise UserError(
        f"the data file '{header.data_file[:80]}' is not there. Put it beside the header.",
        header.text.path,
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
    return [warning(Code.CHANGED_ON_IMPORT, message, header.text.path)]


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
    # The file also has the sizes of populations that were left out, and so another order.
    written = [
        [*own, *(name for name in table.parameters if name not in own)]
        for own, table in zip(header.columns, tables, strict=True)
    ]
    reftable = Reftable(path, list(map(len, written)), len(columns))
    stored = [0] * len(tables)
    for blocks in reftable.blocks():
        for index, (table, block) in enumerate(zip(tables, blocks, strict=True)):
            if len(block):
                drawn = [written[index].index(name) for name in table.parameters]
                rows = Rows(block.take(drawn, axis=1).astype(float), block.take(wanted, axis=1))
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
