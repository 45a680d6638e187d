"""Commands that take a project's table, model and results out of the program."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

import diyabc
from diyabc.errors import counted
from diyabc.exchange.csv_export import export_posterior
from diyabc.exchange.diyabc_export import export_with_notes
from diyabc.findings import Finding
from diyabc.results.latest import best_scenario
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.options import Folder, Json, Source, Values
from diyabc_tui.cli.output import monitoring, problems_json, show, show_json
from diyabc_tui.parsing import parse_assignments


def export(
    folder: Folder,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the reference table.")
    ] = None,
    to_diyabc: Annotated[
        Path | None,
        typer.Option(
            "--diyabc", metavar="FOLDER", help="Write a project for DIYABC and abcranger."
        ),
    ] = None,
    demes: Annotated[
        Path | None,
        typer.Option(metavar="FILE.yaml", help="Write a scenario, at its posterior medians."),
    ] = None,
    posterior: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Write the latest posterior sample, with weights."),
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(metavar="S", help="For --demes and --posterior.")
    ] = None,
    values: Values = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Write the table, a posterior sample, a DIYABC project or a Demes model."""
    if len(targets := [path for path in (table, to_diyabc, demes, posterior) if path]) != 1:
        raise diyabc.UserError("give one of --table, --posterior, --diyabc and --demes.")
    project = diyabc.load_project(folder)
    done: dict[str, Any] = {"file": str(targets[0])}
    notes: list[Finding] = []
    with monitoring() as monitor:
        if table:
            done["rows"] = diyabc.export_table(project, table, source=source, monitor=monitor)
        elif to_diyabc:
            done["rows"], notes = export_with_notes(
                project, to_diyabc, source=source, monitor=monitor
            )
            done |= problems_json(notes)
        elif posterior:
            done["rows"] = export_posterior(project, posterior, scenario)
        elif demes:
            given = parse_assignments(",".join(values or ()))
            chosen = scenario or best_scenario(project)
            done["values"] = diyabc.export_demes(
                project, chosen, demes, values=given, monitor=monitor
            )
    report_problems(notes)
    if json:
        show_json(done)
    elif demes:
        used = ", ".join(f"{name} = {value:g}" for name, value in done["values"].items())
        show(f"Wrote {demes}, with {used or 'its fixed values'}.")
    else:
        show(f"Wrote {counted(done['rows'], 'row')} to {targets[0]}.")


def report(
    folder: Folder,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Default: DIR/report.html.")
    ] = None,
    figures: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Also save each figure, and all numbers as CSV, here."),
    ] = None,
    format: Annotated[str, typer.Option(metavar="F", help="Of figures: svg, pdf or png.")] = "svg",
    json: Json = False,
) -> None:
    """Write the model, its current results and a methods paragraph as one HTML file."""
    project = diyabc.load_project(folder)
    with monitoring() as monitor:
        made = diyabc.report(project, out, figures=figures, format=format, monitor=monitor)
    for name, why in made.left_out.items():
        say(f"{name} is left out, since {why}.")
    if json:
        show_json(asdict(made))
    else:
        beside = f", and {counted(len(made.figures), 'file')} in {figures}" if figures else ""
        show(f"Wrote {made.file}, with {counted(len(made.results), 'result')}{beside}.")
