"""Small questions that need the kernels, answered in a process apart from the interface's."""

import json
import sys
import time
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.model.project import Project
from diyabc.model.project_file import project_from_text
from diyabc.simulation.simulator import Simulator, observed_statistics


def seconds_a_row(project: Project) -> dict[str, float]:
    """On one thread, for each scenario by name."""
    seconds = {}
    for scenario in project.scenarios:
        simulator, rows = Simulator(project, scenario), 0
        simulator.rows(0, 0)
        started = time.process_time()
        while (spent := time.process_time() - started) < 0.3 / len(project.scenarios) or not rows:
            simulator.rows(rows, rows := 2 * rows + 1)
        seconds[scenario.name] = spent / rows
    return seconds


def main() -> None:
    order = json.load(sys.stdin)
    answer: Any = None
    try:
        project = project_from_text(order["text"], Path(order["folder"]))
        answer = {"speed": seconds_a_row, "observed": observed_statistics}[order["question"]](
            project
        )
    except UserError:
        pass  # the interface lists the project's problems itself
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
