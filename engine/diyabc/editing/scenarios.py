"""Edits to scenarios. Priors and conditions come and go with their parameters."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.model.conditions import Condition, parse_condition
from diyabc.model.diversity import Diversity
from diyabc.model.expressions import parse_expression
from diyabc.model.language import parse_history
from diyabc.model.scaled_priors import scaled_priors
from diyabc.model.scenario import History
from diyabc.model.templates import Template, default_priors


@dataclass
class RemovedParameters:
    """What belonged to parameters that have gone, so that it returns when they do."""

    priors: Values = field(default_factory=dict)
    conditions: list[str] = field(default_factory=list)
    derived: dict[str, str] = field(default_factory=dict)


def scenario_names(values: Values) -> list[str]:
    return [str(s.get("name", f"scenario {n}")) for n, s in enumerate(values["scenarios"], 1)]


def unique_name(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name} {number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def add_scenario(
    values: Values,
    samples: Sequence[str],
    template: Template,
    name: str,
    order: Sequence[int] = (),
    diversity: Diversity | None = None,
) -> None:
    events, outline = template.write(samples, order)
    name = unique_name(name, scenario_names(values))
    values["scenarios"].append({"name": name, "weight": 1, "events": events})
    priors = values.setdefault("priors", {})
    history = parse_history(events, samples)
    usual = default_priors(history) | outline.priors
    for parameter, prior in (usual | scaled_priors([history], usual, diversity)).items():
        priors.setdefault(parameter, prior.as_value())
    for condition in outline.conditions:
        add_condition(values, condition)


def contradicted_times(added: Sequence[str], present: Sequence[Condition]) -> list[str]:
    """Return the times that a template's conditions and those present put in opposite orders."""
    conditions = [parse_condition(text) for text in added]
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for condition in (*conditions, *present):
        sorter.add(str(condition.larger), str(condition.smaller))
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = set(error.args[1])
        if any({str(c.larger), str(c.smaller)} <= cycle for c in conditions):
            return sorted(cycle)
    return []


def add_condition(values: Values, text: str) -> None:
    conditions = values.setdefault("priors", {}).setdefault("conditions", [])
    if (condition := str(parse_condition(text))) not in conditions:
        conditions.append(condition)


def follow_parameters(
    values: Values,
    samples: Sequence[str],
    removed: RemovedParameters,
    diversity: Diversity | None = None,
) -> None:
    """Give new parameters a prior, and shelve what no scenario uses any more."""
    histories: list[History] = []
    for scenario in values["scenarios"]:
        with suppress(UserError):
            histories.append(parse_history(scenario["events"], samples))
    priors = values.setdefault("priors", {})
    used = {name: prior for history in histories for name, prior in default_priors(history).items()}
    used |= scaled_priors(histories, used, diversity)
    for name in (name for name in used if name not in priors):
        priors[name] = removed.priors.get(name, used[name].as_value())
        for text in removed.conditions:
            if name in (names := _names(text)) and used.keys() >= names:
                add_condition(values, text)
        for label, text in removed.derived.items():
            if name in (names := _names(text)) and not names & removed.priors.keys() - used.keys():
                values.setdefault("derived", {}).setdefault(label, text)
    # A scenario that cannot be read just now may still need any of them.
    if len(histories) < len(values["scenarios"]):
        return
    gone = priors.keys() - used.keys() - {"conditions"}
    removed.priors |= {name: priors.pop(name) for name in gone}
    for text in [text for text in priors.get("conditions", []) if _names(text) & gone]:
        priors["conditions"].remove(text)
        removed.conditions.append(text)
    for label, text in list(values.get("derived", {}).items()):
        if _names(text) & gone:
            removed.derived[label] = values["derived"].pop(label)


def _names(text: object) -> set[str]:
    for parse in (parse_condition, parse_expression):
        with suppress(UserError):
            return set(parse(str(text)).names)
    return set()
