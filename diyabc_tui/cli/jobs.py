"""Commands that show and stop a project's jobs."""

import time
from dataclasses import asdict

import diyabc
from diyabc.display import shell_command
from diyabc.errors import counted
from diyabc.jobs import queue
from diyabc.jobs.records import read_records
from diyabc.jobs.status import jobs_table
from diyabc.project_file.load import inspect_project, project_folder
from diyabc.storage.followed_folder import FollowedFolder
from diyabc.storage.links import link_findings
from diyabc.table.reference import scenario_tables
from diyabc.views.project import scenarios_table
from diyabc_tui.cli.messages import say
from diyabc_tui.cli.options import Folder, Json
from diyabc_tui.cli.output import show, show_json, show_table

_STOP_SECONDS = 60


def status(folder: Folder, json: Json = False) -> None:
    """Show the table and the jobs."""
    # Jobs are read first, so that the rows of one given as finished are all counted.
    records = read_records(project_folder(folder))
    project, _ = inspect_project(folder, draw=False)
    tables = scenario_tables(project) if project else []
    if not project:
        check = shell_command("check", folder)
        say(f"warning: the project has errors, so no rows are counted: {check}")
    for finding in link_findings(project_folder(folder)):
        say(f"warning: {finding}")
    if json:
        show_json(
            {
                "rows": sum(table.rows for table in tables),
                "running": any(record.is_live for record in records),
                "scenarios": {table.scenario.name: table.rows for table in tables},
                "jobs": [asdict(record) for record in records],
            }
        )
        return
    if tables:
        show_table(scenarios_table(tables))
    show_table(jobs_table(records[-8:])) if records else show("No job has run.")


def stop(folder: Folder, json: Json = False) -> None:
    """Stop every job, keeping the rows already simulated."""
    location = FollowedFolder(project_folder(folder))
    with location.held():
        stopping = {record.name for record in location.attempt(queue.stop)}
        deadline = time.monotonic() + _STOP_SECONDS
        while any(r.is_live and r.name in stopping for r in read_records(location.require())):
            if time.monotonic() > deadline:
                cause = "a job has been asked to stop, but has not yet done so."
                raise diyabc.UserError(cause, folder)
            time.sleep(0.1)
    say(f"Stopped {counted(len(stopping), 'job')}." if stopping else "No job is running.")
    if json:
        status(location.path, json)
