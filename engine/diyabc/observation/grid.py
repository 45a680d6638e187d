"""Rounds what is measured from the data, so that a small change in them keeps the table."""

import math

_STEPS = (1, 1.5, 2, 3, 5, 7, 10)


def round_down(value: float) -> float:
    """Return the largest of 1, 1.5, 2, 3, 5, 7, 10, 15… that does not exceed the value."""
    power = 10.0 ** math.floor(math.log10(value := max(value, 1)))
    return max(step * power for step in _STEPS if step * power <= value * (1 + 1e-9))


def round_off(value: float) -> float:
    """Return one of the same numbers, about the nearest."""
    return round_down(value * 1.2)
