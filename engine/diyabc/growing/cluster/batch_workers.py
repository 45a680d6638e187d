"""Keeps a run's batch jobs in the queue: replaces those that end, and gives up if they all die."""

import math
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, Finding, warning
from diyabc.growing.cluster.batch_commands import BatchCommands, Refused
from diyabc.growing.cluster.batch_job import BatchJob
from diyabc.growing.cluster.job_script import JobFiles, job_script
from diyabc.model.cluster import Cluster

#: How many jobs in a row may fail in one place, and how many refusals in a row end an idle run.
TRIES = 3
REFUSAL_SECONDS = 30.0
#: The least and the most time between questions to the queue, which all of a site's users share.
ASK_SECONDS = (5.0, 60.0)
_SUBMIT_SECONDS = 2.0


@dataclass
class _Place:
    """Holds one of the section's `jobs`, and then its replacements."""

    job: BatchJob | None = None
    failures: int = 0


class BatchWorkers:
    def __init__(
        self,
        settings: Cluster,
        commands: BatchCommands,
        folder: Path,
        scheduler: str,
        connected: Callable[[], set[str]],
    ) -> None:
        """Prepare to keep the section's number of jobs in the queue.

        `connected` gives the names of the workers that the `scheduler` has now.
        """
        self._settings, self._commands, self._folder = settings, commands, folder
        self._scheduler, self._connected = scheduler, connected
        self._places = [_Place() for _ in range(settings.jobs)]
        self._submitted = self._refusals = 0
        self._asked = self._refused = -math.inf
        self._made_rows: set[str] = set()
        self._refusal = ""
        self._dead: list[BatchJob] = []
        self._uncancelled: list[str] = []

    @property
    def deaths(self) -> int:
        return len(self._dead)

    @property
    def _jobs(self) -> list[BatchJob]:
        return [place.job for place in self._places if place.job]

    def note_rows(self, worker: str) -> None:
        """Note that rows have come from the worker of this name."""
        self._made_rows.add(worker)

    def top_up(self) -> None:
        """Replace the jobs that have ended, and raise a `UserError` if none is left to wait for."""
        self._ask_queue()
        self._clear_ended()
        if all(place.failures >= TRIES for place in self._places):
            raise _error(
                f"the cluster's jobs keep dying: {self.deaths:,} did, so no more are submitted. "
                "The rows so far are kept. Check the [cluster] section, or simulate on this "
                f"machine with --local.\n{self._dead[-1].obituary()}"
            )
        if time.monotonic() - self._refused > REFUSAL_SECONDS:
            self._fill_places()

    def close(self) -> None:
        """Cancel every job."""
        try:
            self._clear_ended()
        finally:
            jobs = self._jobs
            for job, is_gone in zip(jobs, self._cancel(jobs), strict=True):
                if not (is_gone or job.logged_its_end() or self._commands.cancel(job.number)):
                    self._uncancelled.append(job.number)

    def findings(self) -> list[Finding]:
        found = []
        if self._dead:
            message = (
                f"{self.deaths:,} of the cluster's {counted(self._submitted, 'job')} died, and "
                f"the others made the rows. {self._dead[-1].obituary()}"
            )
            found.append(warning(Code.JOBS_DIED, message))
        if self._refusal:
            found.append(warning(Code.JOB_REFUSED, f"Fewer jobs ran than asked: {self._refusal}"))
        if self._uncancelled:
            message = (
                f"{self._commands.cancel_command} failed, so these jobs may still be in the "
                f"queue: {listing(self._uncancelled, 50)}. They end within minutes of starting."
            )
            found.append(warning(Code.JOBS_NOT_CANCELLED, message))
        return found

    def _ask_queue(self) -> None:
        if not (awaited := [job for job in self._jobs if not job.connected]):
            return
        now, (least, most) = time.monotonic(), ASK_SECONDS
        waited = now - max(job.started or job.submitted for job in awaited)
        if now - self._asked >= min(max(waited / 4, least), most):
            ended = self._commands.ended([job.number for job in awaited])
            self._asked = time.monotonic()
            for job in awaited:
                job.note_queue(ended)

    def _clear_ended(self) -> None:
        connected, ended = self._connected(), []
        for place in self._places:
            if (job := place.job) and job.has_ended(job.files.name in connected):
                if job.state and (reason := self._commands.error_reason(job.number)):
                    job.state += f": {reason}"
                self._count(place, job)
                place.job = None
                ended.append(job)
        self._cancel(ended)  # they may be held in an error state, or be about to be requeued

    def _count(self, place: _Place, job: BatchJob) -> None:
        """Count a job's end as a failure, unless it made rows."""
        if job.files.name not in self._made_rows:
            place.failures += 1
            self._dead.append(job)
            return
        place.failures = 0
        lived = time.monotonic() - (job.started or job.submitted)
        if lived < 0.8 * _seconds(self._settings.walltime):
            self._dead.append(job)
            return
        # A bad node must not shrink a long run for good, so a full term earns the others a try.
        for other in self._places:
            other.failures = min(other.failures, TRIES - 1)

    def _fill_places(self) -> None:
        deadline = time.monotonic() + _SUBMIT_SECONDS  # so that rows are stored meanwhile
        for place in self._places:
            if place.job or place.failures >= TRIES or time.monotonic() > deadline:
                continue
            files = JobFiles(self._folder, f"worker-{self._submitted + 1}")
            script = job_script(self._settings, self._scheduler, files)
            files.script.write_text(script, encoding="utf-8")
            try:
                place.job = BatchJob(self._commands.submit(files.script), files)
            except Refused as refusal:
                self._note_refusal(str(refusal))
                return
            self._submitted, self._refusals = self._submitted + 1, 0

    def _note_refusal(self, cause: str) -> None:
        """Carry on with the jobs that there are, as under a site's limit on their number."""
        self._refusal = f"{self._settings.manager} refused the job: {cause}"
        if "parallel environment" in cause.lower():
            self._refusal += (
                "\nName one that `qconf -spl` lists in the [cluster] section, as in "
                f'directives = ["-pe NAME {self._settings.cores}"].'
            )
        self._refused = time.monotonic()
        self._refusals = 0 if self._jobs else self._refusals + 1
        if not self._submitted or self._refusals >= TRIES:
            last = [job.obituary() for job in self._dead[-1:]]
            raise _error("\n".join([self._refusal, *last]), Code.JOB_REFUSED)

    def _cancel(self, jobs: list[BatchJob]) -> list[bool]:
        with ThreadPoolExecutor(8) as executor:
            gone = list(executor.map(self._commands.cancel, [job.number for job in jobs]))
        for job in jobs:
            with suppress(OSError):
                job.files.heartbeat.unlink()
        return gone


def _error(message: str, code: Code = Code.JOBS_DIED) -> UserError:
    return UserError([Finding(message, code=code)])


def _seconds(walltime: str) -> float:
    """Return the seconds in [days-]hours:minutes:seconds, and infinity for any other form."""
    if not (found := re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):(\d+)", walltime)):
        return math.inf
    days, hours, minutes, seconds = map(int, found.groups("0"))
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
