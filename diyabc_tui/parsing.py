"""Numbers and lists as people type them."""

import re
from collections.abc import Callable
from typing import Any

from diyabc.errors import UserError
from diyabc.options import Input


def parse_count(text: str) -> int:
    """Read 100000, 100,000, 1e5, 100k or 1.5M."""
    plain = re.sub(r"(?<=\d)[,_ ](?=\d{3}(?!\d))", "", text.strip())
    scale = {"k": 1e3, "m": 1e6}.get(plain[-1:].lower())
    try:
        value = round(float(plain[:-1]) * scale, 6) if scale else float(plain)
    except ValueError:
        value = 0.5
    if not value.is_integer() or re.fullmatch(r"\d+\.\d{3}", plain):
        raise ValueError(f"'{text}' should be a whole number, such as 100000 or 100k.")
    return int(value)


def parse_list(text: str) -> list[str]:
    """Split at commas and semicolons, except within brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character in ",;" and depth <= 0:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]


def parse_assignments(text: str) -> dict[str, str]:
    """Read 'N=1000, t=uniform(5, 50)'."""
    values = {}
    for item in parse_list(text):
        name, equals, value = item.rpartition("=")
        if not equals:
            raise UserError(f"'{item}' should be a name and a value, as in N=1000.")
        values[name.strip()] = value.strip()
    return values


def parse_groups(text: str) -> dict[str, list[str]]:
    """Read 'admixed=1+2, split=3+4'. A bare comma carries a group on, as in 'admixed=1,2'."""
    groups: dict[str, list[str]] = {}
    members = None
    for item in parse_list(text):
        name, equals, scenarios = item.rpartition("=")
        if (members := groups.setdefault(name.strip(), []) if equals else members) is None:
            raise UserError(f"'{item}' should be a name and scenarios, as in admixed=1+2.")
        members += [each.strip() for each in scenarios.split("+")]
    return groups


def parse_number(text: str) -> float:
    """Read a count, or a decimal number such as 0.25 or 5e-4."""
    try:
        return float(text)
    except ValueError:
        pass
    try:
        if text.strip().startswith("0,"):
            raise ValueError
        return parse_count(text)
    except ValueError:
        raise ValueError(f"'{text}' should be a number, such as 2500, 0.25 or 5e-4.") from None


#: How typed text becomes the value of an analysis's setting, where that is more than a word.
PARSERS: dict[Input, Callable[[str], Any]] = {
    Input.SCENARIOS: parse_list,
    Input.LIST: parse_list,
    Input.EXPRESSIONS: parse_list,
    Input.VALUES: parse_assignments,
    Input.GROUPS: parse_groups,
}
