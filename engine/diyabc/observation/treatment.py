"""What each way in which real data depart from the ideal must provide."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from diyabc.findings import Finding
from diyabc.model.project import Project


@dataclass(frozen=True)
class Treatment:
    #: Finds where the simulations differ from the observed data. Each finding has the `key` of its
    #: setting, and if it has a `fix`, a new project starts with that. It runs at every reading of
    #: a project, so it must not load numba, and keeps slow work in `derived`.
    findings: Callable[[Project], Iterable[Finding]]
    #: Says in whole sentences what the project's simulations imitate, or nothing if it is unused.
    #: `new` shows them, and they go in the methods paragraph.
    description: Callable[[Project], str]
