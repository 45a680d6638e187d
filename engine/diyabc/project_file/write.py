"""Writes the values of a project file as TOML that is pleasant to read and to edit."""

import re
from collections.abc import Mapping
from typing import Any

import tomlkit

from diyabc.errors import UserError

_COMMENTS = {
    "samples": "A sample pools populations of the data file, numbered in file order.",
    "scenarios": "Sizes of the populations, then events. Time runs backward, in generations.",
    "priors": 'A number fixes a parameter. Conditions compare two, as in "t2 > t1".',
    "derived": "Quantities that every estimate gives beside the parameters.",
    "groups": "Loci that share a mutation model. A statistic's code alone means all samples.",
    "simulation": 'Coalescence is "auto", "continuous" or "generations".',
}


def project_text(values: Mapping[str, Any]) -> str:
    lines = [_entry(key, value) for key, value in values.items() if _is_plain(value)]
    for name, section in values.items():
        if _is_plain(section):
            continue
        header = f"[[{name}]]" if isinstance(section, list) else f"[{name}]"
        comment = [f"# {_COMMENTS[name]}"] if name in _COMMENTS else []
        for table in section if isinstance(section, list) else [section]:
            nested = [key for key in table if name == "groups" and key in ("mutation", "loci")]
            lines += ["", *comment, header]
            lines += [_entry(key, value) for key, value in table.items() if key not in nested]
            for key in nested:
                lines += ["", f"[{name}.{key}]", *(_entry(*pair) for pair in table[key].items())]
            comment = []
    return "\n".join(lines) + "\n"


def _is_plain(value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and not any(isinstance(item, dict) for item in value)
    return not isinstance(value, dict)


def _entry(key: str, value: Any, one_line: bool = False) -> str:
    return f"{tomlkit.key(key).as_string()} = {value_text(value, one_line)}"


def value_text(value: Any, one_line: bool = False) -> str:
    if isinstance(value, dict):
        return (
            f"{{ {', '.join(_entry(k, item, True) for k, item in value.items())} }}"
            if value
            else "{}"
        )
    if isinstance(value, list):
        items = [value_text(item, one_line) for item in value]
        if len(short := f"[{', '.join(items)}]") < 80 or one_line:
            return short
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        exponent = f"{value:.0e}"
        text = exponent if abs(value) < 1e-2 and float(exponent) == value else repr(value)
        return re.sub(r"e-0", "e-", text)
    if isinstance(value, str) and re.search(r"[\ud800-\udfff]", value):
        raise UserError(f"'{value}' is not UTF-8, so a project cannot hold it. Use another name.")
    if isinstance(value, str) and "\n" in value and "\r" not in value and not one_line:
        # TOML drops a line end that directly follows the opening quotes.
        return '"""\n' + tomlkit.string(f"x{value}", multiline=True).as_string().split("x", 1)[1]
    return str(tomlkit.item(value).as_string())
