"""The results of `compare`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from diyabc.findings import Code
from diyabc.inference.decision import Support
from diyabc.results.result import Result


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice(Result, ABC):
    """The scenarios' posterior probabilities, in the form that all methods share."""

    kind: ClassVar[str] = "compare"
    method: str
    #: For each scenario, the p-value of the test of fit.
    fit: dict[str, float] = field(default_factory=dict)
    #: For each of `support`, the standard error of its probability.
    monte_carlo_error: dict[str, float] = field(default_factory=dict)

    @property
    @abstractmethod
    def support(self) -> list[Support]:
        """The probability of each scenario, or of each group of them."""

    @property
    def best(self) -> Any:
        """The one of `scenarios` that is chosen. It has a `name`."""
        return max(self.support, key=lambda each: each.probability)

    def members_of(self, name: str) -> list[str]:
        """Name the scenarios that one of `support` stands for."""
        return [name]


@dataclass(frozen=True, kw_only=True, eq=False)
class PlainChoice(Choice):
    """The probabilities, from a method that has nothing more to show."""

    scenarios: list[Support]

    @property
    def support(self) -> list[Support]:
        return self.scenarios


@dataclass(frozen=True)
class ScenarioProbability:
    """Posterior probabilities with their 95% intervals, which reflect simulation noise only."""

    name: str
    prior: float
    direct: float
    direct_interval: tuple[float, float]
    logistic: float
    logistic_interval: tuple[float, float]

    def trusted_interval(self, misfits: bool) -> tuple[float, float]:
        """Give the logistic interval, stretched over the direct one where the data do not fit.

        The regression is then read where there is no row, which its own interval ignores.
        """
        ends = (*self.logistic_interval, *(self.direct_interval if misfits else ()))
        return min(ends), max(ends)


@dataclass(frozen=True)
class Curve:
    """How the probabilities depend on the number of rows kept."""

    kept: list[int]
    #: For each scenario's name, its probability at each number kept.
    probabilities: dict[str, list[float]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(Choice):
    """The direct and the logistic probabilities, from the rows nearest to the data."""

    method: str = "classical"
    scenarios: list[ScenarioProbability]
    direct_kept: int
    logistic_kept: int
    direct_curve: Curve
    logistic_curve: Curve

    @property
    def best(self) -> ScenarioProbability:
        """The scenario with the highest logistic probability."""
        return max(self.scenarios, key=lambda scenario: scenario.logistic)

    @property
    def support(self) -> list[Support]:
        misfits = self.has(Code.MISFIT)
        return [
            Support(s.name, s.prior, s.logistic, s.trusted_interval(misfits)[0])
            for s in self.scenarios
        ]


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupedChoice(Choice, ABC):
    """A choice in which each of `scenarios` may stand for several, its `members`."""

    @property
    def support(self) -> list[Support]:
        errors = self.monte_carlo_error
        return [
            Support(
                s.name, s.prior, s.probability, max(s.probability - 2 * errors.get(s.name, 0), 0)
            )
            for s in self._each
        ]

    def members_of(self, name: str) -> list[str]:
        return list(next(each.members for each in self._each if each.name == name))

    @property
    @abstractmethod
    def _each(self) -> Sequence["ScenarioVotes | NetworkSupport"]:
        """Its `scenarios`."""


@dataclass(frozen=True)
class ScenarioVotes:
    """A forest's votes for one scenario, or for a named group of them."""

    name: str
    members: list[str]
    prior: float
    #: The trees that choose it.
    votes: int
    #: Its posterior probability, calibrated on the out-of-bag votes.
    probability: float


@dataclass(frozen=True, kw_only=True, eq=False)
class ForestComparison(GroupedChoice):
    """A forest's votes, and the probabilities that they are worth.

    `arrays` holds the first discriminant axes of the `observed` data, and of some rows of each of
    `scenarios`, as `cloud_1`, `cloud_2`…
    """

    method: str = "forest"
    scenarios: list[ScenarioVotes]
    #: The one with most votes, and the probability of that choice by a second forest.
    chosen: str
    chosen_probability: float
    trees: int
    rows: int
    #: Out of bag: the error, and rows by true scenario (rows) and chosen scenario (columns).
    error: float
    confusion: list[list[int]]
    #: Numbers of trees, each with the error then.
    error_curve: list[tuple[int, float]]
    #: The most informative statistics and axes, each with its share of the fall in impurity.
    importance: dict[str, float]

    @property
    def _each(self) -> list[ScenarioVotes]:
        return self.scenarios

    @property
    def best(self) -> ScenarioVotes:
        return next(scenario for scenario in self.scenarios if scenario.name == self.chosen)


@dataclass(frozen=True)
class NetworkSupport:
    """The networks' probability of one scenario, or of a named group of them."""

    name: str
    members: list[str]
    prior: float
    probability: float
    #: What each network alone gives it.
    networks: list[float]
    #: The networks that choose it.
    votes: int | None = None
    #: The classical method's figures, if the method was left to 'auto' and there are no groups.
    direct: float | None = None
    direct_interval: tuple[float, float] | None = None
    logistic: float | None = None
    logistic_interval: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class NetworkComparison(GroupedChoice):
    """The calibrated probabilities of a few networks together."""

    method: str = "network"
    scenarios: list[NetworkSupport]
    #: The likeliest, and its probability.
    chosen: str
    chosen_probability: float | None = None
    rows: int
    #: On rows held out: the error, and rows by true scenario (rows) and chosen one (columns).
    error: float
    confusion: list[list[int]]
    #: The most informative statistics, each with the share of the probabilities' variance that it
    #: explains alone.
    importance: dict[str, float]

    @property
    def _each(self) -> list[NetworkSupport]:
        return self.scenarios
