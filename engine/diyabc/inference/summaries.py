"""Summaries of a weighted sample."""

from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats

_GRID = 1024
#: A 95% normal interval reaches so many standard errors each way.
Z_95 = 1.959964


@dataclass(frozen=True)
class Summary:
    mean: float
    median: float
    mode: float
    sd: float
    q025: float
    q050: float
    q250: float
    q750: float
    q950: float
    q975: float


def quantiles(values: Floats, weights: Floats, probabilities: Floats | list[float]) -> Floats:
    """Return weighted quantiles: the least values with these shares of weight at or below them."""
    order = np.argsort(values)
    reached = np.cumsum(weights[order])
    levels = np.multiply(probabilities, reached[-1] * (1 - 1e-12))
    found: Floats = values[order[np.searchsorted(reached, levels)]]
    return found


def summarise_sample(
    values: Floats, weights: Floats, bounds: tuple[float, float] = (-np.inf, np.inf)
) -> Summary:
    """Compute the mean, mode, standard deviation and quantiles of a weighted sample.

    Values beyond `bounds` count as lying on them.
    """
    weights = weights / weights.sum()
    inside = np.clip(values, *bounds)
    levels = [0.001, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 0.999]
    least, q025, q050, q250, median, q750, q950, q975, most = quantiles(inside, weights, levels)
    mean = weights @ inside
    sd = np.sqrt(weights @ (inside - mean) ** 2)
    # Silverman's bandwidth, for the effective number of values.
    bandwidth = 0.9 * (min(sd, (q750 - q250) / 1.34) or sd) * (weights @ weights) ** 0.2
    reach = (max(least - 3 * bandwidth, bounds[0]), min(most + 3 * bandwidth, bounds[1]))
    # A long tail must not make the grid coarser than the bandwidth.
    reach = (max(reach[0], median - 200 * bandwidth), min(reach[1], median + 200 * bandwidth))
    mode = _mode(values, weights, bandwidth, reach) if bandwidth > 1e-9 * abs(median) else median
    return Summary(*map(float, (mean, median, mode, sd, q025, q050, q250, q750, q950, q975)))


def _mode(values: Floats, weights: Floats, bandwidth: float, reach: tuple[float, float]) -> float:
    """Find the peak of a Gaussian kernel density, mirrored at the ends so it can lie on one."""
    counts, edges = np.histogram(values, _GRID, reach, weights=weights)
    width = bandwidth / (edges[1] - edges[0])
    half = int(min(4 * width + 1, _GRID))
    kernel = np.exp(-0.5 * (np.arange(-half, half + 1) / width) ** 2)
    peak = np.convolve(np.pad(counts, half, "symmetric"), kernel, "valid").argmax()
    return float(edges[peak] + edges[peak + 1]) / 2


def interval_error(low: float, high: float) -> float:
    """Give the standard error that a 95% interval stands for."""
    return (high - low) / 3.92


def wilson_interval(successes: Floats, trials: Floats | int) -> tuple[Floats, Floats]:
    """Return the 95% interval of a binomial proportion (Wilson 1927)."""
    centre = (successes + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * np.sqrt(successes * (1 - successes / trials) + Z_95**2 / 4) / (trials + Z_95**2)
    low = np.where(successes == 0, 0.0, centre - half)
    return low, np.where(successes == trials, 1.0, centre + half)
