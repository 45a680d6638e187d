"""The length of a generation, which turns dates into years. No simulated row depends on it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GenerationTime:
    """Years in a generation: any value from `min` to `max` is as likely, and they may be equal."""

    min: float
    max: float

    @property
    def mean(self) -> float:
        return (self.min + self.max) / 2

    def __str__(self) -> str:
        if self.min < self.max:
            return f"{self.min:g} to {self.max:g} years"
        return f"{self.min:g} year" + "s" * (self.min != 1)
