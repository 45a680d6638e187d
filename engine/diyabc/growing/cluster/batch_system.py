"""Starts a Dask cluster on Slurm, PBS or SGE, and remembers which scripts the user allowed."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.growing.cluster.batch_commands import BatchCommands
from diyabc.growing.cluster.batch_workers import BatchWorkers
from diyabc.growing.cluster.job_script import (
    CERTIFICATE,
    KEY,
    job_script,
    jobqueue_class,
    optional_module,
    runs_folder,
)
from diyabc.model.cluster import Cluster
from diyabc.model.fingerprint import digest
from diyabc.model.project import Project
from diyabc.storage.files import state_folder

__all__ = ["allow", "is_allowed", "job_script", "started_cluster"]

_LOG_DAYS = 30


def _approval(settings: Cluster) -> Path:
    # The script also depends on this version, and on Dask's configuration.
    allowed = asdict(settings) | {"script": job_script(settings)}
    return state_folder() / f"allowed-{digest(allowed).hex()[:32]}"


def is_allowed(settings: Cluster) -> bool:
    """Say whether the user has allowed this cluster's job script to run.

    The approval is kept with the user and not with the project, which may be someone else's.
    """
    with suppress(OSError):
        return bool(_approval(settings).exists())
    return False


def allow(settings: Cluster) -> None:
    """Record that the user allows this cluster's job script to run."""
    with suppress(OSError):
        _approval(settings).touch()


@contextmanager
def started_cluster(project: Project) -> Iterator[tuple[Any, BatchWorkers]]:
    """Yield a cluster with no workers yet, and what submits them. Its jobs end with it."""
    if (settings := project.cluster) is None:
        raise UserError("the project has no [cluster] section.", project.folder)
    job_script(settings)  # a bad section is refused before anything starts
    commands, folder = BatchCommands(settings.manager), _new_run_folder()
    with ExitStack() as stack:
        # Dask would log each lost worker, with tracebacks.
        stack.enter_context(_quiet("asyncio"))
        stack.enter_context(_quiet("tornado.application"))
        security = stack.enter_context(_temporary_keys(folder)) if settings.tls else None
        cluster = stack.enter_context(_scheduler(settings, security))
        # Fetches from a dead worker are abandoned, and would be logged as late as at our exit.
        cluster.loop.asyncio_loop.set_exception_handler(lambda *_: None)

        def connected() -> set[str]:
            return {each["name"] for each in list(cluster.scheduler_info["workers"].values())}

        address = cluster.scheduler.contact_address or cluster.scheduler.address
        workers = BatchWorkers(settings, commands, folder, address, connected)
        stack.callback(workers.close)
        yield cluster, workers


def _scheduler(settings: Cluster, security: Any) -> Any:
    try:
        return jobqueue_class(settings.manager, "Cluster")(
            cores=settings.cores,
            memory=settings.memory,
            interface=settings.interface or None,
            security=security,
            silence_logs="critical",
            scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        )
    except (RuntimeError, ValueError) as error:
        raise UserError(f"the [cluster] section cannot be used: {error}") from None


def _new_run_folder() -> Path:
    """Make a private folder for a run's scripts, logs and keys, and remove the old ones."""
    runs = runs_folder()
    runs.mkdir(mode=0o700, exist_ok=True)
    for old in runs.glob("run-*"):
        with suppress(OSError):
            changed = max(path.stat().st_mtime for path in [old, *old.iterdir()])
            if time.time() - changed > _LOG_DAYS * 86_400:
                shutil.rmtree(old)
    return Path(tempfile.mkdtemp(prefix=time.strftime("run-%Y%m%d-%H%M%S-"), dir=runs))


@contextmanager
def _temporary_keys(folder: Path) -> Iterator[Any]:
    optional_module("cryptography")
    security_class = optional_module("distributed").Security
    made, key, certificate = security_class.temporary(), folder / KEY, folder / CERTIFICATE
    try:
        for path, text in ((key, made.tls_worker_key), (certificate, made.tls_worker_cert)):
            path.touch(mode=0o600)
            path.write_text(text, encoding="ascii")
        paths = {
            f"tls_{role}_{kind}": str(path)
            for role in ("client", "scheduler", "worker")
            for kind, path in (("key", key), ("cert", certificate))
        }
        yield security_class(require_encryption=True, tls_ca_file=str(certificate), **paths)
    finally:
        key.unlink(missing_ok=True)
        certificate.unlink(missing_ok=True)


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    logger = logging.getLogger(name)
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before
