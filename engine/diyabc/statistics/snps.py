"""DIYABC-RF's statistics of SNPs, as docs/methods.md defines them.

`n` holds the genotyped genes and `p` an allele's frequency, each (samples, loci). A kernel gives
the value at one locus as a fraction, whose denominator is 0 where the value is undefined.
"""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, indicator, inline_kernel, kernel, stopped
from diyabc.statistics.layout import SnpColumns, SnpKernel


@entry_kernel
def summarise_snps(
    columns: SnpColumns, n: Floats, p: Floats, moments: Floats, out: Floats, stop: Ints
) -> None:
    """Write the statistics of a data set of SNPs to `out`.

    `moments` is scratch: a mean and a variance for each task.
    """
    between = -1.0
    for task in range(len(columns.kernel)):
        if stopped(stop):
            return
        code, samples = columns.kernel[task], columns.samples[task]
        if code == SnpKernel.FST1:
            between = _mean_between(n, p, stop) if between < 0 else between
            mean, variance = _moments(SnpKernel.HW.value, samples[:1], n, p)
            mean, variance = (1 - mean / between, variance / between**2) if between else (0.0, 0.0)
        else:
            arity = columns.arity[task]
            mean, variance = _moments(code, samples[:arity] if arity else columns.everyone, n, p)
        moments[task, 0], moments[task, 1] = mean, variance
    for column in range(len(out)):
        out[column] = moments[columns.task[column], columns.moment[column]]


@kernel
def _mean_between(n: Floats, p: Floats, stop: Ints) -> float:
    total = 0.0
    for a in range(len(n)):
        for b in range(a):
            if stopped(stop):
                return 0.0
            diversity = loci = 0.0
            for locus in range(n.shape[1]):
                top, bottom = _between(n[a, locus], p[a, locus], n[b, locus], p[b, locus])
                diversity, loci = diversity + top * bottom, loci + bottom
            total += diversity / max(loci, 1)
    return total / max(len(n) * (len(n) - 1) / 2, 1)


@kernel
def _moments(code: int, samples: Ints, n: Floats, p: Floats) -> tuple[float, float]:
    """Return a statistic's mean and variance over loci.

    Each locus gives a fraction. The mean is the sum of the numerators over that of the
    denominators, and the variance is that of the fractions.
    """
    last = len(samples) - 1
    a, b, c, d = samples[0], samples[min(1, last)], samples[min(2, last)], samples[min(3, last)]
    n_a, n_b, n_c, n_d, p_a, p_b, p_c, p_d = n[a], n[b], n[c], n[d], p[a], p[b], p[c], p[d]
    tops = bottoms = total = squares = loci = 0.0
    for i in range(len(n_a)):
        typed = indicator(n_a[i] * n_b[i] * n_c[i] * n_d[i] > 0)
        if code <= SnpKernel.ML4:
            frequencies = p_a[i] + p_b[i] + p_c[i] + p_d[i]
            top, bottom = indicator((frequencies == 0) | (frequencies == 4)), typed
        elif code == SnpKernel.HW:
            top = 2 * p_a[i] * (1 - p_a[i]) * n_a[i] / max(n_a[i] - 1, 1)
            bottom = indicator(n_a[i] > 1)
        elif code == SnpKernel.HB:
            top, bottom = _between(n_a[i], p_a[i], n_b[i], p_b[i])
        elif code == SnpKernel.NEI:
            identity = p_a[i] * p_b[i] + (1 - p_a[i]) * (1 - p_b[i])
            own = (p_a[i] ** 2 + (1 - p_a[i]) ** 2) * (p_b[i] ** 2 + (1 - p_b[i]) ** 2)
            top, bottom = 1 - identity / math.sqrt(own), typed
        elif code == SnpKernel.AML:
            gap = p_b[i] - p_c[i]
            top = min(max((p_a[i] - p_c[i]) / (gap + (gap == 0)), 0.0), 1.0)
            bottom = typed * (gap != 0)
        elif code == SnpKernel.F3:
            bias = p_a[i] * (1 - p_a[i]) / max(n_a[i] - 1, 1)
            top, bottom = (p_a[i] - p_b[i]) * (p_a[i] - p_c[i]) - bias, typed * (n_a[i] > 1)
        elif code == SnpKernel.F4:
            top, bottom = (p_a[i] - p_b[i]) * (p_c[i] - p_d[i]), typed
        else:
            top, bottom = _fst(samples, n, p, i)
        defined = indicator(bottom > 0)
        value = defined * top / (bottom + (1 - defined))
        tops, bottoms, loci = tops + defined * top, bottoms + bottom, loci + defined
        total, squares = total + value, squares + value * value
    variance = max(squares - total * total / loci, 0.0) / (loci - 1) if loci > 1 else 0.0
    return (tops / bottoms if bottoms > 0 else 0.0), variance


@inline_kernel
def _between(n_a: float, p_a: float, n_b: float, p_b: float) -> tuple[float, float]:
    return p_a * (1 - p_b) + p_b * (1 - p_a), indicator(n_a * n_b > 0)


@inline_kernel
def _fst(samples: Ints, n: Floats, p: Floats, locus: int) -> tuple[float, float]:
    """Return FST's numerator and denominator at one locus, over the samples typed there."""
    s = genes = squared_genes = copies = squares = 0.0
    for sample in samples:
        own, frequency = n[sample, locus], p[sample, locus]
        s, genes, squared_genes = s + (own > 0), genes + own, squared_genes + own * own
        copies, squares = copies + own * frequency, squares + own * frequency * frequency
    if s < 2 or genes <= s or copies == 0 or copies == genes:
        return 0.0, 0.0
    msi, msp = (copies - squares) / (genes - s), (squares - copies * copies / genes) / (s - 1)
    n_c = (genes - squared_genes / genes) / (s - 1)
    return msp - msi, msp + (n_c - 1) * msi
