"""The result of `sensitivity`."""

from dataclasses import dataclass
from typing import ClassVar

from diyabc.results.result import Result, Sheet


@dataclass(frozen=True)
class QuantityUnderPrior:
    """One quantity's posterior median and 90% interval under one prior."""

    median: float
    q050: float
    q950: float
    #: The Monte Carlo error of the median.
    error: float
    #: How far the median is from the baseline's, as a share of the baseline's 90% interval.
    shift: float
    #: The Monte Carlo error of `shift`.
    shift_error: float
    #: Whether the shift is large, beyond its noise, and seen too on reweighting the posterior.
    moved: bool


@dataclass(frozen=True)
class ChoiceUnderPrior:
    """The scenario's logistic probability under one prior."""

    probability: float
    #: Its 95% interval, which shows only the noise of simulation.
    interval: tuple[float, float]
    #: The likeliest scenario.
    best: str
    #: Whether `best` leads the baseline's likeliest scenario by more than noise.
    changed: bool
    #: Whether the probability is far from the baseline's, and by more than noise.
    moved: bool


@dataclass(frozen=True)
class UnderPrior:
    """The answers under one prior. There are none if it is `excluded`, or if rows are too few."""

    name: str
    #: What becomes of each parameter's prior that is changed.
    changes: dict[str, str]
    #: The share of the baseline posterior that lies within its ranges.
    posterior_share: float
    #: Whether it leaves out the values that the data point to.
    excluded: bool
    #: Whether the posteriors or the probability are missing for want of rows.
    too_few_rows: bool
    #: The effective number of rows behind `parameters`, and behind `choice`.
    effective_rows: float
    choice_effective_rows: float | None
    parameters: dict[str, QuantityUnderPrior]
    choice: ChoiceUnderPrior | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensitivity(Result):
    """A scenario's probability and posteriors under the project's priors and under others."""

    kind: ClassVar[str] = "sensitivity"
    scenario: str
    baseline: UnderPrior
    priors: list[UnderPrior]
    #: The quantities whose median moves, under some other prior, by more than `threshold`.
    sensitive: list[str]
    #: A share of the width of the baseline's 90% interval.
    threshold: float
    #: The least and greatest probability, the baseline's included. None if there is only one
    #: scenario, or if no other prior gave a probability.
    probability_range: tuple[float, float] | None
    #: Whether another scenario comes first under some other prior, by more than noise.
    choice_changes: bool
    #: How many other priors were tried; how many of those lack some answer for want of rows; and
    #: how many leave out what the data point to. None is counted as both.
    tried: int
    too_few_rows: int
    excluded: int
    #: The nearest rows that were reweighted, for the posteriors and for the probability.
    kept: int
    choice_kept: int | None
    #: What each quantity is, in words.
    labels: dict[str, str]

    def sheets(self) -> dict[str, Sheet]:
        columns = ["median", "q050", "q950", "error", "shift", "shift_error", "moved"]
        rows = [
            [prior.name, name, *(getattr(each, column) for column in columns)]
            for prior in (self.baseline, *self.priors)
            for name, each in prior.parameters.items()
        ]
        return {"sensitivity": (["prior", "parameter", *columns], rows)}
