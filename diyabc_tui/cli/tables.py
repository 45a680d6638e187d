"""Commands that grow and list the reference table."""

from dataclasses import asdict
from typing import Annotated

import typer

import diyabc
from diyabc.errors import counted
from diyabc.findings import findings_json
from diyabc.growing.simulate import wanted_rows
from diyabc.jobs.job import Job
from diyabc.jobs.removal import remove_idle_table
from diyabc.jobs.status import duration
from diyabc.machine import thread_count
from diyabc.model.feasibility import require_possible
from diyabc.table.inventory import stored_tables
from diyabc.table.reference import scenario_tables
from diyabc.views.project import stored_table
from diyabc_tui.cli.consent import Yes, require_consent
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.options import Detach, Folder, Json, Threads, count_option
from diyabc_tui.cli.output import show, show_json, show_table
from diyabc_tui.cli.projects import change_project
from diyabc_tui.cli.running import attached, run_detached


def simulate(
    folder: Folder,
    rows: Annotated[int, count_option("The rows that the table should have in all.")],
    threads: Threads = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="Make this the project's seed.")
    ] = None,
    part: Annotated[
        str | None, typer.Option(metavar="I/N", help="Make only this part, for a job array.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this running Dask cluster.")
    ] = None,
    local: Annotated[
        bool, typer.Option("--local", help="Ignore the project's [cluster] section.")
    ] = False,
    yes: Yes = False,
    detach: Detach = False,
    json: Json = False,
) -> None:
    """Grow the reference table."""
    project = diyabc.load_project(folder)
    # Nothing is changed or started for a command that is about to be refused.
    thread_count(threads)
    wanted_rows(project, rows, part)
    require_possible(project)
    cluster = None if local or scheduler or part else project.cluster
    require_consent(cluster, yes, "simulate here with --local")
    if seed is not None and seed != project.seed:
        change_project(folder, [f"simulation.seed={seed}"])
        project = diyabc.load_project(folder)
        if cluster and project.cluster != cluster:
            raise diyabc.UserError("the [cluster] section has just changed, so nothing was run.")
    if (imported := _rows(project, "imported")) and not _rows(project, "simulated"):
        say(
            f"The {imported:,} imported rows stay apart: this starts a table of our own, which "
            "analyses use from now on unless given --source imported."
        )
    job = Job(
        "simulate",
        {
            "rows": rows,
            "threads": threads,
            "part": part,
            "scheduler": scheduler,
            "cluster": bool(cluster),
        },
    )
    if detach:
        run_detached(project, job, json, rows=_rows(project, "simulated"), seconds=0.0)
        return
    with attached(project, job) as monitor:
        report = diyabc.simulate(project, **job.arguments, monitor=monitor)
    report_problems(report.findings, folder=folder)
    if json:
        show_json(asdict(report) | {"findings": findings_json(report.findings)})
    elif report.added:
        added = counted(report.added, "row")
        show(f"Simulated {added} in {duration(report.seconds)}. The table has {report.rows:,}.")
    else:
        show(f"The table already has {counted(report.rows, 'row')}.")


def _rows(project: diyabc.Project, source: str) -> int:
    return sum(table.rows for table in scenario_tables(project, source))


def tables(
    folder: Folder,
    remove: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FINGERPRINT",
            help="Delete a table set aside, or with 'search' the search's rows.",
        ),
    ] = None,
    json: Json = False,
) -> None:
    """List the stored tables, those that edits have set aside too."""
    project = diyabc.load_project(folder)
    for fingerprint in remove or ():
        remove_idle_table(project, fingerprint)
    stored = stored_tables(project)
    if json:
        show_json({"tables": [asdict(table) for table in stored]})
    else:
        show_table(stored_table(stored))
