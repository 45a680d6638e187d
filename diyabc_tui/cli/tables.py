"""Commands that grow and export the reference table."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

import diyabc
from diyabc.errors import counted
from diyabc.jobs.simulate import share_rows
from diyabc.machine import thread_count
from diyabc.model.feasibility import require_possible
from diyabc.model.project_file import save_seed
from diyabc.table.reference import scenario_tables
from diyabc.views.progress import duration
from diyabc_tui.cli.options import Folder, Json, Source, Threads, count_option
from diyabc_tui.cli.output import monitoring, say, show, show_json


def simulate(
    folder: Folder,
    rows: Annotated[int, count_option("The rows that the table should have in all.")],
    threads: Threads = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="Make this the project's seed.")
    ] = None,
    json: Json = False,
) -> None:
    """Grow the reference table."""
    project = diyabc.load_project(folder)
    if seed is not None and seed != project.seed:
        # Nothing is changed for a command that is about to be refused.
        thread_count(threads)
        share_rows(rows, [scenario.weight for scenario in project.scenarios])
        require_possible(project)
        save_seed(project.folder, seed)
        if stored := _rows(project, "simulated"):
            old = project.seed
            say(f"The {stored:,} rows of seed {old} are set aside; --seed {old} brings them back.")
        project = replace(project, seed=seed)
    if (imported := _rows(project, "imported")) and not _rows(project, "simulated"):
        say(
            f"The {imported:,} imported rows stay apart: this starts a table of our own, which "
            "analyses use from now on unless given --source imported."
        )
    with monitoring() as monitor:
        report = diyabc.simulate(project, rows, threads=threads, monitor=monitor)
    if json:
        show_json(asdict(report))
    elif report.added:
        added = counted(report.added, "row")
        show(f"Simulated {added} in {duration(report.seconds)}. The table has {report.rows:,}.")
    else:
        show(f"The table already has {counted(report.rows, 'row')}.")


def _rows(project: diyabc.Project, source: str) -> int:
    return sum(table.rows for table in scenario_tables(project, source))


def export(
    folder: Folder,
    table: Annotated[Path, typer.Option(metavar="FILE.csv", help="Write the reference table.")],
    source: Source = None,
    json: Json = False,
) -> None:
    """Write the reference table as CSV."""
    project = diyabc.load_project(folder)
    with monitoring() as monitor:
        rows = diyabc.export_table(project, table, source=source, monitor=monitor)
    if json:
        show_json({"file": str(table), "rows": rows})
    else:
        show(f"Wrote {counted(rows, 'row')} to {table}.")
