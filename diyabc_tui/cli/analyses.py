"""Commands that draw conclusions from the observed data."""

from typing import Annotated

import typer

from diyabc_tui.cli import options
from diyabc_tui.cli.running import run_analysis


def compare(
    folder: options.Folder,
    method: options.Method = "classical",
    direct: options.Direct = None,
    logistic: options.Logistic = None,
    lda: options.Lda = False,
    components: options.Components = None,
    trees: options.Trees = None,
    groups: Annotated[
        list[str] | None,
        typer.Option("--group", metavar="NAME=S+S", help="For a forest: count these as one."),
    ] = None,
    scenarios: options.Scenarios = None,
    statistics: options.Statistics = None,
    source: options.Source = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """Give each scenario's posterior probability."""
    run_analysis("compare", **locals())


def estimate(
    folder: options.Folder,
    scenario: Annotated[
        list[str], typer.Option(metavar="S", help="A name, or a number from 1. Repeat it to pool.")
    ],
    method: options.Method = "classical",
    keep: options.Keep = None,
    transform: options.Transform = None,
    weighted: Annotated[
        bool, typer.Option("--weighted/--unweighted", help="DIYABC's summaries are unweighted.")
    ] = True,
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
    """Give the posterior of each parameter of a scenario."""
    run_analysis("estimate", **locals())


def prior_check(
    folder: options.Folder,
    scenarios: options.Scenarios = None,
    statistics: options.Statistics = None,
    source: options.Source = None,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """See whether the scenarios and priors can produce data like yours."""
    run_analysis("prior-check", **locals())


def model_check(
    folder: options.Folder,
    scenario: options.Scenario,
    tests: Annotated[int, options.count_option("Data sets to simulate.")] = 2000,
    keep: options.Keep = None,
    check: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Statistics to check, stored or not. Default: all."),
    ] = None,
    statistics: options.Statistics = None,
    source: options.Source = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    detach: options.Detach = False,
    json: options.Json = False,
) -> None:
    """See whether a scenario's posterior reproduces your data."""
    run_analysis("model-check", **locals())
