"""The maximum-likelihood admixture proportion of Choisy et al. (2004)."""

import math

from diyabc.arrays import Floats
from diyabc.jit import kernel


@kernel
def admixture_proportion(copies: Floats, base: Floats, gain: Floats) -> float:
    """Return the admixture proportion λ that maximises Σ copies · log(base + λ · gain).

    It is rounded to 0.001, and is 0.5 if there is no term.
    """
    if len(copies) == 0:
        return 0.5
    # The likelihood is concave: Newton's method, falling back on bisection of [low, high].
    low, high, share = 0.0, 1.0, 0.5
    while high - low > 1e-4:
        slope = curvature = 0.0
        for term in range(len(copies)):
            ratio = gain[term] / (base[term] + share * gain[term])
            slope += copies[term] * ratio
            curvature += copies[term] * ratio * ratio
        low, high = (share, high) if slope > 0 else (low, share)
        step = slope / curvature
        share += step
        if abs(step) < 1e-6:
            break
        if not low < share < high:
            # Many maxima lie on an end, so an open side is approached in long strides.
            share = high / 16 if low == 0 else 1 - (1 - low) / 16 if high == 1 else (low + high) / 2
    return math.floor(1000 * share + 0.5) / 1000
