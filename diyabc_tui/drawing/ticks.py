"""Round numbers for an axis."""

import math


def ticks(low: float, high: float, most: int, log: bool = False) -> list[float]:
    """Choose at most `most` round values between `low` and `high`, and at least two."""
    if not high > low:
        return [low]
    if log:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for leads in ((1, 2, 5), (1, 3), (1,)):
            found = [v for p in powers for lead in leads if low <= (v := lead * 10.0**p) <= high]
            if len(found) <= most:
                break
        found = found[:: math.ceil(len(found) / most) or 1]
    else:
        unit = 10.0 ** math.floor(math.log10((high - low) / most))
        for step in (unit, 2 * unit, 2.5 * unit, 5 * unit, 10 * unit, 20 * unit):
            first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
            found = [index * step for index in range(first, last + 1)]
            if len(found) <= most:
                break
    return found if len(found) > 1 else [low, high]


def tick_label(value: float) -> str:
    """Write a number briefly, since axes are narrow: 2k, 1.5M, 2e-4."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1e9:
            return f"{value / size:.4g}{suffix}"
    if 0 < abs(value) < 1e-3:
        mantissa, exponent = f"{value:.2e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:.4g}"
