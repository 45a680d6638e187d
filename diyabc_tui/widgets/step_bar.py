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
_FULL = {step: step.title() for step in STEP_NAMES} | {"project": "Home"}
_STATS = _FULL | {"statistics": "Stats"}
_SHORT = _STATS | {"scenarios": "Scen.", "mutation": "Mut.", "simulate": "Sim."}
_SHORTEST = {step: name.rstrip(".") for step, name in _SHORT.items()}
#: The steps' names and the gap between two steps, from the roomiest bar to the tightest.
_LAYOUTS = (
    (_FULL, 2),
    (_STATS, 2),
    (_STATS, 1),
    (_SHORT, 1),
    (_SHORTEST, 1),
    (_SHORTEST | {"priors": "Prior", "results": "Res"}, 1),
)
_ROOM_FOR_TICKS = 118


def step_of(problem: Finding) -> str:
    """Name the step where a problem is put right."""
    section, _, setting = (*problem.key, "", "", "")[:3]
    if problem.condition or section in ("priors", "derived"):
        return "priors"
    if section == "groups":
        other = "statistics" if problem.message.startswith("no statistic") else "loci"
        steps = {"mutation": "mutation", "genealogies": "mutation", "statistics": "statistics"}
        steps |= dict.fromkeys(("sites", "mutation_rate"), "mutation")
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

    def _labels(self) -> list[str]:
        """Return each step's label with the gap after it, in the roomiest layout that fits."""
        width = self.size.width
        only_current = dict.fromkeys(STEP_NAMES, "") | {self._current: _FULL[self._current]}
        for names, gap in (*_LAYOUTS, (only_current, 1)):
            labels = []
            for number, step in enumerate(STEP_NAMES):
                tick = "✓" if step in _MODEL and width >= _ROOM_FOR_TICKS else ""
                mark = "!" if step in self._wrong else tick
                label = f"{number} {names[step]}".rstrip()
                # A mark takes its room from a wide gap, so that the steps stay where they are.
                room = 0 if width >= _ROOM_FOR_TICKS else len(mark)
                labels.append(f"{label}{mark}" + " " * max(gap - room, 1))
            if len("".join(labels).rstrip()) <= width:
                break
        return labels

    def render(self) -> Content:
        labels, parts = self._labels(), []
        for step, label in zip(STEP_NAMES, labels, strict=True):
            wrong, here = step in self._wrong, step == self._current
            style = "bold reverse $primary" if here else "bold $error" if wrong else ""
            text = label.rstrip()
            parts += [(text[0], style or "bold"), (text[1:], style), (label[len(text) :], "")]
        self._ends = list(accumulate(map(len, labels)))
        title = f" {visible(self._title)}" if self.size.width >= _ROOM_FOR_TICKS else ""
        bar = Content.assemble(*parts, (title, "$text-muted")).rstrip()
        return bar.truncate(self.size.width, ellipsis=True)
