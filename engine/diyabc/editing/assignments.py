"""Edits written as `key=value`, as the `set` command takes them."""

import re
import tomllib
from typing import Any

import tomlkit

from diyabc.editing.document import Values, differences
from diyabc.editing.samples import pool_samples
from diyabc.editing.scenarios import add_condition
from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc.project_file.write import value_text

_ASSIGNMENT = re.compile(r"""((?:"(?:[^"\\]|\\.)*"|[^="])+)=(.*)""", re.DOTALL)


def assignments(old: Values, new: Values) -> list[str]:
    """List the `key=value` texts with which `assign` turns the old values into the new."""
    return [
        ".".join(str(p + 1) if isinstance(p, int) else tomlkit.key(p).as_string() for p in key)
        + ("=" if value is None else f"={value_text(value, one_line=True)}")
        for key, value in differences(old, new)
    ]


def assign(values: Values, text: str) -> None:
    """Set a dotted key, in which lists count from 1, to a TOML value. No value removes it.

    The number after a list's last adds to it.
    """
    match = _ASSIGNMENT.fullmatch(text)
    try:
        nested = tomllib.loads(f"{match[1] if match else ''} = 0")
    except tomllib.TOMLDecodeError:
        raise UserError(
            f"'{text[:60]}' should be a key and a value, as in priors.N1=500."
        ) from None
    parent: Any = {"": values}
    name: Any = ""
    while isinstance(nested, dict):
        parent = parent[name] if isinstance(parent, list) else parent.setdefault(name, {})
        ((name, nested),) = nested.items()
        if isinstance(parent, list) and name.isdecimal() and 1 <= int(name) <= len(parent) + 1:
            name = int(name) - 1
            parent += [{}] * (name == len(parent))
        elif not isinstance(parent, dict):
            raise UserError(f"in '{text[:60]}', there is no '{name}' to set.")
    if match and (written := match[2].strip()):
        try:
            parent[name] = tomllib.loads(f"value = {written}")["value"]
        except tomllib.TOMLDecodeError:
            parent[name] = written
    elif isinstance(parent, list) or name in parent:
        del parent[name]


def apply_setting(values: Values, project: Project, text: str) -> None:
    """Make a change as the `set` command takes it: an assignment, or pool=1+2 to pool samples."""
    if text.startswith("pool="):
        words = text.removeprefix("pool=").split("+")
        pool_samples(values, project, [int(w) if w.strip().isdecimal() else 0 for w in words])
    else:
        assign(values, text)


def apply_fix(values: Values, project: Project, finding: Finding) -> None:
    """Make the change that a finding proposes."""
    if finding.condition:
        add_condition(values, finding.condition)
    if finding.fix:
        apply_setting(values, project, finding.fix)
