"""Writes generated blocks into a page of the manual, between its markers."""

import re
from pathlib import Path

import diyabc
from diyabc.views.blocks import number

DOCS = Path(__file__).parents[1] / "docs"


def fill(page, name, text):
    block = re.compile(rf"(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    old = (DOCS / page).read_text(encoding="utf-8")
    new, found = block.subn(lambda match: f"{match[1]}{text}\n{match[2]}", old)
    if found != 1:
        raise SystemExit(f"{page} has no block '{name}'")
    (DOCS / page).write_text(new, encoding="utf-8")


def table(columns, rows):
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def simulated(folder, sample, rows):
    """A sample project with a table of this size. An earlier run's rows are used again."""
    project = diyabc.load_project(folder) if folder.exists() else diyabc.copy_sample(sample, folder)
    diyabc.simulate(project, rows)
    return project


def median_and_interval(summary):
    return f"{number(summary.median)} ({number(summary.q050)} to {number(summary.q950)})"


def coverage_table(measured):
    rows = [
        [
            name,
            f"{each.coverage50:.1%}" + ("" if 0.45 <= each.coverage50 <= 0.55 else " (outside)"),
            f"{each.coverage95:.1%}" + ("" if 0.92 <= each.coverage95 <= 0.98 else " (outside)"),
            f"{each.rmad / each.prior.rmad:.2f}",
        ]
        for name, each in measured.items()
    ]
    return table(["parameter", "50% interval", "95% interval", "RMAD over the prior's"], rows)
