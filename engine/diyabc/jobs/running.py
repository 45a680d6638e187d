"""Does jobs: runs the engine function that each names, and saves its result."""

from collections.abc import Callable
from pathlib import Path

from diyabc.errors import UserError
from diyabc.inference.accuracy import accuracy
from diyabc.inference.checks import model_check, prior_check
from diyabc.inference.compare import Comparison, compare
from diyabc.inference.confidence import confidence
from diyabc.inference.estimate import estimate
from diyabc.inference.folders import saved_results
from diyabc.inference.forests.compare import ForestComparison
from diyabc.inference.generate import generate
from diyabc.inference.results import Result
from diyabc.inference.staleness import Present
from diyabc.inference.store import load_result, save_result
from diyabc.jobs.job import Job
from diyabc.jobs.simulate import SimulationReport, simulate
from diyabc.links import make_folder
from diyabc.model.project import Project
from diyabc.progress import Monitor

#: By the name of the command, which is also the kind of its result.
ANALYSES: dict[str, Callable[..., Result]] = {
    "prior-check": prior_check,
    "compare": compare,
    "estimate": estimate,
    "model-check": model_check,
    "confidence": confidence,
    "accuracy": accuracy,
    "generate": generate,
}


def run_job(project: Project, job: Job, monitor: Monitor) -> Path | SimulationReport:
    """Do the job. An analysis is saved, and its folder returned."""
    arguments = dict(job.arguments)
    if job.kind == "simulate":
        return simulate(project, **arguments, monitor=monitor)
    with project.location.held():
        # Fail now, not with a result that has nowhere to go.
        project.location.attempt(lambda folder: make_folder(folder, "results"))
        if "scenario" in arguments and arguments["scenario"] is None:
            arguments["scenario"] = best_scenario(project)
        return save_result(project, ANALYSES[job.kind](project, **arguments, monitor=monitor))


def usual_analyses(project: Project) -> list[Job]:
    """Check the priors, choose a scenario, estimate its parameters and check its fit."""
    suiting, best = {"method": "auto"}, {"scenario": None}
    choose = [Job("compare", suiting)] if len(project.scenarios) > 1 else []
    return [Job("prior-check"), *choose, Job("estimate", suiting | best), Job("model-check", best)]


def best_scenario(project: Project) -> str:
    """The only scenario, or the winner of the latest comparison."""
    if len(project.scenarios) == 1:
        return project.scenarios[0].name
    present = Present(project)
    for folder in reversed(saved_results(project)):
        if folder.name.endswith(Comparison.kind):
            result = load_result(folder)
            groups = result.provenance.settings.get("groups")
            if groups or not isinstance(result, Comparison | ForestComparison):
                continue
            if not present.changed_since(result):
                # The scenario may have been renamed since.
                index = [scenario.name for scenario in result.scenarios].index(result.best.name)
                return present.name_of(result.provenance.tables[index])
    raise UserError("name a scenario, or compare the scenarios first.")
