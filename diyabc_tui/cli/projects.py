"""Commands that start a project, check it and describe it."""

import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

import diyabc
from diyabc.data.quality import locus_warnings
from diyabc.data.reading.options import named_files
from diyabc.data.reading.review import Review, review_files, understood
from diyabc.data.summary import summarise_data
from diyabc.display import shell_command
from diyabc.editing.assignments import apply_setting
from diyabc.editing.draft import Draft
from diyabc.errors import counted
from diyabc.exploration.explore import explore
from diyabc.findings import Code, Finding, findings_json
from diyabc.limits import SEARCH_SAMPLES
from diyabc.model.diversity import snp_diversity
from diyabc.model.snps import RATE_HELP, SITES_HELP
from diyabc.observation.density import sanity_check
from diyabc.observation.registry import observation_descriptions
from diyabc.project_file.create import project_from_review
from diyabc.project_file.load import FILE_NAME, inspect_project
from diyabc.views.exploration import exploration_view
from diyabc.views.project import loci_table, reading_lines, samples_table, statistics_table
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.options import Folder, Json, NewFolder, count_option, with_reading_options
from diyabc_tui.cli.output import problems_json, show, show_json, show_table, show_view

_OF_SCALE = (Code.UNUSED_DENSITY, Code.DOUBTFUL_DENSITY, Code.PRIORS_OFF_SCALE)


@with_reading_options
def new(
    folder: NewFolder,
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="The genotypes, in any format that can be read."),
    ] = None,
    insist: Annotated[
        bool, typer.Option("--insist", help="Accept a reading that is hardly ever meant.")
    ] = False,
    individuals: Annotated[
        list[int] | None, count_option("Without data: a planned sample's size; repeat it.")
    ] = None,
    loci: Annotated[int | None, count_option("Without data: the planned loci.")] = None,
    sample: Annotated[str | None, typer.Option(metavar="NAME", help="Copy this sample.")] = None,
    sites: Annotated[str | None, typer.Option(metavar="N", help=SITES_HELP)] = None,
    mutation_rate: Annotated[str | None, typer.Option(metavar="R", help=RATE_HELP)] = None,
    discovery: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="SNPs were chosen for varying in this sample; repeat it. B:2 is 2 further "
            "individuals of B's population, and 4:2 is 2 of an unsampled population, number 4.",
        ),
    ] = None,
    json: Json = False,
    **reading: Any,
) -> None:
    """Start a project from a data file or a sample, or plan a study without data."""
    if sum(map(bool, (data, sample, individuals))) != 1 or bool(individuals) == (loci is None):
        raise diyabc.UserError("give --data FILE, or --sample NAME, or --individuals and --loci.")
    if data and len(data) > 1:
        raise diyabc.UserError("give --data once, and each further FASTA file with --sequences.")
    if not data and any(
        value not in (None, "auto") for n, value in reading.items() if n != "marker"
    ):
        raise diyabc.UserError(
            "only --data takes options about files. To plan loci of another inheritance, then run "
            "'set', as in groups.1.inheritance=x-linked."
        )
    if sample and reading["marker"] not in (None, "microsatellite"):
        raise diyabc.UserError("--marker is only for a planned study or --data. Leave it out.")
    if not data and (sites or mutation_rate or discovery):
        raise diyabc.UserError(
            "only --data takes --discovery, --sites and --mutation-rate. Without it, run 'set' "
            "afterwards, as in groups.1.sites=3e6 groups.1.mutation_rate=2e-8."
        )
    if data:
        review = review_files(named_files(data[0], **reading))
        known = {"sites": sites, "mutation_rate": mutation_rate, "discovery": discovery or ()}
        _new_from_data(folder, review, insist, json, known)
        return
    if sample:
        project = diyabc.copy_sample(sample, folder)
    else:
        marker = reading["marker"] or "microsatellite"
        project = diyabc.plan_project(folder, individuals or [], loci or 0, marker)
    _report_start(project, diyabc.check(folder), 0, json)


def _new_from_data(
    folder: Path, review: Review, insist: bool, json: bool, known: dict[str, Any]
) -> None:
    told = understood(review.data)
    if not json:
        _show_understood(review.files.file, told)
    if review.unlikely and not insist:
        report_problems(each for each in review.findings if each not in review.unlikely)
    project = project_from_review(folder, review, insist, **known)
    # The project records its marker, so it does not repeat every doubt of the first reading.
    problems = diyabc.check(folder)
    said = {problem.message for problem in problems}
    first = [each for each in review.findings if each.message not in said]
    _report_start(project, first + problems, 0, json, understood=told)


def _show_understood(path: Path, told: dict[str, str]) -> None:
    show(f"Read {path} as:", *(f"  {topic}  {phrase}" for topic, phrase in reading_lines(told)))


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


def _report_start(
    project: diyabc.Project, problems: list[Finding], rows: int, json: bool, **more: object
) -> None:
    report_problems(problems, folder=project.folder)
    imitated = observation_descriptions(project)
    if json:
        summary = asdict(summarise_data(project.data))
        show_json(
            {
                "folder": str(project.folder),
                **summary,
                "rows": rows,
                "imitated": imitated,
                **({"scale": scale} if (scale := _scale_json(project)) else {}),
                **more,
                **problems_json(problems),
            }
        )
        return
    parts = [
        counted(len(project.data.samples), "sample"),
        counted(len(project.data.loci), "locus", "loci"),
        counted(len(project.scenarios), "scenario"),
        counted(len(project.columns), "statistic"),
        *([counted(rows, "imported row")] if rows else []),
    ]
    if imitated:
        show("The simulations imitate how the data were made:", *(f"  {t}" for t in imitated))
    if implied := sanity_check(project):
        show(f"Check the scale: {implied}", "The priors of sizes and times lie around that size.")
    show(f"Wrote {project.folder / FILE_NAME}: {', '.join(parts)}.")
    show(f"Open it with: {shell_command(project.folder)}")
    if project.data.observed and len(project.scenarios) == 1:
        if (samples := len(project.data.samples)) > SEARCH_SAMPLES:
            keep = shell_command("set", project.folder, "keep=1+2+3")
            show(
                f"To search for its history, keep {SEARCH_SAMPLES} samples or fewer, as in: {keep}"
            )
        elif samples > 1:
            show(f"Or search for its history: {shell_command('search', project.folder)}")


def _scale_json(project: diyabc.Project) -> dict[str, float | None]:
    if not project.snps or not (diversity := snp_diversity(project)):
        return {}
    counts = {"snps": project.snps.found, "sites": project.snps.sites}
    return {**counts, "diversity": diversity.per_base, "size": diversity.size}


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
    elif any(re.match(r"groups\.\d+\.(sites|mutation_rate)\b", each) for each in settings):
        project, problems = inspect_project(folder, draw=False)
        if project and (implied := sanity_check(project)):
            show(f"Check the scale: {implied}")
        report_problems([each for each in problems if each.code in _OF_SCALE], folder=folder)


def change_project(folder: Path, settings: list[str]) -> None:
    def edit(values: dict[str, Any], project: diyabc.Project) -> None:
        for setting in settings:
            apply_setting(values, project, setting)

    draft = Draft(folder)
    later = draft.preview(edit)
    if new := [replace(p, line=None) for p in later.errors if p not in draft.state.errors]:
        raise diyabc.UserError(new)
    for name, rows in draft.state.rows_set_aside_by(later).items():
        say(f"The {rows:,} rows of '{name}' are set aside; changing this back finds them again.")
    draft.apply(edit)
    if draft.failure:
        raise diyabc.UserError(draft.failure, folder)


@with_reading_options
def stats(
    path: Annotated[Path, typer.Argument(metavar="DIR|FILE", help="A project, or a data file.")],
    json: Json = False,
    **reading: Any,
) -> None:
    """Describe the data and their structure; for a project, give the observed statistics too."""
    project = diyabc.load_project(path) if path.is_dir() or path.name == FILE_NAME else None
    if project and any(value not in (None, "auto") for value in reading.values()):
        say("A project is read as its [data] says, so the options of reading are ignored.")
    if project:
        data = project.data
        read = [each for each in data.warnings if each.code != Code.UNLIKELY_READING]
    else:
        review = review_files(named_files(path, **reading))
        data, read = review.data, list(review.findings)
    doubts = [replace(doubt, file=str(path)) for doubt in locus_warnings(data, {})]
    findings = [*read, *(doubts if data.observed else [])]
    found = explore(data) if data.observed else None
    report_problems(findings := findings + (found.findings if found else []))
    summary = summarise_data(data)
    observed = diyabc.observed_statistics(project) if project and data.observed else {}
    told = understood(data) if data.observed else {}
    if json:
        statistics = {"statistics": observed} if project else {}
        added = {"exploration": found and found.as_json(), "findings": findings_json(findings)}
        show_json({**asdict(summary), **statistics, "understood": told, **added})
        return
    if told:
        _show_understood(path, told)
        show("")
    show_table(samples_table(summary))
    show_table(loci_table(summary))
    if project and observed:
        show_table(statistics_table(project, observed))
    if found:
        show_view(replace(exploration_view(found), findings=[]), path)  # they were said above
