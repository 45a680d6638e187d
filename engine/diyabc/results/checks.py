"""The results of `prior-check` and `model-check`."""

from dataclasses import dataclass, field
from typing import ClassVar

from diyabc.results.result import Result


@dataclass(frozen=True)
class Tail:
    """Where one observed statistic lies among its simulated values."""

    observed: float
    #: For each scenario, the share of simulated values below the observed; ties count half.
    below: dict[str, float]
    #: Whether the analysis itself uses this statistic.
    used: bool = True


@dataclass(frozen=True)
class SpectrumClass:
    """One class of a frequency spectrum: its share of the SNPs, observed and simulated."""

    column: str
    samples: list[str]
    #: For one sample, the counts of the rarer allele that the class holds.
    counts: list[int]
    #: For a pair, whether its rarer allele is absent (0), rare (1) or common (2) in each.
    joint: list[int]
    observed: float
    #: The mean, and the central 95%, of the data sets simulated from the posterior.
    fitted: float
    low: float
    high: float
    #: The observed less the fitted, in their standard deviations; None if they do not vary.
    residual: float | None

    @property
    def is_outside(self) -> bool:
        return not self.low <= self.observed <= self.high


@dataclass(frozen=True, kw_only=True, eq=False)
class Check(Result):
    """Where the observed statistics lie among simulated ones, singly and all together.

    `arrays` holds the first two principal components of the `observed` data, and of some simulated
    data sets of each of `clouds`, as `cloud_1`, `cloud_2`…
    """

    statistics: dict[str, Tail]
    #: For each scenario, the p-value of all statistics together.
    overall: dict[str, float]
    clouds: list[str]
    #: The share of the variance on each component.
    explained: list[float]


@dataclass(frozen=True, kw_only=True, eq=False)
class PriorCheck(Check):
    kind: ClassVar[str] = "prior-check"


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelCheck(Check):
    kind: ClassVar[str] = "model-check"

    scenario: str
    tests: int
    #: Empty without SNPs.
    spectrum: list[SpectrumClass] = field(default_factory=list)
