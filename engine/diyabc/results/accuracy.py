"""The result of `accuracy`."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from diyabc.inference.measures import POINTS, ParameterAccuracy
from diyabc.results.result import Result, Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class Accuracy(Result):
    """The bias and precision of a scenario's estimates, measured on test sets.

    `arrays` holds `true`, and each method's estimates as `classical_mean`, `forest_mode` and so on:
    each (test sets, parameters).
    """

    kind: ClassVar[str] = "accuracy"
    scenario: str
    tests: int
    #: Those of the first method.
    parameters: dict[str, ParameterAccuracy]
    methods: dict[str, dict[str, ParameterAccuracy]]
    #: What each of `parameters` is, in words.
    labels: dict[str, str] = field(default_factory=dict)

    def sheets(self) -> dict[str, Sheet]:
        parts = ("true", *(f"{method}_{point}" for method in self.methods for point in POINTS))
        values = np.stack([self.arrays[part] for part in parts], axis=2).reshape(self.tests, -1)
        columns = [f"{name}_{part}" for name in self.parameters for part in parts]
        return {"tests": (columns, values.tolist())}
