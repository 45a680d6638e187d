"""Commands that work on simulated data whose truth is known."""

from pathlib import Path
from typing import Annotated

import typer

from diyabc_tui.cli import options
from diyabc_tui.cli.running import run_analysis


def confidence(
    folder: options.Folder,
    tests: Annotated[int, options.count_option("Test data sets for each scenario.")] = 500,
    draw: options.Draw = "prior",
    values: options.Values = None,
    method: options.Methods = "classical",
    direct: options.Direct = None,
    logistic: options.Logistic = None,
    lda: options.Lda = False,
    components: options.Components = None,
    trees: options.Trees = None,
    scenarios: options.Scenarios = None,
    statistics: options.Statistics = None,
    source: options.Source = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """Measure how often the wrong scenario is chosen."""
    run_analysis("confidence", **locals())


def accuracy(
    folder: options.Folder,
    scenario: options.Scenario,
    tests: Annotated[int, options.count_option("Test data sets.")] = 500,
    draw: options.Draw = "prior",
    values: options.Values = None,
    method: options.Methods = "classical",
    keep: options.Keep = None,
    transform: options.Transform = None,
    components: options.Components = None,
    trees: options.Trees = None,
    derived: options.Derived = None,
    composites: options.Composites = False,
    statistics: options.Statistics = None,
    source: options.Source = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """Measure the bias and the precision of a scenario's estimates."""
    run_analysis("accuracy", **locals())


def generate(
    folder: options.Folder,
    scenario: options.Scenario,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="A new or empty folder. Default: DIR/generated/001…"),
    ] = None,
    count: Annotated[int, options.count_option("Data files to write.")] = 1,
    draw: options.Draw = "prior",
    values: options.Values = None,
    seed: options.Seed = 1,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """Write simulated data files of a scenario."""
    run_analysis("generate", **locals())
