"""The scales on which parameters are regressed."""

import math
from enum import StrEnum

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, suggest
from diyabc.inference.quantities import Quantity
from diyabc.model.expressions import Interval
from diyabc.model.project import Project
from diyabc.model.scenario import Kind


class Transform(StrEnum):
    NONE = "none"
    LOG = "log"
    LOGIT = "logit"
    LOG_TANGENT = "log-tangent"
    #: The log where a quantity is positive, with results held to its range; elsewhere the logit.
    BOUNDED_LOG = "bounded-log"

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


def usual_transform(project: Project) -> Transform:
    """The log density of SNPs is linear in the log of sizes, and a logit would bend that line."""
    return Transform.BOUNDED_LOG if project.snps and project.snps.sites else Transform.LOGIT


class Scale:
    """One quantity's transform."""

    def __init__(self, transform: Transform, quantity: Quantity) -> None:
        low, high = quantity.bounds
        is_held = transform is Transform.BOUNDED_LOG
        if is_held:
            is_share = quantity.kind in (Kind.ADMIXTURE, Kind.INBREEDING)
            transform = Transform.LOG if low > 0 and not is_share else Transform.LOGIT
        if transform.is_bounded and not math.isfinite(high - low):
            transform = Transform.LOG if low > 0 else Transform.NONE
        self._transform, self._name = transform, quantity.name
        self._low, self._high = _widened(quantity)
        #: What adjusted values are held to.
        self.limits = quantity.bounds if transform.is_bounded or is_held else (-math.inf, math.inf)

    def forward(self, values: Floats) -> Floats:
        if self._transform is Transform.NONE:
            return values
        odds = values
        if self._transform.is_bounded:
            share = np.clip((values - self._low) / (self._high - self._low), 1e-12, 1 - 1e-12)
            is_logit = self._transform is Transform.LOGIT
            odds = share / (1 - share) if is_logit else np.tan(np.pi / 2 * share)
        elif (least := values.min()) <= 0:
            raise UserError(
                f"{self._name} can be {least:g}, which has no logarithm. Use the logit."
            )
        images: Floats = np.log(odds)
        return images

    def back(self, images: Floats) -> Floats:
        if self._transform is Transform.NONE:
            return images
        odds: Floats = np.exp(np.clip(images, -200, 200))
        if self._transform is Transform.LOG:
            return odds
        is_logit = self._transform is Transform.LOGIT
        share = odds / (1 + odds) if is_logit else np.arctan(odds) * 2 / np.pi
        values: Floats = self._low + share * (self._high - self._low)
        return values


def _widened(quantity: Quantity) -> Interval:
    """Widen a quantity's range a little, as DIYABC does, so that its ends transform finitely."""
    low, high = quantity.bounds
    if quantity.kind in (Kind.ADMIXTURE, Kind.INBREEDING):
        return low - 0.0005, high + 0.0005
    if quantity.kind and quantity.kind.is_whole:
        return low - 0.5, high + 0.5
    at_zero = 0.0005 * (high - low)
    return low - (0.05 * abs(low) or at_zero), high + (0.05 * abs(high) or at_zero)
