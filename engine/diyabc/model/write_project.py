"""Writes the values of a project file as TOML that is pleasant to read and to edit."""

import re
from collections.abc import Mapping
from typing import Any

import tomlkit

from diyabc.model.microsatellites import Mutation
from diyabc.model.priors import SHAPE_NAMES, Prior

_COMMENTS = {
    "samples": "A sample pools populations of the data file, numbered in file order.",
    "scenarios": "Sizes of the populations, then events. Time runs backward, in generations.",
    "priors": 'A number fixes a parameter. Conditions compare two, as in "t2 > t1".',
    "groups": "Loci that share a mutation model. A statistic's code alone means all samples.",
    "simulation": 'Coalescence is "auto", "continuous" or "generations".',
}


def prior_values(prior: Prior) -> float | dict[str, Any]:
    if prior.is_fixed:
        return prior.min
    shape = zip(SHAPE_NAMES.get(prior.law, ()), (prior.centre, prior.spread), strict=False)
    return {"law": prior.law.value, "min": prior.min, "max": prior.max, **dict(shape)}


def mutation_values(mutation: Mutation) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, hierarchy in mutation.hierarchies.items():
        values[f"mean_{name}"] = prior_values(hierarchy.mean)
        values[f"locus_{name}"] = vars(hierarchy.locus).copy()
    return values


def project_text(values: Mapping[str, Any]) -> str:
    lines = [_entry(key, value) for key, value in values.items() if _is_plain(value)]
    for name, section in values.items():
        if _is_plain(section):
            continue
        header = f"[[{name}]]" if isinstance(section, list) else f"[{name}]"
        comment = [f"# {_COMMENTS[name]}"] if name in _COMMENTS else []
        for table in section if isinstance(section, list) else [section]:
            nested = [key for key in table if name == "groups" and isinstance(table[key], dict)]
            lines += ["", *comment, header]
            lines += [_entry(key, value) for key, value in table.items() if key not in nested]
            for key in nested:
                lines += ["", f"[{name}.{key}]", *(_entry(*pair) for pair in table[key].items())]
            comment = []
    return "\n".join(lines) + "\n"


def _is_plain(value: object) -> bool:
    return not isinstance(value, dict | list)


def _entry(key: str, value: Any) -> str:
    return f"{tomlkit.key(key).as_string()} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(*pair) for pair in value.items()) + " }"
    if isinstance(value, list):
        items = [_value(item) for item in value]
        if len(short := f"[{', '.join(items)}]") < 80:
            return short
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        exponent = f"{value:.0e}"
        text = exponent if abs(value) < 1e-2 and float(exponent) == value else repr(value)
        return re.sub(r"e-0", "e-", text)
    if isinstance(value, str) and "\n" in value:
        quoted = tomlkit.string(value.strip("\n") + "\n", multiline=True).as_string()
        return '"""\n' + quoted[3:].lstrip("\n")
    return str(tomlkit.item(value).as_string())
