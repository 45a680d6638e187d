"""A long task described as plain values, so that screens and commands ask for it alike."""

from dataclasses import dataclass, field
from typing import Any

from diyabc.analyses.registry import analysis


@dataclass(frozen=True)
class Job:
    #: The name of the command.
    kind: str
    #: The engine function's arguments.
    arguments: dict[str, Any] = field(default_factory=dict)

    @property
    def simulates(self) -> bool:
        """Whether it adds rows to the table, and so must not run beside another that does."""
        return self.kind == "simulate" or analysis(self.kind).simulates
