"""A sample is a list of loci, and a locus a list of texts in which N matches any base."""

import math
from collections import Counter
from itertools import combinations, product
from statistics import fmean, pvariance, variance


def _apart(a, b):
    return sum(x != y and "N" not in (x, y) for x, y in zip(a, b, strict=True))


def _rarest(texts):
    """By segregating site."""
    counts = (Counter(base for base in site if base != "N") for site in zip(*texts, strict=True))
    return {site: min(count.values()) for site, count in enumerate(counts) if len(count) > 1}


def _tajimas_d(n, sites, differences):
    a1, a2 = (sum(i**-power for i in range(1, n)) for power in (1, 2))
    b1, b2 = (n + 1) / (3 * (n - 1)), 2 * (n**2 + n + 3) / (9 * n * (n - 1))
    e1, e2 = (b1 - 1 / a1) / a1, (b2 - (n + 2) / (a1 * n) + a2 / a1**2) / (a1**2 + a2)
    return (differences - sites / a1) / math.sqrt(e1 * sites + e2 * sites * (sites - 1))


def _at_locus(code, samples, others):
    pooled = [text for sample in samples for text in sample]
    within = [_apart(*pair) for sample in samples for pair in combinations(sample, 2)]
    rarest = _rarest(pooled)
    return {
        "NHA": lambda: len(set(pooled)),
        "NH2": lambda: len(set(pooled)),
        "NSS": lambda: len(rarest),
        "NS2": lambda: len(rarest),
        "MPD": lambda: fmean(within),
        "MP2": lambda: fmean(within),
        "VPD": lambda: variance(within),
        "DTA": lambda: _tajimas_d(len(pooled), len(rarest), fmean(within)) if rarest else 0,
        "PSS": lambda: len(set(rarest).difference(*map(_rarest, others))),
        "MNS": lambda: fmean(rarest.values() or [0]),
        "VNS": lambda: pvariance(rarest.values() or [0]),
        "MPB": lambda: fmean(_apart(*pair) for pair in product(*samples)),
    }[code]()


def statistic(code, numbers, everyone):
    """For samples of four sequences or more. NHA and NH2 need texts without N."""
    if code == "HST":
        return 1 - statistic("MP2", numbers, everyone) / statistic("MPB", numbers, everyone)
    return fmean(
        _at_locus(
            code,
            [locus[n - 1] for n in numbers],
            [each for n, each in enumerate(locus, 1) if n not in numbers],
        )
        for locus in zip(*everyone, strict=True)
    )
