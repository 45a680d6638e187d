"""The scales on which parameters are regressed."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, suggest
from diyabc.model.priors import Parameter
from diyabc.model.scenario import Kind


class Transform(StrEnum):
    NONE = "none"
    LOG = "log"
    LOGIT = "logit"
    LOG_TANGENT = "log-tangent"

    @classmethod
    def named(cls, name: str) -> "Transform":
        spellings = {each.replace("-", ""): each for each in cls} | {"logtan": cls.LOG_TANGENT}
        if found := spellings.get(name.lower().replace("-", "").replace("_", "")):
            return found
        raise UserError(f"'{name}' is not a transform. {suggest(name, cls)}")

    @property
    def is_bounded(self) -> bool:
        """Whether it keeps adjusted values within the prior's range."""
        return self in (Transform.LOGIT, Transform.LOG_TANGENT)


def widened_bounds(parameter: Parameter) -> tuple[float, float]:
    """A little beyond the prior's range, as in DIYABC, so that its ends have finite images."""
    low, high = parameter.bounds
    if parameter.kind is Kind.MUTATION:
        return 0.95 * low, 1.05 * high
    margin = 0.5 if parameter.kind.is_whole else 0.0005
    return low - margin, high + margin


@dataclass(frozen=True, eq=False)
class Scale:
    """A transform of columns that lie between `low` and `high`."""

    transform: Transform
    low: Floats
    high: Floats

    def forward(self, values: Floats) -> Floats:
        if not self.transform.is_bounded:
            return np.log(values) if self.transform is Transform.LOG else values
        share = np.clip((values - self.low) / (self.high - self.low), 1e-12, 1 - 1e-12)
        odds = (
            share / (1 - share) if self.transform is Transform.LOGIT else np.tan(np.pi / 2 * share)
        )
        images: Floats = np.log(odds)
        return images

    def back(self, images: Floats) -> Floats:
        if self.transform is Transform.NONE:
            return images
        odds: Floats = np.exp(np.clip(images, -200, 200))
        if self.transform is Transform.LOG:
            return odds
        share = (
            odds / (1 + odds) if self.transform is Transform.LOGIT else np.arctan(odds) * 2 / np.pi
        )
        values: Floats = self.low + share * (self.high - self.low)
        return values
