"""Prior distributions. All are truncated to [min, max]."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, suggest
from diyabc.model.scenario import Kind


class Law(StrEnum):
    """The family of a prior distribution."""

    UNIFORM = "uniform"
    LOG_UNIFORM = "log-uniform"
    NORMAL = "normal"
    LOG_NORMAL = "log-normal"
    GAMMA = "gamma"


#: What `Prior.centre` and `Prior.spread` are called under each law that has them.
SHAPE_NAMES = {
    Law.NORMAL: ("mean", "sd"),
    Law.LOG_NORMAL: ("median", "geometric_sd"),
    Law.GAMMA: ("mean", "shape"),
}


@dataclass(frozen=True)
class Prior:
    law: Law
    min: float
    max: float
    centre: float = 0.0
    spread: float = 0.0

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.min, self.max, self.centre, self.spread))):
            raise UserError("every number of a prior must be finite.")
        if self.min > self.max:
            raise UserError(f"min ({self.min:g}) is above max ({self.max:g}). Swap them.")
        if self.is_fixed:
            return
        if self.law in (Law.LOG_UNIFORM, Law.LOG_NORMAL) and self.min <= 0:
            raise UserError(f"a {self.law} prior needs a min above 0.")
        if self.law is Law.NORMAL and self.spread <= 0:
            raise UserError("a normal prior needs an sd above 0.")
        if self.law is Law.LOG_NORMAL and (self.centre <= 0 or self.spread <= 1):
            raise UserError("a log-normal prior needs a median above 0 and a geometric_sd above 1.")
        if self.law is Law.GAMMA and (self.min < 0 or self.centre <= 0 or self.spread <= 0):
            raise UserError("a gamma prior needs a mean and a shape above 0, and no negative min.")
        if self.law in SHAPE_NAMES and self.sigmas_from_range() > 25:
            raise UserError(
                f"this {self.law} prior has practically no weight between min and max. "
                f"Move its {SHAPE_NAMES[self.law][0]} into that range."
            )

    @classmethod
    def fixed(cls, value: float) -> "Prior":
        return cls(Law.UNIFORM, value, value)

    @classmethod
    def of(cls, law: Law, low: float, high: float, centre: float = 0, spread: float = 0) -> "Prior":
        """Make a prior in its one canonical form, so that equal priors compare equal."""
        if low == high:
            return cls.fixed(float(low))
        if law is Law.GAMMA and (centre == 0 or spread == 0):
            return cls.fixed(float(centre))
        shape = (float(centre), float(spread)) if law in SHAPE_NAMES else ()
        return cls(law, float(low), float(high), *shape)

    @property
    def is_fixed(self) -> bool:
        return self.min == self.max

    def sigmas_from_range(self) -> float:
        """Return how far the nearer bound lies in a tail, on the scale of a standard normal."""
        nearest = min(max(self.centre, self.min), self.max)
        if self.law is Law.NORMAL:
            return abs(nearest - self.centre) / self.spread
        ratio = nearest / self.centre
        if self.law is Law.LOG_NORMAL:
            return abs(math.log(ratio)) / math.log(self.spread)
        return math.sqrt(2 * self.spread * max(ratio - 1 - math.log(ratio), 0))

    def quantile(self, probability: Floats) -> Floats:
        """Return the quantiles of the truncated prior: its inverse distribution function."""
        if self.law is Law.UNIFORM:
            return self.min + probability * (self.max - self.min)
        if self.law is Law.LOG_UNIFORM:
            return np.exp(math.log(self.min) + probability * math.log(self.max / self.min))
        return np.clip(self._tail_safe_quantile(probability), self.min, self.max)

    def _tail_safe_quantile(self, probability: Floats) -> Floats:
        from scipy import special  # slow to import, and most projects have flat priors

        def between(low: float, high: float) -> Floats:
            return low + probability * (high - low)

        bounds = np.array([self.min, self.max])
        upper_tail = self.min > self.centre  # where a distribution function rounds to 1
        values: Floats
        if self.law is Law.GAMMA:
            shape, scale = self.spread, self.centre / self.spread
            forward = special.gammaincc if upper_tail else special.gammainc
            inverse = special.gammainccinv if upper_tail else special.gammaincinv
            values = scale * inverse(shape, between(*forward(shape, bounds / scale)))
            return values
        mean, sd = self.centre, self.spread
        if self.law is Law.LOG_NORMAL:
            bounds, mean, sd = np.log(bounds), math.log(mean), math.log(sd)
        sd = -sd if upper_tail else sd
        values = mean + sd * special.ndtri(between(*special.ndtr((bounds - mean) / sd)))
        return np.exp(values) if self.law is Law.LOG_NORMAL else values

    def as_value(self) -> float | dict[str, Any]:
        """Return the prior as the project file writes it: a number if fixed, or else a table."""
        if self.is_fixed:
            return self.min
        shape = zip(SHAPE_NAMES.get(self.law, ()), (self.centre, self.spread), strict=False)
        return {"law": self.law.value, "min": self.min, "max": self.max, **dict(shape)}

    def __str__(self) -> str:
        if self.is_fixed:
            return f"fixed at {self.min:g}"
        shape = zip(SHAPE_NAMES.get(self.law, ()), (self.centre, self.spread), strict=False)
        details = "".join(f", {name} {value:g}" for name, value in shape)
        return f"{self.law} {self.min:g} to {self.max:g}{details}"


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    prior: Prior

    @property
    def bounds(self) -> tuple[float, float]:
        """The smallest and the largest value that a draw can have."""
        low, high = self.rounded(np.array([self.prior.min, self.prior.max]))
        return float(low), float(high)

    def rounded(self, values: Floats) -> Floats:
        return np.floor(values + 0.5) if self.kind.is_whole else values


#: Beyond this, sums of sizes or times would no longer be exact.
_LARGEST = 1e12


def parse_prior(text: str) -> Prior:
    """Read a number, or a law with min, max and its own arguments, as in 'normal(1, 99, 50, 9)'."""
    name, bracket, rest = text.strip().removesuffix(")").partition("(")
    try:
        numbers = [float(word) for word in (rest.split(",") if bracket else [name])]
    except ValueError:
        raise UserError("write a number, or a law as in uniform(10, 1000).") from None
    if not bracket:
        return Prior.fixed(numbers[0])
    if (name := name.strip().lower()) not in list(Law):
        raise UserError(f"'{name}' is no law. {suggest(name, Law)}")
    names = ("min", "max", *SHAPE_NAMES.get(Law(name), ()))
    if len(numbers) != len(names):
        raise UserError(f"write it as {name}({', '.join(names)}).")
    return Prior.of(Law(name), *numbers)


def check_range(prior: Prior, kind: Kind) -> None:
    """Refuse a prior whose range is impossible for this kind of parameter."""
    if kind is Kind.ADMIXTURE and not 0 <= prior.min <= prior.max <= 1:
        raise UserError("an admixture rate lies between 0 and 1. Change min or max.")
    if kind is Kind.MIGRATION and not 0 <= prior.min <= prior.max <= 1:
        raise UserError("a migration rate is a share, between 0 and 1. Change min or max.")
    if kind is Kind.INBREEDING and not 0 <= prior.min <= prior.max <= 1:
        raise UserError("it is a chance, and must lie between 0 and 1.")
    if max(-prior.min, prior.max) > _LARGEST:
        raise UserError(f"a {kind} cannot go beyond {_LARGEST:g}. Change min or max.")
