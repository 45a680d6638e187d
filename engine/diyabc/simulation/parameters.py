"""Draws parameters from their priors, under their conditions."""

import math
import sys

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, stopped
from diyabc.simulation.layout import LawCode, Priors, Sums
from diyabc.simulation.rng import gamma, normal, uniform

# Checking refuses conditions met less than about once in four million draws, far short of this.
_MOST_TRIES = 500_000_000
_TRIES_BEFORE_TAIL = 8
# A density this far below its peak, on the log scale, is beyond the reach of a 53-bit uniform.
_NEGLIGIBLE = 40.0
_LARGEST = sys.float_info.max


@kernel
def evaluate(sums: Sums, index: int, values: Floats) -> float:
    """Return the value of sum number `index`, such as t1-db, for these parameter values."""
    total = float(sums.constant[index])
    for term in range(sums.first_term[index], sums.first_term[index + 1]):
        total += sums.coefficient[term] * values[sums.parameter[term]]
    return total


@kernel
def draw_parameters(rng: Ints, priors: Priors, sums: Sums, values: Floats, stop: Ints) -> bool:
    """Draw one value of each parameter into `values`, under the conditions.

    Returns False if the conditions could not be met, or `stop` was set.
    """
    for block in range(len(priors.first_of_block) - 1):
        first, end = priors.first_of_block[block], priors.first_of_block[block + 1]
        position, tries = first, 0
        while position < end:
            parameter = priors.order[position]
            value = _draw(rng, priors.law[parameter], priors.arguments[parameter])
            values[parameter] = math.floor(value + 0.5) if priors.whole[parameter] else value
            if _conditions_hold(priors, sums, position, values):
                position += 1
            else:
                position, tries = first, tries + 1
                if tries == _MOST_TRIES or stopped(stop):
                    return False
    return True


@inline_kernel
def _conditions_hold(priors: Priors, sums: Sums, position: int, values: Floats) -> bool:
    for index in range(priors.first_condition[position], priors.first_condition[position + 1]):
        larger = evaluate(sums, priors.conditions[index, 0], values)
        smaller = evaluate(sums, priors.conditions[index, 1], values)
        if larger < smaller or (larger == smaller and priors.conditions[index, 2]):
            return False
    return True


@kernel
def _draw(rng: Ints, law: int, arguments: Floats) -> float:
    low, high = float(arguments[0]), float(arguments[1])
    centre, spread = arguments[2], arguments[3]
    if low == high:
        return low
    if law == LawCode.UNIFORM:
        return low + uniform(rng) * (high - low)
    if law == LawCode.LOG_UNIFORM:
        return low * math.exp(uniform(rng) * math.log(high / low))
    if law == LawCode.GAMMA:
        return truncated_gamma(rng, centre, spread, low, high)
    if law == LawCode.NORMAL:
        return _truncated_normal(rng, centre, spread, low, high)
    log_low, log_high = math.log(low), math.log(high)
    return math.exp(_truncated_normal(rng, math.log(centre), math.log(spread), log_low, log_high))


@kernel
def _truncated_normal(rng: Ints, mean: float, sd: float, low: float, high: float) -> float:
    for _ in range(_TRIES_BEFORE_TAIL):
        value = mean + sd * normal(rng)
        if low <= value <= high:
            return value
    return mean + sd * _log_concave(rng, 0.0, (low - mean) / sd, (high - mean) / sd)


@kernel
def truncated_gamma(rng: Ints, mean: float, shape: float, low: float, high: float) -> float:
    """Draw from a gamma truncated to [low, high], which has this mean before truncation.

    Shape 0 gives the mean, and mean 0 gives 0.
    """
    if shape == 0 or mean == 0:
        return mean
    if low == high:
        return low
    for _ in range(_TRIES_BEFORE_TAIL):
        value = mean / shape * gamma(rng, shape)
        if low <= value <= high:
            return value
    log_low, log_high = math.log(max(low / mean, 1e-300)), math.log(high / mean)
    return min(max(mean * math.exp(_log_concave(rng, shape, log_low, log_high)), low), high)


@inline_kernel
def _log_drop(shape: float, peak: float, x: float) -> float:
    """Return how far the log density at `peak + x` lies below that at `peak`."""
    if shape == 0:
        return x * (peak + x / 2)
    return shape * (math.exp(peak) * math.expm1(x) - x)


@kernel
def _log_concave(rng: Ints, shape: float, low: float, high: float) -> float:
    """Draw within [low, high] a standard normal (shape 0), or the log of a gamma of mean 1.

    For a range that plain redrawing seldom hits. Both densities peak at 0 and are log-concave, so
    rejection from a box around all that is not negligible accepts about 1 in 80 at worst.
    """
    peak = min(max(0.0, low), high)
    # An edge that has overflowed would be halved for ever.
    left, right = max(low - peak, -_LARGEST), min(high - peak, _LARGEST)
    while _log_drop(shape, peak, left / 2) > _NEGLIGIBLE:
        left /= 2
    while _log_drop(shape, peak, right / 2) > _NEGLIGIBLE:
        right /= 2
    while True:
        x = left + uniform(rng) * (right - left)
        if not uniform(rng) > math.exp(-_log_drop(shape, peak, x)):
            return peak + x
