"""Does jobs: runs the engine function that each names, and saves its result."""

from pathlib import Path

from diyabc.analyses.registry import analysis
from diyabc.growing.simulate import SimulationReport, simulate
from diyabc.jobs.job import Job
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.store import save_result
from diyabc.storage.links import make_folder


def run_job(project: Project, job: Job, monitor: Monitor) -> Path | SimulationReport:
    """Do the job. An analysis is saved, and its folder returned."""
    arguments = dict(job.arguments)
    if job.kind == "simulate":
        return simulate(project, **arguments, monitor=monitor)
    with project.location.held():
        # Fail now, not with a result that has nowhere to go.
        project.location.attempt(lambda folder: make_folder(folder, "results"))
        return save_result(project, analysis(job.kind).run(project, **arguments, monitor=monitor))
