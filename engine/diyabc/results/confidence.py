"""The result of `confidence`."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.results.result import Result, Sheet


@dataclass(frozen=True)
class ScenarioErrors:
    name: str
    #: The share of its own test sets where it is not chosen, and the 95% interval.
    type1: float
    type1_interval: tuple[float, float]
    #: The share of the other scenarios' test sets where it is chosen.
    type2: float
    type2_interval: tuple[float, float]


@dataclass(frozen=True)
class MethodErrors:
    scenarios: list[ScenarioErrors]
    #: Test sets by true scenario (rows) and chosen scenario (columns).
    confusion: list[list[int]]
    #: The mean of the type I errors, weighted by the scenarios' prior probabilities.
    error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Confidence(Result):
    """How often each method chooses the wrong scenario, measured on test sets.

    `arrays` holds for each method its probabilities: (true scenario, test set, scenario).
    """

    kind: ClassVar[str] = "confidence"

    #: The errors of the logistic choice, or of the forest's if that is the only one.
    scenarios: list[ScenarioErrors]
    methods: dict[str, MethodErrors]
    tests: int

    def sheets(self) -> dict[str, Sheet]:
        names = [scenario.name for scenario in self.scenarios]
        columns = [f"{method}_{n}" for method in self.methods for n in range(1, len(names) + 1)]
        values = np.concatenate([self.arrays[method] for method in self.methods], axis=2).tolist()
        rows = [[name, *row] for name, part in zip(names, values, strict=True) for row in part]
        return {"tests": (["true_scenario", *columns], rows)}
