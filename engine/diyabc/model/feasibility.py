"""Finds histories that the priors allow but that cannot happen, by drawing from the priors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from diyabc.arrays import Bools
from diyabc.errors import UserError, listing
from diyabc.findings import Code, Finding
from diyabc.model.conditions import Condition
from diyabc.model.draws import MOST_TRIES, Draws, UnmetConditions, draw_priors
from diyabc.model.inflows import excess_inflows, in_force_together
from diyabc.model.project import Project
from diyabc.model.scenario import Action, History, Kind, Scenario
from diyabc.model.sums import parse_sum
from diyabc.model.workload import too_much_work

DRAWS = 20_000
_ZERO, _ONE = parse_sum("0"), parse_sum("1")


@dataclass(frozen=True)
class _Requirement:
    """Something that must hold in every draw, and what it means when it does not."""

    condition: Condition
    failure: str
    line: int
    severity: Literal["error", "warning"] = "error"
    #: The draws in which it must hold, if not in all.
    applies: Callable[[Draws], Bools] | None = None

    def failures(self, draws: Draws) -> int:
        broken = ~self.condition.holds(draws.values, draws.count)
        return int((broken & self.applies(draws) if self.applies else broken).sum())

    def finding(self, message: str, condition: str | None = None) -> Finding:
        code = Code.IMPOSSIBLE_HISTORY if self.severity == "error" else Code.IDLE_EVENT
        return Finding(message, None, self.line, self.severity, condition, code=code)


def impossible_draws(project: Project) -> list[Finding]:
    """Return the ways in which draws can fail, each with how often and its remedy."""
    return [p for scenario in project.drawable for p in scenario_problems(project, scenario)]


def require_possible(project: Project) -> None:
    """Raise `UserError` if the priors of any scenario allow a draw that cannot be simulated."""
    if errors := [problem for problem in impossible_draws(project) if problem.severity == "error"]:
        raise UserError(errors)


def scenario_problems(project: Project, scenario: Scenario) -> Iterator[Finding]:
    """Yield a scenario's unmet conditions, excess work, and impossible or idle events."""
    parameters = [p for p in project.parameters(scenario) if p.kind.is_historical]
    conditions = project.conditions_on(scenario)
    try:
        draws = draw_priors(parameters, conditions, DRAWS)
    except UnmetConditions as unmet:
        others = f" together with {listing(unmet.earlier)}" if unmet.earlier else ""
        message = (
            f"the condition {unmet.condition} was never met{others} in {MOST_TRIES:,} draws for "
            f"scenario '{scenario.name}'. Remove it, or change the priors so that it can hold."
        )
        place = ("priors", "conditions", project.conditions.index(unmet.condition))
        yield project.locate(place, Finding(message, code=Code.UNMET_CONDITION))
        return
    try:
        extremes = draw_priors(parameters, conditions, DRAWS, extremes=True)
    except UnmetConditions:
        extremes = draws
    key = ("scenarios", scenario.index, "events")
    if excess := too_much_work(project, scenario, draws):
        yield project.locate(
            key, Finding(f"in scenario '{scenario.name}', {excess}", code=Code.TOO_MUCH_WORK)
        )
    of_panel = _panel_requirements(project, scenario.history)
    for requirement in (*_requirements(scenario.history, draws, extremes), *of_panel):
        if problem := _test(requirement, draws, extremes):
            yield project.locate(
                key,
                replace(problem, message=f"in scenario '{scenario.name}', {problem.message}"),
            )


def _panel_requirements(project: Project, history: History) -> Iterator[_Requirement]:
    numbered = {part.population for part in project.snps.selection.panel} if project.snps else ()
    for end in (event for event in history.events if event.ends in numbered):
        late = f"the discovery panel is taken at time 0, after population {end.ends} has ended"
        yield _Requirement(Condition(end.time, _ZERO, False), f"{late} at '{end}',", end.line)


def _requirements(history: History, *draws: Draws) -> Iterator[_Requirement]:
    for value, kind, line in dict.fromkeys(history.quantities()):
        if kind is Kind.SIZE:
            yield _Requirement(Condition(value, _ONE, False), f"the size {value} is below 1", line)
        elif kind is not Kind.TIME:
            rate = f"the {kind} {value}"
            yield _Requirement(Condition(value, _ZERO, False), f"{rate} is below 0", line)
            yield _Requirement(Condition(_ONE, value, False), f"{rate} is above 1", line)
    excesses = (events for some in draws for events in excess_inflows(history, some))
    for events in dict.fromkeys(excesses):
        total = parse_sum("+".join(str(event.value) for event in events).replace("+-", "-"))
        yield _Requirement(
            Condition(_ONE, total, False),
            f"the migration rates into population {events[0].populations[0]} add up to more than 1",
            max(event.line for event in events),
            applies=partial(in_force_together, history, events),
        )
    ends = {event.ends: event for event in history.events}
    for event in history.events:
        for population in event.populations:
            end = ends.get(population)
            if (
                end is None
                or end is event
                or (event.action is Action.MIGRATE and event.value == _ZERO)
            ):
                continue
            # Simultaneous events happen in written order.
            in_time = Condition(end.time, event.time, strict=event.line > end.line)
            late = f"'{event}' comes after population {population} has ended at '{end}'"
            if event.action is Action.VARNE:
                no_later = replace(in_time, strict=False)
                yield _Requirement(no_later, f"{late}, and does nothing,", event.line, "warning")
            else:
                yield _Requirement(in_time, late, event.line)


def _test(requirement: _Requirement, draws: Draws, extremes: Draws) -> Finding | None:
    condition = requirement.condition
    failures = requirement.failures(draws)
    if not failures and (requirement.severity == "warning" or not requirement.failures(extremes)):
        return None
    if failures == draws.count:
        tied = draws.where(replace(condition, strict=False)).count > 0
        remedy = "Write it before that line." if tied else "Change the event or the priors."
        message = f"{requirement.failure} in every draw. {remedy}"
        return requirement.finding(message)
    # Between two events users expect a strict order, wherever that can be had.
    strict = replace(condition, strict=True)
    if condition.larger.terms and condition.smaller.terms and draws.where(strict).count:
        condition = strict
    share = 100 * failures / draws.count
    often = f"{min(share, 99):.2g}% of" if failures else f"fewer than 1 in {draws.count:,}"
    return requirement.finding(
        f"{requirement.failure} in {often} draws. Add the condition {condition}.",
        condition=str(condition),
    )
