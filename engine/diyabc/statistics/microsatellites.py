"""The microsatellite statistics, as docs/methods.md defines them.

Each kernel reads one group of loci. `a` and `b` are two samples' `Total`s, a row for each locus,
and `in_a` and `in_b` their `Slot`s, of which locus l has `first[l]` to `first[l + 1]`. A mean is
over the loci where the value is defined, and is 0 if there is none.
"""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, stopped
from diyabc.statistics.admixture import admixture_proportion
from diyabc.statistics.counting import count_alleles
from diyabc.statistics.layout import AlleleTable, Columns, Kernel, Sampling, Slot, Total

_LOG10_2 = math.log10(2)


@entry_kernel
def summarise(
    sampling: Sampling, columns: Columns, genes: Ints, table: AlleleTable, out: Floats, stop: Ints
) -> None:
    """Write the statistics of the data set `genes` to `out`, with `table` as scratch."""
    count_alleles(sampling, genes, table, stop)
    for column in range(len(out)):
        if stopped(stop):
            return
        code = columns.kernel[column]
        group = columns.group[column]
        samples = columns.samples[column]
        start, end = sampling.first_locus[group], sampling.first_locus[group + 1]
        first = table.first_slot[start : end + 1]
        # A statistic of one sample is that of the sample pooled with an empty one.
        a, b = table.totals[samples[0], start:end], table.totals[samples[1], start:end]
        in_a, in_b = table.slots[samples[0]], table.slots[samples[1]]
        if code == Kernel.NAL or code == Kernel.N2P:
            value = _alleles(a, b, in_a, in_b, first)
        elif code == Kernel.HET or code == Kernel.H2P:
            value = _gene_diversity(a, b, in_a, in_b, first)
        elif code == Kernel.VAR or code == Kernel.V2P:
            value = _size_variance(a, b)
        elif code == Kernel.MGW:
            value = _garza_williamson(a)
        elif code == Kernel.FST:
            value = _fst(a, b, in_a, in_b, first)
        elif code == Kernel.LIK:
            value = _assignment(
                a, b, in_a, in_b, first, sampling.individuals[start:end, samples[0]]
            )
        elif code == Kernel.DAS:
            value = _shared_alleles(a, b, in_a, in_b, first)
        elif code == Kernel.DM2:
            value = _delta_mu_squared(a, b)
        elif code == Kernel.FIS:
            value = _fis(a)
        else:
            c, in_c = table.totals[samples[2], start:end], table.slots[samples[2]]
            value = _admixture(b, c, in_a, in_b, in_c, first, table.terms)
        out[column] = value


@inline_kernel
def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else 0.0


@inline_kernel
def _products(in_a: Floats, in_b: Floats, start: int, stop: int, field: int) -> float:
    total = 0.0
    for slot in range(start, stop):
        total += in_a[slot, field] * in_b[slot, field]
    return total


@kernel
def _alleles(a: Floats, b: Floats, in_a: Floats, in_b: Floats, first: Ints) -> float:
    total, loci = 0.0, 0
    for locus in range(len(a)):
        loci += a[locus, Total.GENES] + b[locus, Total.GENES] > 0
        total += a[locus, Total.ALLELES]
        if b[locus, Total.GENES] > 0:
            for slot in range(first[locus], first[locus + 1]):
                total += (in_a[slot, Slot.COPIES] == 0) & (in_b[slot, Slot.COPIES] > 0)
    return _ratio(total, loci)


@kernel
def _gene_diversity(a: Floats, b: Floats, in_a: Floats, in_b: Floats, first: Ints) -> float:
    total, loci = 0.0, 0
    for locus in range(len(a)):
        n = a[locus, Total.GENES] + b[locus, Total.GENES]
        if n > 1:
            squares = a[locus, Total.SQUARES] + b[locus, Total.SQUARES]
            if b[locus, Total.GENES] > 0:
                squares += 2 * _products(in_a, in_b, first[locus], first[locus + 1], Slot.COPIES)
            total += (n * n - squares) / (n * (n - 1))
            loci += 1
    return _ratio(total, loci)


@kernel
def _size_variance(a: Floats, b: Floats) -> float:
    total, loci = 0.0, 0
    for locus in range(len(a)):
        n = a[locus, Total.GENES] + b[locus, Total.GENES]
        if n > 1:
            sizes = a[locus, Total.SIZES] + b[locus, Total.SIZES]
            squares = a[locus, Total.SQUARED_SIZES] + b[locus, Total.SQUARED_SIZES]
            total += max(squares - sizes * sizes / n, 0.0) / (n - 1)
            loci += 1
    return _ratio(total, loci)


@kernel
def _garza_williamson(a: Floats) -> float:
    alleles = states = 0.0
    for locus in range(len(a)):
        if a[locus, Total.GENES] > 0:
            alleles += a[locus, Total.ALLELES]
            states += 1 + a[locus, Total.SIZE_RANGE]
    return _ratio(alleles, states)


@kernel
def _fis(a: Floats) -> float:
    lacking = expected = 0.0
    for locus in range(len(a)):
        n, individuals = a[locus, Total.GENES], a[locus, Total.INDIVIDUALS]
        diploids = n - individuals
        if diploids > 0:
            diversity = (n * n - a[locus, Total.SQUARES]) / (n * (n - 1))
            lacking += diversity - (individuals - a[locus, Total.HOMOZYGOTES]) / diploids
            expected += diversity
    return _ratio(lacking, expected)


@kernel
def _fst(a: Floats, b: Floats, in_a: Floats, in_b: Floats, first: Ints) -> float:
    """Return Weir and Cockerham's θ. Its mean squares are linear, so alleles are summed first."""
    between = overall = 0.0
    for locus in range(len(a)):
        n_a, n_b = a[locus, Total.INDIVIDUALS], b[locus, Total.INDIVIDUALS]
        n = n_a + n_b
        if n_a > 0 and n_b > 0 and n > 2:
            squares_a, squares_b = a[locus, Total.DOUBLED_SQUARES], b[locus, Total.DOUBLED_SQUARES]
            products = _products(in_a, in_b, first[locus], first[locus + 1], Slot.DOUBLED)
            homozygotes = a[locus, Total.HOMOZYGOTES] + b[locus, Total.HOMOZYGOTES]
            n_c = 2 * n_a * n_b / n
            q = squares_a / (2 * n_a) + squares_b / (2 * n_b)
            msg = (n - homozygotes) / n
            msi = (n + homozygotes - q) / (n - 2)
            msp = q - (squares_a + squares_b + 2 * products) / (2 * n)
            between += (msp - msi) / 2
            overall += (msp - msi) / 2 + n_c * (msi + msg) / 2
    return _ratio(between, overall)


@kernel
def _assignment(
    a: Floats, b: Floats, in_a: Floats, in_b: Floats, first: Ints, everyone: Ints
) -> float:
    """Return LIK: the mean −log10 likelihood of the genotypes of sample `a` in sample `b`.

    The logarithm of a genotype's probability is a sum over its genes, so counts suffice.
    """
    total, loci = 0.0, 0
    for locus in range(len(a)):
        if a[locus, Total.GENES] == 0 or b[locus, Total.GENES] == 0:
            continue
        individuals = a[locus, Total.INDIVIDUALS]
        log_probability = (
            (individuals - a[locus, Total.HOMOZYGOTES]) * _LOG10_2
            - individuals * b[locus, Total.LOG_FIRST]
            - (a[locus, Total.GENES] - individuals) * b[locus, Total.LOG_SECOND]
        )
        for slot in range(first[locus], first[locus + 1]):
            repeats = in_a[slot, Slot.HOMOZYGOTES]
            others = (in_a[slot, Slot.COPIES] - repeats) * in_b[slot, Slot.LOG_FIRST]
            log_probability += others + repeats * in_b[slot, Slot.LOG_SECOND]
        total -= log_probability / everyone[locus]
        loci += 1
    return _ratio(total, loci)


@kernel
def _shared_alleles(a: Floats, b: Floats, in_a: Floats, in_b: Floats, first: Ints) -> float:
    pairs = 0.0
    for locus in range(len(a)):
        pairs += a[locus, Total.GENES] * b[locus, Total.GENES]
    return _ratio(_products(in_a, in_b, first[0], first[-1], Slot.COPIES), pairs)


@kernel
def _delta_mu_squared(a: Floats, b: Floats) -> float:
    total, loci = 0.0, 0
    for locus in range(len(a)):
        n_a, n_b = a[locus, Total.GENES], b[locus, Total.GENES]
        if n_a > 0 and n_b > 0:
            total += (a[locus, Total.SIZES] / n_a - b[locus, Total.SIZES] / n_b) ** 2
            loci += 1
    return _ratio(total, loci)


@kernel
def _admixture(
    b: Floats, c: Floats, in_a: Floats, in_b: Floats, in_c: Floats, first: Ints, terms: Floats
) -> float:
    copies, base, gain, count = terms[0], terms[1], terms[2], 0
    for locus in range(len(b)):
        # As in DIYABC, a parent that was not typed at a locus has frequencies of 0 there.
        n_b, n_c = max(b[locus, Total.GENES], 1), max(c[locus, Total.GENES], 1)
        for slot in range(first[locus], first[locus + 1]):
            # Both frequencies are scaled by n_b·n_c, which moves no maximum and keeps ties exact.
            own, in_second = in_a[slot, Slot.COPIES], in_c[slot, Slot.COPIES] * n_b
            difference = in_b[slot, Slot.COPIES] * n_c - in_second
            copies[count], base[count], gain[count] = own, in_second, difference
            count += (own > 0) & (difference != 0)
    return admixture_proportion(copies[:count], base, gain)
