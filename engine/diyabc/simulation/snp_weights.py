"""Chooses the genealogies that carry SNPs, each in proportion to its weight.

A genealogy gets weight / spacing SNPs, rounded up or down at random. The spacing is well above
the weight of a typical carrier, so that hardly any gets two.
"""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, signed
from diyabc.simulation.layout import MOST_ON_A_TREE
from diyabc.simulation.rng import uniform

#: The spacing, in mean weights of the genealogies that carry SNPs.
_SPACING = 2.0


@kernel
def tag_rate(lengths: Floats, per_tag: float) -> float:
    """Return the mutations in a unit of length with which variable tags have `per_tag` SNPs."""
    total = 0.0
    for length in lengths:
        total += length
    rate = per_tag * len(lengths) / total
    for _ in range(12):  # Newton's method, which nears the root from above
        variable = slope = 0.0
        for length in lengths:
            variable -= math.expm1(-rate * length)
            slope += length * math.exp(-rate * length)
        rate -= (rate * total - per_tag * variable) / (total - per_tag * slope)
    return rate


@kernel
def weigh(lengths: Floats, rate: float, weights: Floats) -> tuple[float, float, float]:
    """Fill `weights`, and return their sum, the sum of their squares and the largest.

    With a `rate` of 0 they are the lengths. Otherwise they are the chances of any mutation, which
    at an infinite rate are all 1, as in Hudson's method.
    """
    total = squares = heaviest = 0.0
    for index in range(len(lengths)):
        weight = lengths[index]
        if rate > 0:
            weight = 1.0 if rate == math.inf else -math.expm1(-rate * weight)
        weights[index] = weight
        total, squares, heaviest = total + weight, squares + weight * weight, max(heaviest, weight)
    return total, squares, heaviest


@inline_kernel
def spacing_for(total: float, squares: float, heaviest: float, rate: float) -> float:
    """Return the spacing that suits the weights seen so far."""
    spacing = max(_SPACING * squares / total, 2 * heaviest / MOST_ON_A_TREE)
    return min(spacing, 1.0) if rate > 0 else spacing


@kernel
def pick_carriers(rng: Ints, weights: Floats, spacing: float, picks: Ints) -> int:
    """List a genealogy in `picks` for each SNP that it gets, and return their number."""
    count, per_weight = 0, 1 / spacing
    for index in range(len(weights)):
        snps = min(signed(weights[index] * per_weight + uniform(rng)), MOST_ON_A_TREE)
        for copy in range(MOST_ON_A_TREE):  # all are written, which spares the processor a guess
            picks[count + copy] = index
        count += snps
    return count
