"""How long jobs report where they are, and learn that they should stop."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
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


#: Opens a display, such as a bar on the terminal, and yields the monitor that feeds it.
Display = Callable[[], AbstractContextManager[Monitor]]
_display: ContextVar[Display | None] = ContextVar("display", default=None)
_step: ContextVar[Monitor | None] = ContextVar("step", default=None)


@contextmanager
def long_steps_shown(display: Display | None) -> Iterator[None]:
    """Show any `long_step` inside on this display, which is opened only if there is one.

    Almost anything may have to read the data first, so no monitor is handed down for that.
    """
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def long_step(stage: str, size: int) -> Iterator[None]:
    """Show the progress of a step through so many bytes, which `report_bytes` reports."""
    outer, display = _step.get(), _display.get()
    with display() if display and not outer else nullcontext(outer or Monitor()) as monitor:
        token = _step.set(monitor)
        try:
            monitor.begin(stage, size // 10**6, "MB")
            yield
        finally:
            _step.reset(token)


def report_bytes(done: int) -> None:
    """Report how far into its file a `long_step` is. Raises `Cancelled` if it should stop."""
    if (monitor := _step.get()) and done // 10**6 != monitor.latest.done:
        monitor.advance(done // 10**6)
