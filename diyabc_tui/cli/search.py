"""The command of the search, which can also show its plan, or add what it has found."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import diyabc
from diyabc.analyses.search import ANALYSIS
from diyabc.editing.found_history import found_history
from diyabc.findings import findings_json
from diyabc.growing.pools import thread_pool
from diyabc.jobs.job import Job
from diyabc.jobs.probe import seconds_a_row
from diyabc.jobs.search_forecast import planned, search_seconds, size_sentence, time_sentence
from diyabc.machine import thread_count
from diyabc.results.latest import latest_search
from diyabc.searching.plan import SearchPlan
from diyabc.simulation.simulator import Simulator
from diyabc_tui.cli.analyses import analysis_command, given_job
from diyabc_tui.cli.consent import Yes, require_consent
from diyabc_tui.cli.messages import report_problems, say
from diyabc_tui.cli.output import monitoring, show, show_json
from diyabc_tui.cli.running import run_analysis
from diyabc_tui.equivalent import command

_PLAN = typer.Option("--plan", help="Show the number of histories and the time, and stop.")
_ADD = typer.Option(
    "--add",
    metavar="N",
    help="Only add history N of the latest search to the project. It may be repeated.",
)


def _search(
    folder: Path,
    detach: bool,
    json: bool,
    plan: bool,
    add: list[int] | None,
    yes: bool,
    **given: Any,
) -> None:
    project, job = diyabc.load_project(folder), given_job(ANALYSIS, given)
    if add:
        usual = {each.name: each.default for each in ANALYSIS.arguments}
        if plan or detach or any(value != usual[name] for name, value in job.arguments.items()):
            raise diyabc.UserError("--add starts no search, so it takes no option but --json.")
        _add(project, folder, list(dict.fromkeys(add)), json)
        return
    _forecast(project, job, plan, detach, json)
    if not plan and job.arguments.get("cluster") and not job.arguments.get("scheduler"):
        require_consent(project.cluster, yes, "search here, without --cluster")
    if not plan and (result := run_analysis(job, folder, json, detach)) and not json:
        report_problems(result.findings, folder=folder)


def _forecast(project: diyabc.Project, job: Job, only: bool, detach: bool, json: bool) -> None:
    plan, threads = planned(project, job.arguments), thread_count(job.arguments.get("threads"))
    tell = show if only and not json else say
    tell(size_sentence(plan))
    # Timing may have to wait for the compiler, and says nothing of a cluster.
    elsewhere = detach or job.arguments.get("cluster") or job.arguments.get("scheduler")
    seconds = _seconds(plan, threads) if only or not elsewhere else None
    if seconds:
        tell(time_sentence(seconds, threads))
    if only and json:
        sizes = {"possible": plan.histories, "exhaustive": bool(plan.every)}
        show_json(sizes | {"rows": plan.total_rows, "seconds": seconds, "threads": threads})


def _seconds(plan: SearchPlan, threads: int) -> float | None:
    with monitoring() as monitor, thread_pool(1) as pool:

        def timing(project: diyabc.Project) -> dict[str, float]:
            pool.prepare(Simulator(project, project.scenarios[0]), monitor)
            monitor.begin("Timing some rows")
            try:
                return seconds_a_row(project)
            except diyabc.Cancelled:
                raise TimeoutError from None

        try:
            return search_seconds(plan, threads, timing)
        except TimeoutError:
            say("Some rows take over half a minute each, so the time cannot be told.")
            return None


def _add(project: diyabc.Project, folder: Path, numbers: list[int], json: bool) -> None:
    result, added = latest_search(project), []
    for number in numbers:  # so that a slip in one adds none
        found_history(result, number)
    for number in numbers:
        added.append(each := diyabc.add_history(project, result, number))
        (say if json else show)(str(each))
        report_problems(each.findings)
    if json:
        scenarios = [{"name": a.scenario, "rows": a.rows, "renamed": a.renamed} for a in added]
        findings = findings_json([finding for each in added for finding in each.findings])
        show_json({"added": scenarios, "findings": findings})
    else:
        show(f"Analyse with: {command('analyse', folder)}")


def _with_options(function: Callable[..., None]) -> Callable[..., None]:
    usual, keyword = analysis_command(ANALYSIS), inspect.Parameter.KEYWORD_ONLY
    parameters = [
        *inspect.signature(usual).parameters.values(),
        inspect.Parameter("plan", keyword, default=False, annotation=Annotated[bool, _PLAN]),
        inspect.Parameter("add", keyword, default=None, annotation=Annotated[list[int], _ADD]),
        inspect.Parameter("yes", keyword, default=False, annotation=Yes),
    ]
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {each.name: each.annotation for each in parameters}
    function.__doc__ = usual.__doc__
    return function


search = _with_options(_search)
