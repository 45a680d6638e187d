"""Saving a plot or a table."""

import re
from pathlib import Path
from typing import Any

from textual.app import App

from diyabc.reporting.saving import save_block
from diyabc.views.blocks import Plot, Table, TreeBlock
from diyabc.views.history_parts import HistoryBlock
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.widgets.fields import Answers, Field


def export_form(
    app: App[Any], block: Plot | Table | HistoryBlock | TreeBlock, folder: Path
) -> FormDialog:
    name = "_".join(re.findall(r"\w+", block.title)[:4]) or "numbers"
    kinds = "A name in .csv saves the numbers" + (
        "." if isinstance(block, Table) else "; one in .svg, .pdf or .png saves a figure."
    )
    if isinstance(block, TreeBlock):
        kinds = "A name in .svg, .pdf or .png saves a figure."

    def plan(answers: Answers) -> Plan:
        path = folder / Path(answers["file"]).expanduser()
        return Plan(
            "",
            lambda: app.notify(f"Saved {path}", markup=False),
            lambda: save_block(block, path),
            f"{path.name} exists, and will be replaced." if path.is_file() else "",
        )

    name += ".svg" if isinstance(block, HistoryBlock | TreeBlock) else ".csv"
    field = Field("file", "File", name, f"{kinds} It goes in the project's folder.")
    return FormDialog("Export", [field], plan, "Export", "results")
