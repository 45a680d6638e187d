"""The means and variances over loci of the statistics of SNPs."""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, indicator, inline_kernel, kernel, not_inlined, stopped
from diyabc.statistics.layout import SNP_BLOCK, SNP_SUMS, SnpColumns, SnpKernel, SnpTable
from diyabc.statistics.snp_terms import fill_terms


@entry_kernel
def summarise_snps(columns: SnpColumns, table: SnpTable, out: Floats, stop: Ints) -> None:
    """Write the statistics of a data set of SNPs to `out`."""
    between = -1.0
    for task in range(len(columns.kernel)):
        if stopped(stop):
            return
        code, arity, classes = columns.kernel[task], columns.arity[task], columns.classes[task]
        samples = columns.samples[task, :arity] if arity else columns.everyone
        if code == SnpKernel.DEN:
            mean, variance = math.log10(table.density[0]), 0.0
        elif code == SnpKernel.FST1:
            between = _mean_between(columns, table, stop) if between < 0 else between
            mean, variance = _moments(SnpKernel.HW.value, samples, classes, table)
            mean, variance = (1 - mean / between, variance / between**2) if between else (0.0, 0.0)
        else:
            mean, variance = _moments(code, samples, classes, table)
        table.moments[task, 0], table.moments[task, 1] = mean, variance
    for column in range(len(out)):
        out[column] = table.moments[columns.task[column], columns.moment[column]]


@kernel
def _mean_between(columns: SnpColumns, table: SnpTable, stop: Ints) -> float:
    """Return the mean of HBm over all pairs of samples."""
    total, count = 0.0, len(columns.everyone)
    for last in range(count):
        for first in range(last):
            if stopped(stop):
                return 0.0
            # HB reads the first and the last of the samples that it is given.
            span = columns.everyone[first : last + 1]
            total += _moments(SnpKernel.HB.value, span, columns.classes[0], table)[0]
    return total / max(count * (count - 1) / 2, 1)


@kernel
def _moments(code: int, samples: Ints, classes: Ints, table: SnpTable) -> tuple[float, float]:
    """Return a statistic's mean and variance over loci.

    Each locus gives a fraction. The mean is the sum of the numerators over that of the
    denominators, and the variance is that of the fractions.

    Loci go to many separate sums, so that the processor adds many at once, and yet in the same
    order on every machine.
    """
    not_inlined()
    sums, top, bottom, count = table.sums, table.terms[0], table.terms[1], table.n.shape[1]
    is_ratio = SnpKernel.FST2 <= code <= SnpKernel.FSTG or code == SnpKernel.FIS
    everywhere = table.complete and not is_ratio and code != SnpKernel.AML
    for row in range(len(sums)):
        for place in range(SNP_SUMS):
            sums[row, place] = 0.0
    for start in range(0, count, SNP_BLOCK):
        size = min(SNP_BLOCK, count - start)
        fill_terms(code, samples, classes, table, start, start + size, everywhere)
        for place in range(size, SNP_BLOCK):
            top[place] = bottom[place] = 0.0
        if is_ratio:
            _add(top, sums[3])
            _add(bottom, sums[4])
            _divide(top, bottom)
        if not everywhere:
            _keep_defined(top, bottom)
            _add(bottom, sums[0])
        _add_with_squares(top, sums[1], sums[2])
    loci = float(count) if everywhere else _total(sums[0])
    total, squares = _total(sums[1]), _total(sums[2])
    tops, bottoms = (_total(sums[3]), _total(sums[4])) if is_ratio else (total, loci)
    variance = max(squares - total * total / loci, 0.0) / (loci - 1) if loci > 1 else 0.0
    return (tops / bottoms if bottoms > 0 else 0.0), variance


@kernel
def _divide(top: Floats, bottom: Floats) -> None:
    """Turn the terms into the fraction, and whether it is defined."""
    for i in range(SNP_BLOCK):
        defined = indicator(bottom[i] > 0)
        top[i], bottom[i] = top[i] / (bottom[i] + (1 - defined)), defined


@kernel
def _keep_defined(values: Floats, defined: Floats) -> None:
    for i in range(SNP_BLOCK):
        values[i] *= defined[i]


@inline_kernel
def _quarters(values: Floats, i: int) -> tuple[float, float, float, float]:
    return values[i], values[i + SNP_SUMS], values[i + 2 * SNP_SUMS], values[i + 3 * SNP_SUMS]


@kernel
def _add(values: Floats, sums: Floats) -> None:
    for i in range(SNP_SUMS):
        a, b, c, d = _quarters(values, i)
        sums[i] += (a + b) + (c + d)


@kernel
def _add_with_squares(values: Floats, sums: Floats, squares: Floats) -> None:
    for i in range(SNP_SUMS):
        a, b, c, d = _quarters(values, i)
        sums[i] += (a + b) + (c + d)
        squares[i] += (a * a + b * b) + (c * c + d * d)


@inline_kernel
def _total(sums: Floats) -> float:
    a = b = c = d = 0.0
    for i in range(0, SNP_SUMS, 4):
        a, b, c, d = a + sums[i], b + sums[i + 1], c + sums[i + 2], d + sums[i + 3]
    return (a + b) + (c + d)
