"""How long jobs report where they are, and learn that they should stop."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass


class Cancelled(Exception):
    """The job stopped because `Monitor.cancel` was called."""


@dataclass(frozen=True)
class Progress:
    """Where a job is. `total` is None for a stage of unknown length, such as compiling."""

    stage: str
    done: int = 0
    total: int | None = None
    unit: str = "rows"
    #: Units a second, over this stage so far.
    rate: float | None = None

    @property
    def seconds_left(self) -> float | None:
        if self.total is None or not self.rate:
            return None
        return (self.total - self.done) / self.rate


class Monitor:
    """Passes a job's progress to a callback, and lets any thread cancel the job."""

    def __init__(self, on_progress: Callable[[Progress], None] | None = None) -> None:
        self._on_progress = on_progress
        self._cancelled = threading.Event()
        self._stage = self.latest = Progress("Starting")
        self._started = time.monotonic()

    def cancel(self) -> None:
        """Ask the job to stop; it raises `Cancelled` at its next step."""
        self._cancelled.set()

    def begin(
        self, stage: str, total: int | None = None, unit: str = "rows", done: int = 0
    ) -> None:
        """Report that the job enters a new stage."""
        self._stage = Progress(stage, done, total, unit)
        self._started = time.monotonic()
        self.advance(done)

    def advance(self, done: int) -> None:
        """Report the units that the job has done so far in its stage."""
        stage, elapsed = self._stage, time.monotonic() - self._started
        rate = (done - stage.done) / elapsed if done > stage.done and elapsed else None
        self.latest = Progress(stage.stage, done, stage.total, stage.unit, rate)
        if self._on_progress:
            self._on_progress(self.latest)
        self.raise_if_cancelled()

    def step(self, units: int = 1) -> None:
        """Report the units that the job has done since its last report."""
        self.advance(self.latest.done + units)

    def raise_if_cancelled(self) -> None:
        """Raise `Cancelled` if asked to stop. A job calls this wherever it can stop."""
        if self._cancelled.is_set():
            raise Cancelled
