"""The other priors that a sensitivity analysis tries, and the weight that each gives a draw."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.expressions import Interval
from diyabc.model.priors import Law, Parameter
from diyabc.model.project import Project
from diyabc.model.scenario import Kind, Scenario

#: Narrowing so many parameters at once leaves a fifth of the rows, and more would leave too few.
_MOST_AT_ONCE = 4
_PARTS = {"lower 2/3": (0, 2 / 3), "upper 2/3": (1 / 3, 1)}
#: The share of the rows that narrowing every parameter to its middle should leave.
_LEFT_BY_MIDDLE = 0.25
_OPPOSITE = {Law.UNIFORM: Law.LOG_UNIFORM, Law.LOG_UNIFORM: Law.UNIFORM}
_NOUNS = {
    Kind.SIZE: "sizes",
    Kind.TIME: "times",
    Kind.ADMIXTURE: "admixture",
    Kind.MIGRATION: "migration",
    Kind.MUTATION: "mutation rate",
    Kind.INBREEDING: "inbreeding",
}
#: Mutation parameters other than the rate.
_MODEL = "mutation model"


@dataclass(frozen=True)
class OtherPrior:
    """The project's priors, with some of them narrowed or reshaped. Conditions still hold."""

    name: str
    #: The range to which each narrowed parameter is kept, ends included.
    ranges: dict[str, Interval] = field(default_factory=dict)
    #: The parameters that go from uniform to log-uniform, or back.
    reshaped: tuple[Parameter, ...] = ()
    #: Whether they go only to the geometric mean of the two densities.
    halfway: bool = False

    def weights(self, values: Mapping[str, Floats], draws: int) -> Floats:
        """Give each draw's density under this prior over that under the project's, up to a factor.

        Parameters that `values` lacks belong to other scenarios, and do not count.
        """
        weights = np.ones(draws)
        for name, (low, high) in self.ranges.items():
            if name in values:
                weights *= (low <= values[name]) & (values[name] <= high)
        for parameter in self.reshaped:
            if parameter.name in values:
                ratio = _density_ratio(parameter, values[parameter.name])
                weights *= np.sqrt(ratio) if self.halfway else ratio
        return weights

    def milder(self) -> "OtherPrior | None":
        """Return the prior halfway to this one, which more rows carry, if this is a reshaping."""
        if not self.reshaped or self.halfway:
            return None
        return replace(self, name=self.name.replace(": ", ": half "), halfway=True)

    @property
    def changes(self) -> dict[str, str]:
        """What becomes of each prior that is changed, in words."""
        return {name: f"{low:g} to {high:g}" for name, (low, high) in self.ranges.items()} | {
            p.name: "halfway to " * self.halfway + _OPPOSITE[p.prior.law] for p in self.reshaped
        }


def other_priors(project: Project, scenario: Scenario) -> list[OtherPrior]:
    """List the priors to try. Each changes a parameter in every scenario that has it."""
    scenarios = (scenario, *project.scenarios)
    free = list({p.name: p for s in scenarios for p in project.free_parameters(s)}.values())
    rates = {group.parameters[0].name for group in project.groups if group.parameters}
    by_noun: dict[str, list[Parameter]] = {noun: [] for noun in (*_NOUNS.values(), _MODEL)}
    for p in free:
        is_model = p.kind is Kind.MUTATION and p.name not in rates
        by_noun[_MODEL if is_model else _NOUNS[p.kind]].append(p)
    found: list[OtherPrior] = []
    for noun, alike in by_noun.items():
        sets = math.ceil(len(alike) / _MOST_AT_ONCE)
        for index in range(sets):
            some = alike[index * len(alike) // sets : (index + 1) * len(alike) // sets]
            name = f"{noun} {index + 1}" if sets > 1 else noun
            found += [_narrowed(f"{name}: {part}", some, *ends) for part, ends in _PARTS.items()]
            if noun not in (_NOUNS[Kind.ADMIXTURE], _NOUNS[Kind.INBREEDING], _MODEL):
                found += _reshapings(name, some)
    most = max(1, *(len(project.free_parameters(s)) for s in scenarios))
    middle = min(max(round(20 * _LEFT_BY_MIDDLE ** (1 / most)) / 20, 0.5), 0.95)
    found.append(_narrowed(f"all: middle {middle:.0%}", free, (1 - middle) / 2, (1 + middle) / 2))
    return [each for each in found if each.changes]


def _reshapings(noun: str, parameters: Sequence[Parameter]) -> Iterator[OtherPrior]:
    for law, opposite in _OPPOSITE.items():
        some = tuple(p for p in parameters if p.prior.law is law and _can_be_reshaped(p))
        yield OtherPrior(f"{noun}: {opposite}", reshaped=some)


def _narrowed(name: str, parameters: Sequence[Parameter], start: float, stop: float) -> OtherPrior:
    """Keep each parameter between two quantiles of its own prior."""
    ranges = {}
    for parameter in parameters:
        inner = parameter.rounded(parameter.prior.quantile(np.array([start, stop]))).tolist()
        low = inner[0] if start > 0 else parameter.bounds[0]
        high = inner[1] if stop < 1 else parameter.bounds[1]
        if low < high and (low, high) != parameter.bounds:
            ranges[parameter.name] = (low, high)
    return OtherPrior(name, ranges)


def _can_be_reshaped(parameter: Parameter) -> bool:
    """Say whether its range has a logarithm. A whole number from 0 then starts at 1."""
    prior, kind = parameter.prior, parameter.kind
    return prior.min > 0 or (kind.is_whole and prior.max > 2)


def _density_ratio(parameter: Parameter, values: Floats) -> Floats:
    """Give the opposite law's density over that of the parameter's own, up to a factor."""
    prior = parameter.prior
    if parameter.kind.is_whole:
        # A whole number stands for all the draws that are rounded to it.
        least = prior.min if prior.min > 0 else 1
        low, high = (np.clip(values + half, least, prior.max) for half in (-0.5, 0.5))
        flat = np.minimum(values + 0.5, prior.max) - np.maximum(values - 0.5, prior.min)
        logarithmic = np.log(high / low)
    else:
        flat, logarithmic = np.ones(len(values)), 1 / values
    new, old = (logarithmic, flat) if prior.law is Law.UNIFORM else (flat, logarithmic)
    ratio: Floats = np.divide(new, old, out=np.zeros(len(values)), where=old > 0)
    return ratio
