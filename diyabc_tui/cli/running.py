"""Runs a command's job, here or detached."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from diyabc.analyses.registry import analysis, result_view
from diyabc.display import shell_command
from diyabc.errors import UserError
from diyabc.jobs.job import Job
from diyabc.jobs.queue import RunningJob, submit
from diyabc.jobs.records import forget_record
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.project_file.load import FILE_NAME, load_project
from diyabc.results.result import Result
from diyabc.results.store import save_result
from diyabc.storage.files import read_text
from diyabc_tui.cli.messages import say
from diyabc_tui.cli.output import monitoring, show, show_json, show_view


def run_analysis(job: Job, folder: Path, json: bool, detach: bool) -> Result | None:
    project = load_project(folder)
    if detach:
        run_detached(project, job, json)
        return None
    with attached(project, job) as monitor:
        result = analysis(job.kind).run(project, **job.arguments, monitor=monitor)
    try:
        saved = f"Saved in {save_result(project, result)}"
    except (UserError, OSError) as error:  # a colleague's project may well be read-only
        saved = f"warning: the result is not saved: {error}"
    if json:
        show_json(result.to_json())
    else:
        show_view(result_view(result), folder)
    say(saved)
    return result


@contextmanager
def attached(project: Project, job: Job) -> Iterator[Monitor]:
    """Yield a monitor for a job in this process, which `status` shows and `stop` stops."""
    with monitoring() as monitor:
        turn = RunningJob.attached(project.location, job, monitor)
        try:
            with turn.taken():
                yield monitor
        except UserError:
            if job.kind != "simulate":  # a mistyped option is no part of the project's history
                forget_record(project.location.path, turn.record)
            raise


def run_detached(project: Project, job: Job, json: bool, **keys: Any) -> None:
    record = submit(project.folder, read_text(project.folder / FILE_NAME), [job])
    if json:
        show_json({"job": record.name, "pid": record.pid, **keys})
    else:
        show(f"Started. Follow it with: {shell_command('status', project.folder)}")
