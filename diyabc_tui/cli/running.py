"""Runs an analysis for a command. A command's parameters are named as the engine's are."""

from pathlib import Path
from typing import Any

import diyabc
from diyabc.jobs.job import ANALYSES
from diyabc.views.results import result_view
from diyabc_tui.cli.output import monitoring, say, show_json, show_view
from diyabc_tui.parsing import parse_assignments, parse_list

_PARSERS: dict[str, Any] = {
    "statistics": parse_list,
    "check": parse_list,
    "values": parse_assignments,
}


def run_analysis(kind: str, folder: Path, json: bool, **given: Any) -> None:
    arguments = {
        name: _PARSERS[name](",".join(value)) if name in _PARSERS else value
        for name, value in given.items()
        if value is not None
    }
    project = diyabc.load_project(folder)
    with monitoring() as monitor:
        result = ANALYSES[kind](project, **arguments, monitor=monitor)
    try:
        saved = f"Saved in {diyabc.save_result(project, result)}"
    except (diyabc.UserError, OSError) as error:  # a colleague's project may well be read-only
        saved = f"warning: the result is not saved: {error}"
    if json:
        show_json(result.to_json())
    else:
        show_view(result_view(result))
    say(saved)
