"""Commands that analyse the reference table."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import diyabc
from diyabc.inference.results import Result
from diyabc.views.results import result_view
from diyabc_tui.cli.options import Folder, Json, Source, Statistics, count_option, split
from diyabc_tui.cli.output import monitoring, say, show_json, show_view


def compare(
    folder: Folder,
    direct: Annotated[int | None, count_option("Rows kept for the direct estimate.")] = None,
    logistic: Annotated[int | None, count_option("Rows kept for the logistic one.")] = None,
    scenario: Annotated[
        list[str] | None,
        typer.Option(metavar="S", help="A scenario to include; repeat it. Default: all."),
    ] = None,
    statistics: Statistics = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Give each scenario's posterior probability."""
    _analyse(
        diyabc.compare,
        folder,
        json,
        direct=direct,
        logistic=logistic,
        scenarios=scenario,
        statistics=split(statistics),
        source=source,
    )


def estimate(
    folder: Folder,
    scenario: Annotated[str, typer.Option(metavar="S", help="A name, or a number from 1.")],
    keep: Annotated[int | None, count_option("Rows kept for the regression.")] = None,
    transform: Annotated[
        str, typer.Option(metavar="T", help="none, log, logit or log-tangent.")
    ] = "logit",
    weighted: Annotated[
        bool, typer.Option("--weighted/--unweighted", help="DIYABC's summaries are unweighted.")
    ] = True,
    statistics: Statistics = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Give the posterior of each parameter of a scenario."""
    _analyse(
        diyabc.estimate,
        folder,
        json,
        scenario=scenario,
        keep=keep,
        transform=transform,
        weighted=weighted,
        statistics=split(statistics),
        source=source,
    )


def _analyse(analysis: Callable[..., Result], folder: Path, json: bool, **arguments: Any) -> None:
    project = diyabc.load_project(folder)
    with monitoring() as monitor:
        result = analysis(project, **arguments, monitor=monitor)
    if json:
        show_json(result.to_json())
    else:
        show_view(result_view(result))
    try:
        say(f"Saved in {diyabc.save_result(project, result)}")
    except diyabc.UserError as error:  # a colleague's project may well be read-only
        say(f"warning: the result is not saved: {error}")
