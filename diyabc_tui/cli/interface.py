"""Commands that open the interface."""

import gc
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import diyabc
from diyabc.exchange.samples import sample_folders, sample_title
from diyabc.jobs.job import Job, run_job, usual_analyses
from diyabc.jobs.records import read_records
from diyabc.model.project_file import FILE_NAME, project_folder
from diyabc.views.results import result_view
from diyabc_tui.cli.options import Json, count_option
from diyabc_tui.cli.output import say, show, show_json, show_view
from diyabc_tui.cli.running import attached

DEMO_ROWS = 200_000
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]


def _has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def _run_interface(folder: Path | None, ascii: bool, tour: Sequence[Job] = ()) -> None:
    gc.set_threshold(50_000)  # collecting while modules load only delays the first screen
    from diyabc_tui.app import DiyabcApp

    app = DiyabcApp(folder, tour, ascii)
    app.run()
    if app.session and any(record.is_live for record in read_records(app.session.folder)):
        say(f"Jobs are still running. Follow them with: diyabc-tui status {app.session.folder}")
    if app.return_code:
        raise typer.Exit(1)


def open_(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="The project's folder.")
    ] = None,
    ascii: Ascii = False,
) -> None:
    """Open the interface. The word 'open' may be left out."""
    if folder or Path(FILE_NAME).is_file():
        folder = project_folder(folder or Path())
    if not _has_terminal():
        raise diyabc.UserError(
            "the interface needs a terminal (with ssh, add -t). 'diyabc-tui --help' lists the "
            "commands that do not."
        )
    _run_interface(folder, ascii)


def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to work. Default: NAME-demo.")
    ] = None,
    sample: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of: {', '.join(sample_folders())}.")
    ] = "cattle",
    rows: Annotated[int, count_option("Rows to simulate.")] = DEMO_ROWS,
    ascii: Ascii = False,
    json: Json = False,
) -> None:
    """Copy a sample project and run it from data to posteriors."""
    project = _demo_project(sample, folder or Path(f"{sample}-demo"))
    analyses = [job for job in usual_analyses(project) if not job.kind.endswith("check")]
    jobs, earlier = [Job("simulate", {"rows": rows}), *analyses], diyabc.saved_results(project)
    if _has_terminal() and not json:
        _run_interface(project.folder, ascii, jobs)
    else:
        with attached(project, jobs[0]) as monitor:
            for job in jobs:
                run_job(project, job, monitor)
    results = [diyabc.load_result(f) for f in diyabc.saved_results(project) if f not in earlier]
    if json:
        show_json({"folder": str(project.folder), **{r.kind: r.to_json() for r in results}})
        return
    show(f"{project.title}\n\n{project.notes}\n")
    for result in results:
        show_view(result_view(result))
    say(f"Open the project with: diyabc-tui {project.folder}")


def _demo_project(sample: str, folder: Path) -> diyabc.Project:
    """A copy of the sample; an earlier copy is used again, with the rows that it has."""
    if sample in sample_folders() and (folder / FILE_NAME).is_file():
        project = diyabc.load_project(folder)
        if project.title == sample_title(sample):
            return project
    return diyabc.copy_sample(sample, folder)
