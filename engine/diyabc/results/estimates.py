"""The results of `estimate`."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from diyabc.inference.measures import ParameterAccuracy
from diyabc.inference.summaries import Summary
from diyabc.model.generation_time import GenerationTime
from diyabc.results.fitted_history import FittedHistory
from diyabc.results.result import Result, Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class Posteriors(Result):
    """The posteriors of a scenario's parameters, in the form that all methods share.

    `arrays` holds `posterior` (values, parameters), its `weights`, and `prior`, which has evenly
    spaced quantiles of each parameter's prior from its least to its greatest value.
    """

    kind: ClassVar[str] = "estimate"
    method: str
    scenarios: list[str]
    parameters: dict[str, Summary]
    #: The expression of each parameter that is derived from others.
    derived: dict[str, str]
    #: For each scenario, the p-value of the test of fit.
    fit: dict[str, float] = field(default_factory=dict)
    #: The standard deviation of each of `parameters` over other tables of the same size.
    monte_carlo_error: dict[str, Summary] = field(default_factory=dict)
    #: Where nothing sets the scale, those of `parameters` that do not depend on it.
    scale_free: list[str] = field(default_factory=list)
    #: What each of `parameters` is, in words.
    labels: dict[str, str] = field(default_factory=dict)
    #: The project's, when the estimate was made.
    generation_time: GenerationTime | None = None
    #: With a generation time, those of `parameters` that are times, in years.
    years: dict[str, Summary] = field(default_factory=dict)
    #: None if scenarios were pooled, or if the scenario does not fit the data.
    history: FittedHistory | None = None

    def sheets(self) -> dict[str, Sheet]:
        """Give each parameter's sample apart, as the rows of `posterior` need not go together."""
        weights, columns = self.arrays["weights"].tolist(), self.arrays["posterior"].T.tolist()
        rows = [
            [name, weight, value]
            for name, values in zip(self.parameters, columns, strict=True)
            for weight, value in zip(weights, values, strict=True)
        ]
        return {"posterior": (["parameter", "weight", "value"], rows)}


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate(Posteriors):
    """Posteriors by local linear regression.

    The rows of `arrays["posterior"]` are a sample of the joint posterior.
    """

    method: str = "classical"
    kept: int
    transform: str
    weighted: bool

    def sheets(self) -> dict[str, Sheet]:
        values = np.column_stack([self.arrays["weights"], self.arrays["posterior"]])
        return {"posterior": (["weight", *self.parameters], values.tolist())}


@dataclass(frozen=True, kw_only=True, eq=False)
class ForestEstimate(Posteriors):
    """Posteriors by quantile regression forests.

    Each parameter has a forest of its own, so there is no joint posterior: each column of
    `arrays["posterior"]` holds evenly spaced quantiles.
    """

    method: str = "forest"
    trees: int
    rows: int
    #: How near the trees that lack a row come to its values.
    out_of_bag: dict[str, ParameterAccuracy]
