"""The usual sequence: simulate, check, choose, estimate, check the fit, and measure the errors."""

from dataclasses import replace
from typing import Annotated

from diyabc.analyses import settings as s
from diyabc.analyses.conclusion import (
    caveats,
    choice_errors,
    information,
    next_steps,
    prior_influence,
)
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.sensitivity import sensitivity
from diyabc.analyses.verdict import Trial
from diyabc.data.genotypes import Marker
from diyabc.exploration.explore import explore
from diyabc.findings import Code
from diyabc.growing.simulate import simulate
from diyabc.methods.registry import CHOOSERS, METHODS
from diyabc.model.labels import scenario_story
from diyabc.model.project import Project
from diyabc.options import Input, Option
from diyabc.progress import Monitor
from diyabc.results.conclusion import Conclusion
from diyabc.simulation.simulator import observed_statistics
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import Source
from diyabc.views.conclusion import conclusion_view

_EXPLANATION = """\
Simulates the rows that are missing, checks that the priors can produce data like yours, compares
the scenarios, estimates the parameters of the best, checks that it reproduces your data, and
measures how often the choice is wrong. It ends on one page of conclusions:

  supported   one history is clearly ahead, and fits
  open        it fits, but another could be true, or none other was tried
  rejected    the likeliest histories cannot produce your data

The results that it draws on are saved before it. Supported means best among those you gave.
"""
ANALYSIS = Analysis(
    "analyse",
    "Usual sequence",
    "Which history, and how far can I trust it?",
    _EXPLANATION,
    conclusion_view,
    simulates=True,
)
_ROWS = Option(
    Input.COUNT,
    "Rows",
    "The rows that the table should have in all.",
    "those that it has, or enough for a first answer",
    recorded=False,
)
_METHOD = Option(
    Input.WORD, "Method", "With auto, whichever suits the table.", choices=("auto", *METHODS)
)
#: The rows for each scenario of a first table. A row of SNPs takes longer, and says more.
_FIRST_ROWS, _FIRST_ROWS_OF_SNPS = 50_000, 12_000


@ANALYSIS.function
def analyse(
    project: Project,
    rows: Annotated[int | None, _ROWS] = None,
    *,
    method: Annotated[str, _METHOD] = "auto",
    tests: s.Tests = 100,
    seed: s.Seed = 1,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
) -> Conclusion:
    """Run the usual sequence of analyses, and end on one page of conclusions."""
    monitor = monitor or Monitor()
    if not project.data.observed:
        observed_statistics(project)  # which says why there is nothing to conclude from
    if method.lower() != "auto":
        CHOOSERS.several(method.lower())  # a mistyped name is refused before the simulation
    if wanted := rows or _missing_rows(project):
        simulate(project, wanted, threads=threads, monitor=monitor)
    common = {"seed": seed, "threads": threads, "monitor": monitor}
    trial = Trial(project, method, tests, common)
    verdict, chosen, name = trial.verdict, trial.chosen, trial.chosen.support.name
    parts, findings, made = trial.results(), trial.findings(), trial.prior_check.provenance
    estimated = None if verdict == "rejected" else chosen.estimate
    errors = choice_errors(trial.confidence, chosen.support) if trial.confidence else None
    informed, uninformed = information(project, estimated) if estimated else ({}, {})
    priors = None
    if estimated:
        parts.append(tried := sensitivity(project, name, threads=threads, monitor=monitor))
        priors = prior_influence(tried, informed)
        findings += [each for each in tried.findings if each.code == Code.PRIOR_SENSITIVE]
    findings += explore(project.data).findings
    labels = chosen.estimate.labels if chosen.estimate else {}
    return Conclusion(
        verdict=verdict,
        scenario=name,
        probability=chosen.support.probability,
        story=scenario_story(project, project.scenario(name)),
        scenarios=trial.ranked,
        fit=chosen.fit,
        departures=trial.first.departures,
        errors=errors,
        informed=informed,
        uninformed=uninformed,
        priors=priors,
        history=estimated.history if estimated else None,
        generation_time=project.generation_time,
        caveats=caveats(findings, labels),
        next_steps=list(next_steps(project, verdict, findings, labels, made.rows, trial.untried)),
        has_spectrum=any(each.spectrum for each in trial.model_checks if each.scenario == name),
        findings=findings,
        provenance=replace(made, settings={}),
    ).with_parts(parts)


def _missing_rows(project: Project) -> int:
    """Give the size of a table in which no scenario lags far behind, or 0 if this is one."""
    tables = scenario_tables(project)
    total = sum(scenario.weight for scenario in project.scenarios)
    sizes = [round(table.rows * total / table.scenario.weight) for table in tables]
    if min(sizes) and (2 * min(sizes) >= max(sizes) or tables[0].source is Source.IMPORTED):
        return 0
    first = _FIRST_ROWS_OF_SNPS if Marker.SNP in project.data.markers else _FIRST_ROWS
    return max(sizes) or first * len(tables)
