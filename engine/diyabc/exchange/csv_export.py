"""Writes the reference table and posterior samples as CSV."""

from pathlib import Path

import numpy as np

from diyabc.errors import UserError
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.estimates import Posteriors
from diyabc.results.folders import saved_results
from diyabc.results.staleness import CurrentProject
from diyabc.results.store import load_result
from diyabc.storage.spreadsheet import csv_file, csv_text, write_csv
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
    with csv_file(Path(path)) as file:
        file.write(csv_text(["scenario", *parameters, *project.statistics]))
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
                monitor.step(len(parts[0]))
    return sum(table.rows for table in tables)


def export_posterior(project: Project, path: Path, scenario: str | None = None) -> int:
    """Write the adjusted sample of the latest estimate, and return its number of rows."""
    wanted, present = scenario and project.scenario(scenario).name, CurrentProject(project)
    for folder in reversed(saved_results(project)):
        result = load_result(folder) if folder.name.endswith(Posteriors.kind) else None
        if not isinstance(result, Posteriors):
            continue
        changed = present.changed_since(result)
        names = result.scenarios if changed else map(present.name_of, result.provenance.tables)
        if wanted and list(names) != [wanted]:
            continue
        if changed:
            cause = f"{folder.name} is out of date, since {changed}. Run estimate again."
            raise UserError(cause, project.folder)
        columns, rows = result.sheets()["posterior"]
        write_csv(path, columns, rows)
        return len(rows)
    raise UserError("there is no such estimate yet. Run estimate first.", project.folder)
