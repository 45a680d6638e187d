"""Small questions that need the kernels, answered in a process apart from the interface's."""

import json
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.jobs.search_forecast import planned, search_seconds
from diyabc.machine import thread_count
from diyabc.model.feasibility import require_possible
from diyabc.model.project import Project
from diyabc.progress import Cancelled
from diyabc.project_file.load import project_from_text
from diyabc.simulation.simulator import Simulator, observed_statistics

#: A scenario with slower rows gets no answer, since the interface's next question waits its turn.
MOST_SECONDS = 30.0


def seconds_a_row(project: Project) -> dict[str, float]:
    """Measure the seconds that one row takes on one thread, for each scenario by name."""
    require_possible(project)
    seconds = {}
    for scenario in project.scenarios:
        simulator, rows = Simulator(project, scenario), 0
        simulator.rows(0, 0)
        limit = threading.Timer(MOST_SECONDS, simulator.stop)
        limit.daemon = True
        limit.start()
        started = time.process_time()
        while (spent := time.process_time() - started) < 0.3 / len(project.scenarios) or not rows:
            simulator.rows(rows, rows := 2 * rows + 1)
        limit.cancel()
        seconds[scenario.name] = spent / rows
    return seconds


def search_time(project: Project, **arguments: Any) -> dict[str, float | None]:
    plan, threads = planned(project, arguments), thread_count(arguments.get("threads"))
    return {"seconds": search_seconds(plan, threads, seconds_a_row)}


def _exit_when_unheard() -> None:
    """End this process once nobody reads its output, as when the interface has been killed."""
    watch = select.poll()
    watch.register(sys.stdout, select.POLLERR | select.POLLHUP)
    watch.poll()
    os._exit(1)


def main() -> None:
    # There is nothing to save, and Python's own handler would wait for the kernel to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(select, "poll"):
        threading.Thread(target=_exit_when_unheard, daemon=True).start()
    order = json.load(sys.stdin)
    answer: Any = None
    try:
        project = project_from_text(order["text"], Path(order["folder"]))
        questions: dict[str, Callable[..., Any]] = {
            "speed": seconds_a_row,
            "observed": observed_statistics,
            "search": search_time,
        }
        answer = questions[order["question"]](project, **order.get("arguments", {}))
    except (UserError, Cancelled):
        pass  # the interface lists the project's problems itself
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
