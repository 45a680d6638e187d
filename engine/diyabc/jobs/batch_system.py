"""Starts Dask workers through Slurm, PBS or SGE, and remembers which commands the user allowed."""

import importlib
import logging
import math
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.files import state_folder
from diyabc.model.cluster import Cluster, Manager
from diyabc.model.fingerprint import digest
from diyabc.model.project import Project

_TOP_UP_SECONDS = 30


def optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise UserError(
            "clusters need the 'cluster' extra. In the clone, run: pip install '.[cluster]'"
        ) from None


def _classes(settings: Cluster) -> tuple[Any, Any]:
    module = optional_module(f"dask_jobqueue.{settings.manager}")
    name = settings.manager.upper()
    return getattr(module, f"{name}Cluster"), getattr(module, f"{name}Job")


def _job_options(settings: Cluster) -> dict[str, Any]:
    options = {
        "cores": settings.cores,
        "processes": 1,  # the kernels free the interpreter's lock, so threads suffice
        "memory": settings.memory,
        "walltime": settings.walltime,
        "queue": settings.queue or None,
        "project" if settings.manager is Manager.SGE else "account": settings.account or None,
        "job_name": "diyabc-tui",
        "job_script_prologue": list(settings.setup),
        "job_extra_directives": list(settings.directives),
        "worker_extra_args": ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
        "nanny": False,
        "death_timeout": 120,
    }
    return options | ({"interface": settings.interface} if settings.interface else {})


def job_script(settings: Cluster) -> str:
    """What each job would run. Nothing is started."""
    try:
        job = _classes(settings)[1]("SCHEDULER", name="WORKER", **_job_options(settings))
    except ValueError as error:
        raise UserError(f"the [cluster] section cannot be used: {error}") from None
    return str(job.job_script())


def _approval(settings: Cluster) -> Path:
    return state_folder() / f"allowed-{digest(asdict(settings)).hex()[:32]}"


def is_allowed(settings: Cluster) -> bool:
    """Kept with the user and not with the project, which may be someone else's."""
    with suppress(OSError):
        return bool(_approval(settings).exists())
    return False


def allow(settings: Cluster) -> None:
    with suppress(OSError):
        _approval(settings).touch()


@contextmanager
def started_cluster(project: Project) -> Iterator[tuple[Any, Callable[[], None]]]:
    """The cluster, and a function to call now and then, which replaces jobs that have ended."""
    if (settings := project.cluster) is None:
        raise UserError("the project has no [cluster] section.", project.folder)
    cluster_class, job_class = _classes(settings)
    if not shutil.which(job_class.submit_command):
        raise UserError(
            f"{job_class.submit_command} is not here, so no {settings.manager} job can be "
            "submitted. Run this on a login node, or simulate on this machine with --local."
        )
    private = state_folder() / "cluster"
    private.mkdir(mode=0o700, exist_ok=True)
    cluster = cluster_class(
        **_job_options(settings),
        **({"security": True, "shared_temp_directory": str(private)} if settings.tls else {}),
        log_directory=str(private),
        scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    topped_up = -math.inf

    async def submit() -> None:
        cluster.scale(jobs=settings.jobs)
        await cluster

    def top_up() -> None:
        nonlocal topped_up
        if time.monotonic() - topped_up > _TOP_UP_SECONDS:
            topped_up = time.monotonic()
            try:
                cluster.sync(submit)
            except RuntimeError as error:
                cause = str(error).rpartition("stderr:")[2].strip()
                raise UserError(f"{settings.manager} refused the job: {cause}") from None

    try:
        # Dask would log a refusal once for each job, with tracebacks.
        with _quiet("asyncio"), _quiet("tornado.application"):
            yield cluster, top_up
    finally:
        with suppress(AssertionError):  # Dask's, about jobs that were never submitted
            cluster.close()


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    logger = logging.getLogger(name)
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before
