"""Writing the report, in a process apart from the interface's."""

import sys
from pathlib import Path
from typing import Any

from textual.app import App

from diyabc.reporting.figures import FIGURE_FORMATS
from diyabc.storage.files import require_target
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.equivalent import command
from diyabc_tui.probes import run_apart
from diyabc_tui.widgets.fields import Answers, Field


def report_form(app: App[Any], folder: Path) -> FormDialog:
    async def write(path: Path, words: list[object]) -> None:
        app.notify("Writing the report…")
        done = await run_apart([sys.executable, "-P", "-m", "diyabc_tui", *map(str, words)])
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            app.notify(cause, severity="error", timeout=15, markup=False)
        else:
            app.notify(f"Saved the report as {path}", timeout=15, markup=False)

    def plan(answers: Answers) -> Plan:
        path, figures = (folder / Path(answers[name]).expanduser() for name in ("file", "figures"))
        words: list[object] = ["report", folder, "--out", path]
        words += ["--figures", figures, "--format", answers["format"]] if answers["figures"] else []
        return Plan(
            command(*words),
            lambda: app.run_worker(write(path, words)) and None,
            lambda: require_target(path, ".html"),
            f"{path.name} exists, and will be replaced." if path.is_file() else "",
        )

    about = "The data, scenarios, priors, current results and a methods paragraph, in one file."
    apart = "A new folder for each figure as a file of its own, and all numbers as CSV."
    fields = [
        Field("file", "File", "report.html", about),
        Field("figures", "Figures in", "", apart, placeholder="the report only"),
        Field(
            "format", "As", choices=FIGURE_FORMATS, shown=lambda answers: bool(answers["figures"])
        ),
    ]
    return FormDialog("Report", fields, plan, "Write", "results")
