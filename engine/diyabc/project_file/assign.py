"""Changes one value of a project file, as `key=value` says."""

import re
import tomllib
from typing import Any

from diyabc.errors import UserError

_ASSIGNMENT = re.compile(r"""((?:"(?:[^"\\]|\\.)*"|[^="])+)=(.*)""", re.DOTALL)
_SEVERAL = re.compile(r"(\w+)\.([0-9]+(?:\+[0-9]+)+)(\..*)", re.DOTALL)


def assign(values: dict[str, Any], text: str) -> None:
    """Set a dotted key, in which lists count from 1, to a TOML value. No value removes it.

    The number after a list's last adds to it. `samples.1+3.inbreeding=1` sets several.
    """
    if several := _SEVERAL.fullmatch(text):
        for number in several[2].split("+"):
            assign(values, f"{several[1]}.{number}{several[3]}")
        return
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
