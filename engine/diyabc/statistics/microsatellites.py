"""The twelve microsatellite statistics, as docs/methods.md defines them.

Each kernel reads the loci `start` to `stop` of an allele table, for the samples `a`, `b` and `c`.
A mean is over the loci where the value is defined, and is 0 if there is none.
"""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, signed
from diyabc.statistics.counting import count_alleles
from diyabc.statistics.layout import (
    ALLELES,
    GENES,
    SIZE_RANGE,
    SIZE_SUM,
    SQUARED_COPIES,
    SQUARED_SIZE_SUM,
    AlleleTable,
    Columns,
    Kernel,
    Sampling,
)

_ALONE = -1  # in place of a second sample to pool with
_LOG10_2 = math.log10(2)


@entry_kernel
def summarise(
    sampling: Sampling, columns: Columns, genes: Ints, table: AlleleTable, out: Floats
) -> None:
    """Write the statistics of the data set `genes` to `out`, with `table` as scratch."""
    count_alleles(sampling, genes, table)
    for column in range(len(out)):
        code, group = columns.kernel[column], columns.group[column]
        start, stop = sampling.first_locus[group], sampling.first_locus[group + 1]
        a = signed(columns.samples[column, 0])
        b = signed(columns.samples[column, 1])
        c = signed(columns.samples[column, 2])
        if code == Kernel.NAL or code == Kernel.N2P:
            value = _alleles(table, start, stop, a, b if code == Kernel.N2P else _ALONE)
        elif code == Kernel.HET or code == Kernel.H2P:
            value = _gene_diversity(table, start, stop, a, b if code == Kernel.H2P else _ALONE)
        elif code == Kernel.VAR or code == Kernel.V2P:
            value = _size_variance(table, start, stop, a, b if code == Kernel.V2P else _ALONE)
        elif code == Kernel.MGW:
            value = _garza_williamson(table, start, stop, a)
        elif code == Kernel.FST:
            value = _fst(table, start, stop, a, b)
        elif code == Kernel.LIK:
            value = _assignment(sampling, table, start, stop, a, b)
        elif code == Kernel.DAS:
            value = _shared_alleles(table, start, stop, a, b)
        elif code == Kernel.DM2:
            value = _delta_mu_squared(table, start, stop, a, b)
        else:
            value = _admixture(table, start, stop, a, b, c)
        out[column] = value


@inline_kernel
def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else 0.0


@inline_kernel
def _pooled(totals: Floats, locus: int, a: int, b: int, total: int) -> float:
    return float(totals[a, locus, total] + (0.0 if b == _ALONE else totals[b, locus, total]))


@inline_kernel
def _identical_pairs(table: AlleleTable, locus: int, a: int, b: int) -> float:
    """Of the pairs of one gene from each sample, how many are the same allele."""
    pairs = 0
    for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
        pairs += signed(table.copies[a, slot]) * table.copies[b, slot]
    return float(pairs)


@kernel
def _alleles(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    total, loci = 0.0, 0
    for locus in range(start, stop):
        loci += _pooled(table.totals, locus, a, b, GENES) > 0
        if b == _ALONE:
            total += table.totals[a, locus, ALLELES]
        else:
            for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
                total += table.copies[a, slot] + table.copies[b, slot] > 0
    return _ratio(total, loci)


@kernel
def _gene_diversity(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    total, loci = 0.0, 0
    for locus in range(start, stop):
        n = _pooled(table.totals, locus, a, b, GENES)
        if n > 1:
            squares = _pooled(table.totals, locus, a, b, SQUARED_COPIES)
            if b != _ALONE:
                squares += 2 * _identical_pairs(table, locus, a, b)
            total += (n * n - squares) / (n * (n - 1))
            loci += 1
    return _ratio(total, loci)


@kernel
def _size_variance(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    total, loci = 0.0, 0
    for locus in range(start, stop):
        n = _pooled(table.totals, locus, a, b, GENES)
        if n > 1:
            size_sum = _pooled(table.totals, locus, a, b, SIZE_SUM)
            squares = _pooled(table.totals, locus, a, b, SQUARED_SIZE_SUM)
            total += max(squares - size_sum * size_sum / n, 0.0) / (n - 1)
            loci += 1
    return _ratio(total, loci)


@kernel
def _garza_williamson(table: AlleleTable, start: int, stop: int, a: int) -> float:
    alleles = states = 0.0
    for locus in range(start, stop):
        if table.totals[a, locus, GENES] > 0:
            alleles += table.totals[a, locus, ALLELES]
            states += 1 + table.totals[a, locus, SIZE_RANGE]
    return _ratio(alleles, states)


@kernel
def _fst(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    """Weir and Cockerham's θ. Its mean squares are linear, so alleles are summed first."""
    between = overall = 0.0
    for locus in range(start, stop):
        genes_a = genes_b = squares_a = squares_b = products = homozygotes = 0
        for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
            # A haploid individual counts as a homozygote.
            haploids_a, haploids_b = table.haploids[a, slot], table.haploids[b, slot]
            x_a, x_b = table.copies[a, slot] + haploids_a, table.copies[b, slot] + haploids_b
            genes_a += x_a
            genes_b += x_b
            squares_a += x_a * x_a
            squares_b += x_b * x_b
            products += x_a * x_b
            homozygotes += table.homozygotes[a, slot] + haploids_a
            homozygotes += table.homozygotes[b, slot] + haploids_b
        n_a, n_b = genes_a / 2, genes_b / 2
        n = n_a + n_b
        if n_a > 0 and n_b > 0 and n > 2:
            n_c = 2 * n_a * n_b / n
            q = squares_a / genes_a + squares_b / genes_b
            msg = (n - homozygotes) / n
            msi = (n + homozygotes - q) / (n - 2)
            msp = q - (squares_a + squares_b + 2 * products) / (2 * n)
            between += (msp - msi) / 2
            overall += (msp - msi) / 2 + n_c * (msi + msg) / 2
    return _ratio(between, overall)


@inline_kernel
def _log_weight(logs: Floats, alleles: int, copies: int) -> float:
    """log10(copies + 1/alleles)."""
    if alleles < logs.shape[0] and copies < logs.shape[1]:
        return float(logs[alleles, copies])
    return math.log10(copies + 1 / alleles)


@kernel
def _assignment(
    sampling: Sampling, table: AlleleTable, start: int, stop: int, a: int, b: int
) -> float:
    """The logarithm of a genotype's probability is a sum over its genes, so counts suffice."""
    total, loci = 0.0, 0
    for locus in range(start, stop):
        genes, n = table.totals[a, locus, GENES], signed(table.totals[b, locus, GENES])
        if genes == 0 or n == 0:
            continue
        alleles = signed(table.first_slot[locus + 1]) - signed(table.first_slot[locus])
        diploids = heterozygotes = signed(sampling.diploids[locus, a])
        log_probability = 0.0
        for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
            there, homozygotes = signed(table.copies[b, slot]), table.homozygotes[a, slot]
            first_genes = table.copies[a, slot] - homozygotes
            log_probability += first_genes * _log_weight(
                table.logs, alleles, there
            ) + homozygotes * _log_weight(table.logs, alleles, there + 1)
            heterozygotes -= homozygotes
        log_probability += heterozygotes * _LOG10_2
        log_probability -= (genes - diploids) * _log_weight(table.logs, 1, n)  # n + 1
        log_probability -= diploids * _log_weight(table.logs, 1, n + 1)  # n + 2
        total -= log_probability / sampling.individuals[a]
        loci += 1
    return _ratio(total, loci)


@kernel
def _shared_alleles(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    identical = pairs = 0.0
    for locus in range(start, stop):
        identical += _identical_pairs(table, locus, a, b)
        pairs += table.totals[a, locus, GENES] * table.totals[b, locus, GENES]
    return _ratio(identical, pairs)


@kernel
def _delta_mu_squared(table: AlleleTable, start: int, stop: int, a: int, b: int) -> float:
    total, loci = 0.0, 0
    for locus in range(start, stop):
        n_a, n_b = table.totals[a, locus, GENES], table.totals[b, locus, GENES]
        if n_a > 0 and n_b > 0:
            gap = table.totals[a, locus, SIZE_SUM] / n_a - table.totals[b, locus, SIZE_SUM] / n_b
            total += gap * gap
            loci += 1
    return _ratio(total, loci)


@kernel
def _admixture(table: AlleleTable, start: int, stop: int, a: int, b: int, c: int) -> float:
    """The λ, to 0.001, that maximises Σ copies · log(p_c + λ(p_b − p_c))."""
    copies, base, gain = table.terms[0], table.terms[1], table.terms[2]
    terms = 0
    for locus in range(start, stop):
        # As in DIYABC, a parent that was not typed at a locus has frequencies of 0 there.
        n_b, n_c = max(table.totals[b, locus, GENES], 1), max(table.totals[c, locus, GENES], 1)
        for slot in range(table.first_slot[locus], table.first_slot[locus + 1]):
            # Both frequencies are scaled by n_b·n_c, which moves no maximum and keeps ties exact.
            copies[terms] = table.copies[a, slot]
            base[terms] = table.copies[c, slot] * n_b
            gain[terms] = table.copies[b, slot] * n_c - base[terms]
            terms += (copies[terms] > 0) & (gain[terms] != 0)
    if terms == 0:
        return 0.5
    # The likelihood is concave: Newton's method, falling back on bisection of [low, high].
    low, high, share = 0.0, 1.0, 0.5
    for _ in range(60):
        slope = curvature = 0.0
        for term in range(terms):
            ratio = gain[term] / (base[term] + share * gain[term])
            slope += copies[term] * ratio
            curvature += copies[term] * ratio * ratio
        low, high = (share, high) if slope > 0 else (low, share)
        step = slope / curvature
        share += step
        if abs(step) < 1e-7:
            break
        if not low < share < high:
            share = (low + high) / 2
        if high - low < 1e-4 and (low == 0 or high == 1):
            break
    return math.floor(1000 * share + 0.5) / 1000
