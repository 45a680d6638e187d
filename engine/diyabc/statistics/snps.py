"""The means and variances over loci of the statistics of SNPs."""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, indicator, inline_kernel, kernel, not_inlined, stopped
from diyabc.statistics.layout import SNP_BLOCK, SnpColumns, SnpKernel, SnpTable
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

    Each place in a block has its own sums, so that the processor adds many at once, and yet in
    the same order on every machine.
    """
    not_inlined()
    sums, terms, count = table.sums, table.terms, table.n.shape[1]
    is_ratio = SnpKernel.FST2 <= code <= SnpKernel.FSTG or code == SnpKernel.FIS
    for row in range(5 if is_ratio else 3):
        for place in range(SNP_BLOCK):
            sums[row, place] = 0.0
    for start in range(0, count, SNP_BLOCK):
        size = min(SNP_BLOCK, count - start)
        fill_terms(code, samples, classes, table, start, start + size)
        top, bottom = terms[0, :size], terms[1, :size]
        if is_ratio:
            _divide(top, bottom, sums[3], sums[4])
        _add(top, bottom, sums[0], sums[1], sums[2])
    loci, total, squares = _total(sums[0]), _total(sums[1]), _total(sums[2])
    tops, bottoms = (_total(sums[3]), _total(sums[4])) if is_ratio else (total, loci)
    variance = max(squares - total * total / loci, 0.0) / (loci - 1) if loci > 1 else 0.0
    return (tops / bottoms if bottoms > 0 else 0.0), variance


@kernel
def _divide(top: Floats, bottom: Floats, tops: Floats, bottoms: Floats) -> None:
    """Add up both terms, and then turn them into the fraction and whether it is defined."""
    for i in range(len(top)):
        defined = indicator(bottom[i] > 0)
        tops[i] += defined * top[i]
        bottoms[i] += bottom[i]
        top[i], bottom[i] = top[i] / (bottom[i] + (1 - defined)), defined


@kernel
def _add(values: Floats, defined: Floats, loci: Floats, total: Floats, squares: Floats) -> None:
    for i in range(len(values)):
        value = values[i] * defined[i]
        loci[i] += defined[i]
        total[i] += value
        squares[i] += value * value


@inline_kernel
def _total(sums: Floats) -> float:
    """Add a block's sums up, in eight runs that do not wait for each other."""
    a = b = c = d = e = f = g = h = 0.0
    for i in range(0, SNP_BLOCK, 8):
        a, b, c, d = a + sums[i], b + sums[i + 1], c + sums[i + 2], d + sums[i + 3]
        e, f, g, h = e + sums[i + 4], f + sums[i + 5], g + sums[i + 6], h + sums[i + 7]
    return a + b + c + d + e + f + g + h
