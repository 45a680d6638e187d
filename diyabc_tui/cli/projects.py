"""Commands that start a project, check it and describe it."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

import diyabc
from diyabc.data.formats import read_data_files
from diyabc.data.quality import locus_warnings
from diyabc.data.summary import summarise_data
from diyabc.display import shell_command
from diyabc.editing.assignments import assign
from diyabc.editing.draft import Draft
from diyabc.errors import counted
from diyabc.exploration.explore import explore
from diyabc.findings import Finding, findings_json
from diyabc.project_file.create import named_files
from diyabc.project_file.load import FILE_NAME
from diyabc.views.exploration import exploration_view
from diyabc.views.project import loci_table, samples_table, statistics_table
from diyabc_tui.cli import options
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.options import Folder, Json, NewFolder, count_option
from diyabc_tui.cli.output import problems_json, show, show_json, show_table, show_view


def new(
    folder: NewFolder,
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="The genotypes, in any format that can be read."),
    ] = None,
    format: options.Format = "auto",
    leading_columns: options.LeadingColumns = None,
    populations: options.Populations = None,
    sequences: options.Sequences = None,
    inheritance: options.Inheritance = None,
    individuals: Annotated[
        list[int] | None, count_option("Without data: a planned sample's size; repeat it.")
    ] = None,
    loci: Annotated[int | None, count_option("Without data: the planned loci.")] = None,
    marker: Annotated[
        str, typer.Option(metavar="M", help="Without data: microsatellite, sequence or snp.")
    ] = "microsatellite",
    sample: Annotated[str | None, typer.Option(metavar="NAME", help="Copy this sample.")] = None,
    json: Json = False,
) -> None:
    """Start a project from a data file or a sample, or plan a study without data."""
    if sum(map(bool, (data, sample, individuals))) != 1 or bool(individuals) == (loci is None):
        raise diyabc.UserError("give --data FILE, or --sample NAME, or --individuals and --loci.")
    if data and len(data) > 1:
        raise diyabc.UserError("give --data once, and each further FASTA file with --sequences.")
    if not data and (
        format != "auto" or leading_columns or populations or sequences or inheritance
    ):
        raise diyabc.UserError(
            "only --data takes options about files. To plan loci of another inheritance, then run "
            "'set', as in groups.1.inheritance=x-linked."
        )
    if marker != "microsatellite" and not individuals:
        raise diyabc.UserError("--marker is only for a planned study. Leave it out.")
    if data:
        project = diyabc.new_project(
            folder,
            data[0],
            format=format,
            leading_columns=leading_columns,
            populations=populations,
            sequences=sequences or (),
            inheritance=inheritance,
        )
    elif sample:
        project = diyabc.copy_sample(sample, folder)
    else:
        project = diyabc.plan_project(folder, individuals or [], loci or 0, marker)
    _report_start(project, diyabc.check(folder), 0, json)


def import_(
    source: Annotated[
        Path, typer.Argument(metavar="SRC", help="A DIYABC project or header, or a Demes model.")
    ],
    folder: NewFolder,
    table: Annotated[bool, typer.Option(help="Import its reference table too.")] = True,
    json: Json = False,
) -> None:
    """Convert a DIYABC project with its table, or add a Demes model as a scenario."""
    report = diyabc.import_project(source, folder, table=table)
    if report.complete or json:
        _report_start(report.partial, report.problems, report.rows, json)
        return
    report_problems(report.problems, folder=folder)
    show(f"Wrote {folder / FILE_NAME}, with errors. Correct them with: {shell_command(folder)}")


def _report_start(project: diyabc.Project, problems: list[Finding], rows: int, json: bool) -> None:
    report_problems(problems, folder=project.folder)
    if json:
        summary = asdict(summarise_data(project.data))
        show_json(
            {"folder": str(project.folder), **summary, "rows": rows, **problems_json(problems)}
        )
        return
    parts = [
        counted(len(project.data.samples), "sample"),
        counted(len(project.data.loci), "locus", "loci"),
        counted(len(project.scenarios), "scenario"),
        counted(len(project.columns), "statistic"),
        *([counted(rows, "imported row")] if rows else []),
    ]
    show(f"Wrote {project.folder / FILE_NAME}: {', '.join(parts)}.")
    show(f"Open it with: {shell_command(project.folder)}")


def check(folder: Folder, json: Json = False) -> None:
    """List every problem of a project."""
    problems = diyabc.check(folder)
    errors = sum(problem.severity == "error" for problem in problems)
    report_problems(problems, None, folder)
    if json:
        show_json({"ok": not errors, **problems_json(problems)})
    elif problems:
        show(f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}.")
    else:
        show("No problem found.")
    raise typer.Exit(2 if errors else 0)


def set_(
    folder: Folder,
    settings: Annotated[
        list[str], typer.Argument(metavar="KEY=VALUE...", help="Such as priors.N1=500.")
    ],
    json: Json = False,
) -> None:
    """Change settings of the project file, keeping its comments."""
    change_project(folder, settings)
    if json:
        show_json(problems_json(diyabc.check(folder)))


def change_project(folder: Path, settings: list[str]) -> None:
    def edit(values: dict[str, Any], _: diyabc.Project) -> None:
        for setting in settings:
            assign(values, setting)

    draft = Draft(folder)
    later = draft.preview(edit)
    if new := [replace(p, line=None) for p in later.errors if p not in draft.state.errors]:
        raise diyabc.UserError(new)
    for name, rows in draft.state.rows_set_aside_by(later).items():
        say(f"The {rows:,} rows of '{name}' are set aside; changing this back finds them again.")
    draft.apply(edit)
    if draft.failure:
        raise diyabc.UserError(draft.failure, folder)


def stats(
    path: Annotated[Path, typer.Argument(metavar="DIR|FILE", help="A project, or a data file.")],
    format: options.Format = "auto",
    leading_columns: options.LeadingColumns = None,
    populations: options.Populations = None,
    sequences: options.Sequences = None,
    inheritance: options.Inheritance = None,
    json: Json = False,
) -> None:
    """Describe the data and their structure; for a project, give the observed statistics too."""
    project = diyabc.load_project(path) if path.is_dir() or path.name == FILE_NAME else None
    files = named_files(path, format, leading_columns, populations, sequences or (), inheritance)
    data = project.data if project else read_data_files(files)
    doubts = [replace(doubt, file=str(path)) for doubt in locus_warnings(data, {})]
    findings = [*data.warnings, *(doubts if data.observed else [])]
    found = explore(data) if data.observed else None
    report_problems(findings := findings + (found.findings if found else []))
    summary = summarise_data(data)
    observed = diyabc.observed_statistics(project) if project and data.observed else {}
    if json:
        statistics = {"statistics": observed} if project else {}
        added = {"exploration": found and found.as_json(), "findings": findings_json(findings)}
        show_json({**asdict(summary), **statistics, **added})
        return
    show_table(samples_table(summary))
    show_table(loci_table(summary))
    if project and observed:
        show_table(statistics_table(project, observed))
    if found:
        show_view(replace(exploration_view(found), findings=[]), path)  # they were said above
