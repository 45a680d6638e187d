"""Runs independent pieces of work on several threads."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import threadpool_info, threadpool_limits

from diyabc.machine import thread_count
from diyabc.progress import Monitor

Piece = TypeVar("Piece")
_MOST_BLAS_THREADS = 4  # our matrices are narrow


@contextmanager
def own_cores() -> Iterator[None]:
    """Limit BLAS to the cores that this process may use, within the `with` block.

    Left alone, it starts a thread for each core of the machine, however few of them are ours.
    A lower limit stands, such as one that the user has set in the environment.
    """
    now = (each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas")
    with threadpool_limits(min(thread_count(), _MOST_BLAS_THREADS, *now)):
        yield


def in_batches(
    work: Callable[[range], Piece],
    count: int,
    size: int,
    threads: int,
    monitor: Monitor,
    interrupt: Callable[[], None] | None = None,
) -> Generator[Piece, None, None]:
    """Run `work` on consecutive parts of range(count) in threads, reporting progress.

    The results are yielded in order. `interrupt` is called to end the work under way, if its
    results are no longer wanted.
    """
    waiting = deque(range(start, min(start + size, count)) for start in range(0, count, size))
    running: deque[tuple[range, Future[Piece]]] = deque()
    # Each thread does its own linear algebra, so BLAS must not start more.
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        try:
            while waiting or running:
                while waiting and len(running) < 2 * threads:
                    running.append((waiting[0], pool.submit(work, waiting.popleft())))
                batch, future = running[0]
                if wait([future], timeout=0.1).done:
                    running.popleft()
                    yield future.result()
                    monitor.step(len(batch))
                monitor.raise_if_cancelled()
        except BaseException:
            if interrupt:
                interrupt()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
