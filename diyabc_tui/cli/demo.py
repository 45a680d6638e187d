"""The command that runs a sample from data to a conclusion."""

from pathlib import Path
from typing import Annotated

import typer

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.data.genotypes import Marker
from diyabc.display import shell_command
from diyabc.jobs.job import Job
from diyabc.jobs.running import run_job
from diyabc.methods import forest
from diyabc.project_file.load import FILE_NAME
from diyabc.project_file.sample_projects import sample_folders, sample_title
from diyabc_tui.cli.interface import Ascii, has_terminal, run_interface
from diyabc_tui.cli.messages import say, text_lines
from diyabc_tui.cli.options import Json, count_option
from diyabc_tui.cli.output import show_json, show_view
from diyabc_tui.cli.running import attached

#: A row of SNPs takes longer, and says more.
_DEMO_ROWS, _DEMO_ROWS_OF_SNPS = 200_000, 36_000


def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to work. Default: NAME-demo.")
    ] = None,
    sample: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of: {', '.join(sample_folders())}.")
    ] = "cattle",
    rows: Annotated[
        int | None, count_option("Rows to simulate. Default: a minute's worth.")
    ] = None,
    ascii: Ascii = False,
    json: Json = False,
) -> None:
    """Copy a sample project and run it from data to a conclusion."""
    project = _demo_project(sample, folder or Path(f"{sample}-demo"))
    if rows is None:
        rows = _DEMO_ROWS_OF_SNPS if Marker.SNP in project.data.markers else _DEMO_ROWS
    # Programs read the keys of these two methods in the JSON, so networks are not chosen here.
    by_forest = forest.METHOD.suits(rows // len(project.scenarios), len(project.columns))
    job = Job("analyse", {"rows": rows, "method": "forest" if by_forest else "classical"})
    earlier = diyabc.saved_results(project)
    if has_terminal() and not json:
        run_interface(project.folder, ascii, [job])
    else:
        with attached(project, job) as monitor:
            run_job(project, job, monitor)
    results = [diyabc.load_result(f) for f in diyabc.saved_results(project) if f not in earlier]
    if json:
        show_json({"folder": str(project.folder), **{r.kind: r.to_json() for r in results}})
        return
    say(project.title, "", *text_lines(project.notes), "")
    say(f"Open the project with: {shell_command(project.folder)}", "")
    for result in results:
        if result.kind == job.kind:
            show_view(result_view(result), project.folder)


def _demo_project(sample: str, folder: Path) -> diyabc.Project:
    """Copy the sample project, or use an earlier copy again with the rows that it has."""
    if sample in sample_folders() and (folder / FILE_NAME).is_file():
        project = diyabc.load_project(folder)
        if project.title == sample_title(sample):
            return project
    return diyabc.copy_sample(sample, folder)
