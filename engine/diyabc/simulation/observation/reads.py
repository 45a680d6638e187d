"""A pool is seen through its reads, each of which copies one of its genes at random."""

import math

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, kernel
from diyabc.simulation.rng import uniform

#: From this mean on, a search from the mode is quicker than one from 0.
_LARGE_MEAN = 30


@inline_kernel
def among_reads(rng: Ints, mutants: int, genes: int, coverage: int) -> int:
    """Count the mutant reads among `coverage` reads of a pool of so many genes."""
    rarer, reads = min(mutants, genes - mutants), 0
    if rarer > 0:
        reads = binomial(rng, coverage, rarer / genes)
    return reads if rarer == mutants else coverage - reads


@kernel
def binomial(rng: Ints, trials: int, chance: float) -> int:
    """Draw from the binomial distribution by inversion, for a chance above 0 and up to a half."""
    if trials * chance >= _LARGE_MEAN:
        return _from_mode(rng, trials, chance)
    odds, mass = chance / (1 - chance), math.exp(trials * math.log(1 - chance))
    count, left = 0, uniform(rng)
    while left >= mass > 0 and count < trials:
        left -= mass
        mass *= odds * (trials - count) / (count + 1)
        count += 1
    return count


@kernel
def _from_mode(rng: Ints, trials: int, chance: float) -> int:
    """Take the counts in turn from either side of the mode (Kemp 1986), so none underflows."""
    odds, mode = chance / (1 - chance), int((trials + 1) * chance)
    ways = math.lgamma(trials + 1.0) - math.lgamma(mode + 1.0) - math.lgamma(trials - mode + 1.0)
    above = below = math.exp(ways + mode * math.log(odds) + trials * math.log(1 - chance))
    left, step = uniform(rng) - above, 0
    while left >= 0 and above + below > 0:
        # Either mass becomes 0 at its end of the range, and stays so.
        above *= odds * (trials - mode - step) / (mode + step + 1)
        below *= (mode - step) / (odds * (trials - mode + step + 1))
        step += 1
        if left < above:
            return mode + step
        left -= above + below
        if left < 0:
            return mode - step
    return mode
