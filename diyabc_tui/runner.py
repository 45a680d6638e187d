"""Runs jobs one after another in a thread, so that the interface stays live."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from diyabc import Cancelled, Monitor, Progress, Project, UserError
from diyabc.jobs.job import Job, run_job


@dataclass(frozen=True)
class Finished:
    job: Job
    result: Path | None = None
    #: Why it did not finish, if it did not.
    failure: str | None = None
    cancelled: bool = False


class Runner:
    """The thread writes `progress` and `finished`; the interface polls them."""

    def __init__(self) -> None:
        self.progress: Progress | None = None
        self.finished: list[Finished] = []
        self._monitor = Monitor()
        self._thread: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, project: Project, jobs: Sequence[Job]) -> None:
        self.progress = Progress("Starting")
        self._monitor = Monitor(lambda progress: setattr(self, "progress", progress))
        self._thread = threading.Thread(target=self._run, args=(project, jobs))
        self._thread.start()

    def cancel(self) -> None:
        self._monitor.cancel()

    def _run(self, project: Project, jobs: Sequence[Job]) -> None:
        try:
            for job in jobs:
                self.finished.append(Finished(job, run_job(project, job, self._monitor)))
        except Cancelled:
            self.finished.append(Finished(job, cancelled=True))
        except (UserError, OSError) as error:
            self.finished.append(Finished(job, failure=str(error)))
        finally:
            self.progress = None
