"""Starts jobs in processes of their own, lets them wait their turn, and stops them."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path

from diyabc.errors import UserError, system_error
from diyabc.jobs.job import Job
from diyabc.jobs.records import (
    Record,
    forget_old_records,
    job_file,
    new_record,
    read_records,
    write_record,
)
from diyabc.progress import Cancelled, Monitor, Progress
from diyabc.storage.followed_folder import FolderLost, FollowedFolder
from diyabc.storage.links import require_inside

_BEAT_SECONDS = 0.25


def engine_command(module: str) -> list[str]:
    """Return the command that runs a module of `jobs` in a process of its own.

    -P keeps the current folder, which may be someone else's project, off Python's path.
    """
    return [sys.executable, "-P", "-m", f"diyabc.jobs.{module}"]


def _lane(jobs: Sequence[Job]) -> str:
    """Name the queue in which these jobs wait, or return '' if they wait for none.

    Analyses do not wait for a simulation: they use the rows that exist.
    """
    if any(job.arguments.get("part") for job in jobs):
        return ""
    return "simulation" if any(job.simulates for job in jobs) else "analysis"


def submit(folder: Path, text: str, jobs: Sequence[Job], after_rows: bool = False) -> Record:
    """Run jobs in turn on this text of the project file, in a process that outlives this one.

    With `after_rows`, analyses wait for the simulations that were started before them.
    """
    lane = "simulation" if after_rows else _lane(jobs)
    record = new_record([job.kind for job in jobs], lane, os.getpid())
    try:
        forget_old_records(folder)
        write_record(folder, record)
        with (
            job_file(folder, record.name, "log").open("xb") as log,
            # Passed on, since the folder may be renamed before the process has started.
            FollowedFolder(folder).held() as descriptor,
        ):
            process = subprocess.Popen(
                engine_command("worker"),
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
                pass_fds=[] if descriptor is None else [descriptor],
            )
        record = replace(new_record(record.steps, record.lane, process.pid), name=record.name)
        write_record(folder, record)
    except OSError as error:
        raise UserError(f"no job can be started: {system_error(error)}", folder) from None
    order = {
        "folder": str(folder),
        "descriptor": descriptor,
        "text": text,
        "record": asdict(record),
    }
    message = json.dumps(order | {"jobs": [asdict(job) for job in jobs]}, default=str).encode()
    assert process.stdin
    with process.stdin:
        process.stdin.write(message)
    threading.Thread(target=process.wait, daemon=True).start()
    return record


def stop(folder: Path) -> list[Record]:
    """Ask every live job to stop, on whichever node it runs, and return those jobs."""
    require_inside(folder / "jobs", folder)
    live = [record for record in read_records(folder) if record.is_live]
    for record in live:
        with suppress(FileExistsError):  # which a link gives too, instead of being followed
            job_file(folder, record.name, "stop").touch(exist_ok=False)
    return live


class RunningJob:
    """Keeps a running job's record up to date. If that cannot be written, the job still runs."""

    def __init__(self, folder: FollowedFolder, record: Record, monitor: Monitor) -> None:
        self._folder, self.record, self._monitor = folder, record, monitor
        self._finished = threading.Event()

    @classmethod
    def attached(cls, folder: FollowedFolder, job: Job, monitor: Monitor) -> "RunningJob":
        """Make the `RunningJob` of a job in this process.

        Only a simulation waits its turn, so as not to repeat another's rows.
        """
        forget_old_records(folder.path)
        lane = _lane([job]) if job.simulates else ""
        return cls(folder, new_record([job.kind], lane, os.getpid()), monitor)

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Wait for the job's turn and keep its record, wherever the project's folder is moved."""
        with self._folder.held(), self._recorded():
            try:
                self._wait()
                self.record = replace(self.record, state="running")
                yield
            except (Cancelled, OSError, UserError):
                self._folder.require()  # the loss of the folder is then the real cause
                raise

    @contextmanager
    def _recorded(self) -> Iterator[None]:
        self._write()
        heart = threading.Thread(target=self._beat, daemon=True)
        heart.start()
        state, cause = "failed", None
        try:
            yield
            state = "done"
        except (Cancelled, KeyboardInterrupt):
            state = "cancelled"
            raise
        except Exception as error:
            cause = system_error(error) if isinstance(error, OSError) else str(error) or repr(error)
            raise
        finally:
            self._finished.set()
            heart.join()
            self.record = replace(self.record, state=state, error=cause)
            self._write()

    def _wait(self) -> None:
        own = self.record
        while own.lane and any(
            other.is_live and other.lane == own.lane and other.name < own.name
            for other in read_records(self._folder.require())
        ):
            self._monitor.begin("Waiting for an earlier job")
            time.sleep(_BEAT_SECONDS)

    def _beat(self) -> None:
        while not self._finished.wait(_BEAT_SECONDS):
            try:
                if os.path.lexists(job_file(self._folder.require(), self.record.name, "stop")):
                    self._monitor.cancel()
            except FolderLost:
                self._monitor.cancel()
            self._write(self._monitor.latest)

    def _write(self, progress: Progress | None = None) -> None:
        record = replace(self.record, progress=progress)
        with suppress(OSError, UserError):
            self._folder.attempt(lambda folder: write_record(folder, record))
