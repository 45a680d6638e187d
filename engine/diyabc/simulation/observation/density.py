"""How many SNPs a base has, given its rate of mutation."""

import math

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel
from diyabc.simulation.rng import normal


@inline_kernel
def density(rng: Ints, rate: float, snps: int, bases: float, tries: int) -> float:
    """Return SNPs a base, where so many `bases` at a rate of 1 would hold these `snps`.

    A real count of that many SNPs has a relative variance of 1 / snps. Part of that is in `bases`
    already, since only some of the `tries` passed the filters, and the rest is added here.
    """
    return rate * snps / bases * math.exp(normal(rng) / math.sqrt(tries))
