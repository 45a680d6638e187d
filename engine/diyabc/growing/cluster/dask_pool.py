"""Computes rows on a Dask cluster. Workers send them back, and so need no shared disk."""

import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

from diyabc.errors import UserError, counted
from diyabc.findings import Finding
from diyabc.growing.cluster.batch_system import started_cluster
from diyabc.growing.cluster.batch_workers import BatchWorkers
from diyabc.growing.cluster.job_script import optional_module
from diyabc.growing.pools import Pool, Timed, timed_rows
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.simulation.simulator import Simulator
from diyabc.version import build

_LOOK_SECONDS = 1.0
#: Tasks are long enough that the scheduler's work for each is negligible.
TASK_SECONDS, _MOST_TASKS_A_SECOND = 2.0, 100
_LOST = "the cluster's scheduler was lost. The rows so far are kept: run the same command again."


@contextmanager
def dask_pool(project: Project, scheduler: str | None, monitor: Monitor) -> Iterator[Pool]:
    """Yield a pool on a running `scheduler`, or else on a cluster started as the project says."""
    distributed = optional_module("distributed")
    monitor.begin("Connecting to the cluster")
    with ExitStack() as stack:
        target, workers = (
            (scheduler, None) if scheduler else stack.enter_context(started_cluster(project))
        )
        try:
            client = distributed.Client(target, timeout=15, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UserError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        yield _Dask(stack.enter_context(client), workers, monitor)


class _Dask:
    def __init__(self, client: Any, workers: BatchWorkers | None, monitor: Monitor) -> None:
        self._client, self._workers, self._monitor = client, workers, monitor
        self._task = _checked_task()
        self._threads, self._looked = 0, 0.0
        self._sent: dict[Simulator, bytes] = {}

    def prepare(self, simulator: Simulator, monitor: Monitor) -> None:
        monitor.begin("Waiting for the cluster's workers")
        while not self._look():
            time.sleep(0.2)
            monitor.raise_if_cancelled()

    def _look(self) -> int:
        """Replace the jobs that have ended, and return how many threads the cluster has now."""
        if time.monotonic() - self._looked > _LOOK_SECONDS:
            if self._client.status != "running":
                raise OSError(_LOST)
            self._threads, self._looked = sum(self._client.nthreads().values()), time.monotonic()
            if self._workers:
                self._workers.top_up()
                self._show_deaths(self._workers.deaths)
        return self._threads

    def _show_deaths(self, deaths: int) -> None:
        """Count the dead jobs in the name of the stage, as the findings come only at the end."""
        now = self._monitor.latest
        stage = f"{now.stage.partition(' (')[0]} ({counted(deaths, 'job')} died)"
        if deaths and stage != now.stage:
            self._monitor.begin(stage, now.total, now.unit, now.done)

    def findings(self) -> list[Finding]:
        return self._workers.findings() if self._workers else []

    @property
    def batch_seconds(self) -> float:
        return max(TASK_SECONDS, self._threads / _MOST_TASKS_A_SECOND)

    def window(self) -> int:
        return 3 * max(self._look(), 1)

    def submit(self, simulator: Simulator, batch: range) -> Any:
        if simulator not in self._sent:
            self._sent[simulator] = pickle.dumps(simulator)
        return self._client.submit(self._task, self._sent[simulator], batch, pure=False)

    def result(self, task: Any, timeout: float) -> Timed | None:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        self._look()
        deadline = time.monotonic() + timeout
        while not task.done():
            if time.monotonic() > deadline:
                return None
            time.sleep(0.01)
        try:
            outcome: tuple[str, Timed] | str = task.result(timeout=5)
        except TimeoutError:  # its worker went away with the rows, and they are being made again
            return None
        except KilledWorker:  # several workers left while they held it, as at a time limit
            task.retry()
            return None
        except CancelledError:
            raise OSError(_LOST) from None
        if isinstance(outcome, str):
            raise UserError(outcome)
        worker, rows = outcome
        if self._workers:
            self._workers.note_rows(worker)
        return rows


def _checked_task() -> Callable[[bytes, range], tuple[str, Timed] | str]:
    """Make the task that checks a worker's version and then simulates a batch.

    The function travels whole, and so runs even on a worker without this program.
    """
    ours = build()

    def task(simulator: bytes, batch: range) -> Any:
        from distributed import get_worker

        try:
            from diyabc.version import build

            theirs = build()
        except ImportError:
            theirs = "none"
        if theirs != ours:
            return (
                f"the worker {get_worker().address} is refused: its diyabc-tui is {theirs}, and "
                f"this one is {ours}. Install the same version on every machine."
            )
        # Imported here, since a global name would make the task itself need this program.
        from diyabc.growing.cluster.dask_pool import on_worker

        outcome = on_worker(simulator, batch)
        return outcome if isinstance(outcome, str) else (get_worker().name, outcome)

    return task


def on_worker(pickled: bytes, batch: range) -> Timed | str:
    try:
        return timed_rows(_prepared(pickled), batch)
    except UserError as error:
        return str(error)


@lru_cache(64)
def _prepared(pickled: bytes) -> Simulator:
    simulator: Simulator = pickle.loads(pickled)
    simulator.prepare(Monitor())
    return simulator
