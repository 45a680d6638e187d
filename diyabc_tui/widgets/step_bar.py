"""The line at the top that shows the steps, where you are, and which of them have errors."""

from bisect import bisect
from collections.abc import Collection
from itertools import accumulate

from textual.content import Content
from textual.events import Click
from textual.widget import Widget

from diyabc.display import visible
from diyabc.findings import Finding

#: In the order of their keys, from 0.
_MODEL = ("data", "scenarios", "priors", "mutation", "loci", "statistics")
STEP_NAMES = ("project", *_MODEL, "simulate", "analyse", "results")
_SHORT = {"statistics": "stats"}


def step_of(problem: Finding) -> str:
    """Name the step where a problem is put right."""
    section, _, setting = (*problem.key, "", "", "")[:3]
    if problem.condition or section in ("priors", "derived"):
        return "priors"
    if section == "groups":
        other = "statistics" if problem.message.startswith("no statistic") else "loci"
        steps = {"mutation": "mutation", "genealogies": "mutation", "statistics": "statistics"}
        return steps.get(str(setting), other)
    if section in ("scenarios", "simulation", "cluster"):
        return "scenarios" if section == "scenarios" else "simulate"
    return "data" if section in ("data", "samples") or problem.file != "project.toml" else "project"


class StepBar(Widget):
    DEFAULT_CSS = "StepBar { height: 1; background: $panel; }"

    def __init__(self, current: str) -> None:
        super().__init__()
        self._current, self._title = current, ""
        self._wrong: Collection[str] = ()
        self._ends: list[int] = []

    def show(self, title: str, wrong: Collection[str]) -> None:
        if (title, wrong) != (self._title, self._wrong):
            self._title, self._wrong = title, wrong
            self.refresh()

    async def on_click(self, event: Click) -> None:
        if (index := bisect(self._ends, event.x)) < len(STEP_NAMES):
            await self.screen.run_action(f"go('{STEP_NAMES[index]}')")

    def render(self) -> Content:
        roomy, parts = self.size.width >= 118, []
        for number, step in enumerate(STEP_NAMES):
            wrong, here = step in self._wrong, step == self._current
            if roomy:
                mark = "!" if wrong else "✓" if step in _MODEL else ""
                label = f" {number} {step.title()}{mark}" + ("" if mark else " ")
            else:
                name = _SHORT.get(step, step).title() if number else ""
                label = f"{number}{name}{'!' if wrong else ' '}"
            style = "bold reverse $primary" if here else "bold $error" if wrong else ""
            parts.append((label, style))
        self._ends = list(accumulate(len(label) for label, _ in parts))
        rail = Content.assemble(
            *parts, (f"  {visible(self._title)}" if roomy else "", "$text-muted")
        )
        return rail.truncate(self.size.width, ellipsis=True)
