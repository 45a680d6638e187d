"""Where batches of rows are computed, and the threads of this machine as one such place."""

import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Protocol

from diyabc.findings import Finding
from diyabc.progress import Monitor
from diyabc.simulation.simulator import Rows, Simulator

#: Rows, and the seconds that they took.
Timed = tuple[Rows, float]


class Pool(Protocol):
    @property
    def batch_seconds(self) -> float: ...

    def prepare(self, simulator: Simulator, monitor: Monitor) -> None: ...

    def window(self) -> int:
        """Say how many batches should be under way."""

    def submit(self, simulator: Simulator, batch: range) -> Any: ...

    def result(self, task: Any, timeout: float) -> Timed | None:
        """Return a task's rows and time, or None if it is unfinished after `timeout` seconds."""

    def findings(self) -> list[Finding]:
        """Return what the user should know of the run, once the pool is closed."""


def timed_rows(simulator: Simulator, batch: range) -> Timed:
    started = time.perf_counter()
    return simulator.rows(batch.start, batch.stop), time.perf_counter() - started


class _Threads:
    batch_seconds = 0.05

    def __init__(self, executor: ThreadPoolExecutor, threads: int) -> None:
        self._executor, self._threads = executor, threads

    def prepare(self, simulator: Simulator, monitor: Monitor) -> None:
        simulator.prepare(monitor)

    def window(self) -> int:
        return 8 * self._threads

    def submit(self, simulator: Simulator, batch: range) -> Future[Timed]:
        return self._executor.submit(timed_rows, simulator, batch)

    def result(self, task: Future[Timed], timeout: float) -> Timed | None:
        return task.result() if wait([task], timeout).done else None

    def findings(self) -> list[Finding]:
        return []


@contextmanager
def thread_pool(threads: int) -> Iterator[Pool]:
    with ThreadPoolExecutor(threads, "simulate") as executor:
        yield _Threads(executor, threads)
