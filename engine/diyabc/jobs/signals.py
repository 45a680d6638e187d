"""Turns an interrupt, a termination or a closed terminal into a clean stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from diyabc.progress import Monitor


@contextmanager
def cancelled_by_signals(monitor: Monitor) -> Iterator[None]:
    def cancel(number: int, _: object) -> None:
        if number == signal.SIGINT:
            signal.signal(number, previous[signal.SIGINT])  # a second Ctrl+C does not wait
        monitor.cancel()

    numbers = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # nohup asks for a closed terminal to be ignored.
    numbers = [n for n in numbers if n.name != "SIGHUP" or signal.getsignal(n) != signal.SIG_IGN]
    previous = {number: signal.signal(number, cancel) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
