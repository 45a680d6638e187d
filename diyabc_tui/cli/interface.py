"""Commands that open the interface."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import diyabc
from diyabc.exchange.samples import sample_folders
from diyabc.jobs.job import Job, run_job, usual_analyses
from diyabc.model.project_file import FILE_NAME
from diyabc.views.results import result_view
from diyabc_tui.cli.options import Json, count_option
from diyabc_tui.cli.output import monitoring, say, show, show_json, show_view

DEMO_ROWS = 150_000


def _has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def open_(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The project's folder.")] = Path(),
) -> None:
    """Open a project in the interface. The word 'open' may be left out."""
    project = diyabc.load_project(folder)
    if not _has_terminal():
        raise diyabc.UserError(
            "the interface needs a terminal (with ssh, add -t). 'diyabc-tui --help' lists the "
            "commands that do not."
        )
    from diyabc_tui.app import DiyabcApp

    DiyabcApp(project).run()


def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to work. Default: NAME-demo.")
    ] = None,
    sample: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of: {', '.join(sample_folders())}.")
    ] = "cattle",
    rows: Annotated[int, count_option("Rows to simulate.")] = DEMO_ROWS,
    json: Json = False,
) -> None:
    """Copy a sample project and run it from data to posteriors."""
    project = _demo_project(sample, folder or Path(f"{sample}-demo"))
    jobs = [Job("simulate", {"rows": rows}), *usual_analyses(project)]
    earlier = diyabc.saved_results(project)
    if _has_terminal() and not json:
        from diyabc_tui.app import DiyabcApp

        DiyabcApp(project, tour=jobs).run()
    else:
        with monitoring() as monitor:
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
    original = sample_folders().get(sample)
    if original and (folder / FILE_NAME).is_file():
        project = diyabc.load_project(folder)
        if project.title == diyabc.load_project(original).title:
            return project
    return diyabc.copy_sample(sample, folder)
