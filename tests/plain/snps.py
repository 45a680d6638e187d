"""A locus is a list with, for each sample, its genotyped genes and an allele's frequency.

For pools it has their reads in place of genes, and `pools` gives their gene copies.
"""

import math
from fractions import Fraction
from itertools import combinations
from statistics import fmean, variance


def _fst(locus):
    """Above and below the fraction bar."""
    locus = [(n, p) for n, p in locus if n]
    s, total = len(locus), sum(n for n, _ in locus)
    mean = sum(n * p for n, p in locus) / max(total, 1)
    if s < 2 or total <= s or mean in (0, 1):
        return None
    msi = sum(n * p * (1 - p) for n, p in locus) / (total - s)
    msp = sum(n * (p - mean) ** 2 for n, p in locus) / (s - 1)
    n_c = (total - sum(n * n for n, _ in locus) / total) / (s - 1)
    return msp - msi, msp + (n_c - 1) * msi


def _pool_fst(locus, pools):
    locus = [(c, p, (c + n - 1) / n) for (c, p), n in zip(locus, pools, strict=True) if c]
    c1, c2 = sum(c for c, _, _ in locus), sum(c * c for c, _, _ in locus)
    mean = sum(c * p for c, p, _ in locus) / max(c1, 1)
    if len(locus) < 2 or c1 == len(locus) or mean in (0, 1):
        return None
    d, d_star = sum(e for _, _, e in locus), sum(c * e for c, _, e in locus) / c1
    msi = sum(c * p * (1 - p) for c, p, _ in locus) / (c1 - d)
    msp = sum(c * (p - mean) ** 2 for c, p, _ in locus) / (d - d_star)
    return msp - msi, msp + ((c1 - c2 / c1) / (d - d_star) - 1) * msi


def _at_locus(kind, locus, pool):
    (n, *_), (a, b, c, d, *_) = zip(*locus * 4, strict=True)
    if not all(genes for genes, _ in locus) or (kind in ("HW", "F3") and n < 2):
        return None
    if pool and kind == "HW":
        return 2 * a * (1 - a) * n / (n - 1) * pool / (pool - 1)
    if pool and kind == "F3":
        return (a - b) * (a - c) - a * (1 - a) * (n + pool - 1) / ((n - 1) * (pool - 1))
    return {
        "ML": lambda: a in (0, 1) and a == b == c == d,
        "HW": lambda: 2 * a * (1 - a) * n / (n - 1),
        "HB": lambda: a * (1 - b) + b * (1 - a),
        "NEI": lambda: (
            1 - (a * b + (1 - a) * (1 - b)) / math.hypot(a, 1 - a) / math.hypot(b, 1 - b)
        ),
        "AML": lambda: None if b == c else min(max((a - c) / (b - c), 0), 1),
        "F3": lambda: (a - b) * (a - c) - a * (1 - a) / (n - 1),
        "F4": lambda: (a - b) * (c - d),
    }["ML" if kind.startswith("ML") else kind]()


def _in_class(code, locus):
    """Whether the rarer allele's count lies in the class that starts at the code's number."""
    ((n, p),), least = locus, int(code[3:-1])
    following = {5: 7, 7: 9, 9: 13, 13: 21, 21: 41, 41: math.inf}.get(least, least + 1)
    return least <= round(n * min(p, 1 - p)) < following


def _in_joint_class(code, locus):
    """The share of a pair's rarer alleles, of which a tie has two, that lie in the code's class."""
    one = [Fraction(round(n * p), n) for n, p in locus]
    rarer = [each for each in (one, [1 - p for p in one]) if sum(each) <= 1]
    kinds = ("".join("0" if p == 0 else "1" if 4 * p <= 1 else "2" for p in each) for each in rarer)
    return fmean(kind == code[3:5] for kind in kinds)


def statistic(code, numbers, loci, pools=None):
    kind, everyone = code[:-1], range(1, len(loci[0]) + 1)
    own = [[locus[n - 1] for n in numbers or everyone] for locus in loci]
    sizes = pools and [pools[n - 1] for n in numbers or everyone]
    if spectrum := {"SFS": _in_class, "JSF": _in_joint_class}.get(code[:3]):
        return fmean(spectrum(code, locus) for locus in own if all(n for n, _ in locus))
    if kind == "FST1":
        h = fmean(statistic("HBm", pair, loci) for pair in combinations(everyone, 2))
        within = statistic(f"HW{code[-1]}", numbers, loci, pools)
        return 1 - within / h if code[-1] == "m" else within / h**2
    if kind.startswith("FST"):
        terms = (_pool_fst(locus, sizes) if pools else _fst(locus) for locus in own)
        tops, bottoms = zip(*(f for f in terms if f and f[1] > 1e-12), strict=True)
        ratios = [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]
        return sum(tops) / sum(bottoms) if code[-1] == "m" else variance(ratios)
    found = (_at_locus(kind, locus, pools and sizes[0]) for locus in own)
    values = [value for value in found if value is not None]
    return variance(values) if code[-1] == "v" else fmean(values)
