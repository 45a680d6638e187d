"""A long task described as plain values, so that screens and commands ask for it alike."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Job:
    #: The name of the command.
    kind: str
    #: The engine function's arguments. A `scenario` of None means the best supported one.
    arguments: dict[str, Any] = field(default_factory=dict)
