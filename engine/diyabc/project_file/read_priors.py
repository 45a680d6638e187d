"""Reads the priors, conditions and derived quantities of a project file."""

import re
from collections.abc import Collection, Mapping

from diyabc.errors import UserError, suggest
from diyabc.findings import Code
from diyabc.model.conditions import Condition, parse_condition
from diyabc.model.expressions import Expression, parse_expression
from diyabc.model.priors import SHAPE_NAMES, Law, Prior, check_range
from diyabc.model.scenario import Kind
from diyabc.model.sums import NAME
from diyabc.project_file.setting import Setting


def read_prior(setting: Setting) -> Prior:
    """Read a prior: a number, which fixes the value, or a table with a law and its arguments."""
    if isinstance(setting.value, int | float):
        return Prior.fixed(setting.number())
    if not isinstance(setting.value, dict):
        raise UserError('write a number, or a law as in { law = "uniform", min = 1, max = 100 }.')
    law = setting["law"].choice(Law, Law.UNIFORM)
    names = ("min", "max", *SHAPE_NAMES.get(law, ()))
    setting.only("law", *names)
    return Prior.of(law, *(setting[name].number() for name in names))


def read_priors(section: Setting, kinds: Mapping[str, Kind], complete: bool) -> dict[str, Prior]:
    """Read and check the prior of each parameter in the [priors] section.

    `kinds` holds the scenarios' parameters; all of them, if `complete`.
    """
    priors = {}
    for entry in section.entries():
        if entry.name == "conditions":
            continue
        with entry.reporting(f"the prior of {entry.name}: "):
            priors[entry.name] = read_prior(entry)
            if entry.name in kinds:
                check_range(priors[entry.name], kinds[entry.name])
            elif complete:
                entry.warn(Code.UNUSED_PRIOR, f"no scenario uses the parameter {entry.name}.")
    return priors


def read_conditions(
    section: Setting, kinds: Mapping[str, Kind], complete: bool
) -> tuple[Condition, ...]:
    conditions = []
    known = [entry.name for entry in section.entries() if entry.name != "conditions"]
    for item in section["conditions"].items():
        with item.reporting():
            condition = parse_condition(item.text())
            for name in condition.names:
                if complete and name not in known and name not in kinds:
                    raise UserError(
                        f"the condition {condition} names {name}, which is not a parameter. "
                        + suggest(name, known)
                    )
            compared = sorted({kinds[name] for name in condition.names if name in kinds})
            if len(compared) > 1:
                raise UserError(
                    f"the condition {condition} compares {compared[0]} with {compared[1]}. "
                    "Compare parameters of one kind."
                )
            conditions.append(condition)
    return tuple(conditions)


def read_derived(
    section: Setting, parameters: Collection[str], complete: bool
) -> dict[str, Expression]:
    derived = {}
    for entry in section.entries():
        with entry.reporting(f"{entry.name}: "):
            if entry.name in parameters or not re.fullmatch(NAME, entry.name):
                raise UserError("a derived quantity needs a name of its own, in one word.")
            derived[entry.name] = parse_expression(entry.text())
            for name in derived[entry.name].names:
                if complete and name not in parameters:
                    raise UserError(f"{name} is not a parameter. {suggest(name, parameters)}")
    return derived
