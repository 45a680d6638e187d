"""The statistics of SNPs at each locus, as docs/methods.md defines them.

`n` holds a sample's genotyped genes and `p` an allele's frequency, for a block of loci. A kernel
writes each value as a fraction, `top` over `bottom`, which is 0 where the value is undefined.

For a pool, `n` holds its reads. Two of them copy the same gene with the chance `shared`, which is
one over its gene copies.
"""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import indicator, inline_kernel, kernel
from diyabc.statistics.layout import SnpKernel, SnpTable

_Four = tuple[Floats, Floats, Floats, Floats]
#: In the joint spectrum, an allele is rare up to this frequency.
_RARE = 0.25
#: Frequencies that differ by less than this differ only by rounding.
_ROUNDING = 1e-9


@inline_kernel
def fill_terms(
    code: int,
    samples: Ints,
    classes: Ints,
    table: SnpTable,
    start: int,
    stop: int,
    everywhere: bool,
) -> None:
    """Fill the first two rows of `table.terms` for the loci from `start` to `stop`.

    For a statistic that is defined `everywhere`, the second means nothing.
    """
    n, p, last = table.n, table.p, len(samples) - 1
    top, bottom = table.terms[0, : stop - start], table.terms[1, : stop - start]
    pooled = table.pool_genes[samples[0]] > 0
    if pooled and SnpKernel.FST2 <= code <= SnpKernel.FSTG:
        _fst_of_pools(samples, table, start, stop, top, bottom)
        return
    if code == SnpKernel.FSTG:
        _fst_of_all(samples, table, start, stop, top, bottom)
        return
    a, b, c, d = samples[0], samples[min(1, last)], samples[min(2, last)], samples[last]
    b = d if code == SnpKernel.HB else b
    c = d if code == SnpKernel.HB else c
    n_a, p_a, p_b = n[a, start:stop], p[a, start:stop], p[b, start:stop]
    p_c, p_d = p[c, start:stop], p[d, start:stop]
    if SnpKernel.FST2 <= code <= SnpKernel.FST4:
        n_b, n_c, n_d = n[b, start:stop], n[c, start:stop], n[d, start:stop]
        _fst_of_few((n_a, n_b, n_c, n_d), (p_a, p_b, p_c, p_d), len(samples), top, bottom)
        return
    if not everywhere:
        _typed(n_a, n[b, start:stop], n[c, start:stop], n[d, start:stop], bottom)
    if code <= SnpKernel.ML4:
        _monomorphic(p_a, p_b, p_c, p_d, top)
    elif code == SnpKernel.HW and pooled:
        _pool_diversity(n_a, p_a, 1 / table.pool_genes[a], top, bottom)
    elif code == SnpKernel.HW:
        _diversity(n_a, p_a, top, bottom)
    elif code == SnpKernel.HB:
        _between(p_a, p_b, top)
    elif code == SnpKernel.NEI:
        _nei(p_a, p_b, top)
    elif code == SnpKernel.AML:
        _admixture(p_a, p_b, p_c, top, bottom)
    elif code == SnpKernel.F3 and pooled:
        _pool_f3(n_a, p_a, p_b, p_c, 1 / table.pool_genes[a], top, bottom)
    elif code == SnpKernel.F3:
        _f3(n_a, p_a, p_b, p_c, top, bottom)
    elif code == SnpKernel.F4:
        _f4(p_a, p_b, p_c, p_d, top)
    elif code == SnpKernel.FIS:
        _diversity(n_a, p_a, top, bottom)
        _fis(table.diploids[a, start:stop], table.heterozygotes[a, start:stop], top, bottom)
    elif code == SnpKernel.SFS:
        _spectrum(n_a, p_a, classes[0], classes[1], top)
    else:
        _joint_spectrum(p_a, p_b, classes[0], classes[1], top)


@kernel
def _typed(n_a: Floats, n_b: Floats, n_c: Floats, n_d: Floats, bottom: Floats) -> None:
    for i in range(len(bottom)):
        bottom[i] = indicator(n_a[i] * n_b[i] * n_c[i] * n_d[i] > 0)


@kernel
def _monomorphic(p_a: Floats, p_b: Floats, p_c: Floats, p_d: Floats, top: Floats) -> None:
    for i in range(len(top)):
        frequencies = p_a[i] + p_b[i] + p_c[i] + p_d[i]
        top[i] = indicator((frequencies == 0) | (frequencies == 4))


@kernel
def _diversity(n: Floats, p: Floats, top: Floats, bottom: Floats) -> None:
    for i in range(len(top)):
        top[i] = 2 * p[i] * (1 - p[i]) * n[i] / max(n[i] - 1, 1)
        bottom[i] = indicator(n[i] > 1)


@kernel
def _pool_diversity(n: Floats, p: Floats, shared: float, top: Floats, bottom: Floats) -> None:
    for i in range(len(top)):
        top[i] = 2 * p[i] * (1 - p[i]) * n[i] / (max(n[i] - 1, 1) * (1 - shared))
        bottom[i] = indicator(n[i] > 1)


@kernel
def _between(p_a: Floats, p_b: Floats, top: Floats) -> None:
    for i in range(len(top)):
        top[i] = p_a[i] * (1 - p_b[i]) + p_b[i] * (1 - p_a[i])


@kernel
def _nei(p_a: Floats, p_b: Floats, top: Floats) -> None:
    for i in range(len(top)):
        a, b = p_a[i], p_b[i]
        own = (a * a + (1 - a) * (1 - a)) * (b * b + (1 - b) * (1 - b))
        top[i] = 1 - (a * b + (1 - a) * (1 - b)) / math.sqrt(own)


@kernel
def _admixture(p_a: Floats, p_b: Floats, p_c: Floats, top: Floats, bottom: Floats) -> None:
    for i in range(len(top)):
        gap = p_b[i] - p_c[i]
        top[i] = min(max((p_a[i] - p_c[i]) / (gap + indicator(gap == 0)), 0.0), 1.0)
        bottom[i] *= indicator(gap != 0)


@kernel
def _f3(n: Floats, p_a: Floats, p_b: Floats, p_c: Floats, top: Floats, bottom: Floats) -> None:
    for i in range(len(top)):
        bias = p_a[i] * (1 - p_a[i]) / max(n[i] - 1, 1)
        top[i] = (p_a[i] - p_b[i]) * (p_a[i] - p_c[i]) - bias
        bottom[i] *= indicator(n[i] > 1)


@kernel
def _pool_f3(
    n: Floats, p_a: Floats, p_b: Floats, p_c: Floats, shared: float, top: Floats, bottom: Floats
) -> None:
    for i in range(len(top)):
        others = max(n[i] - 1, 1)
        bias = p_a[i] * (1 - p_a[i]) * (1 + others * shared) / (others * (1 - shared))
        top[i] = (p_a[i] - p_b[i]) * (p_a[i] - p_c[i]) - bias
        bottom[i] *= indicator(n[i] > 1)


@kernel
def _f4(p_a: Floats, p_b: Floats, p_c: Floats, p_d: Floats, top: Floats) -> None:
    for i in range(len(top)):
        top[i] = (p_a[i] - p_b[i]) * (p_c[i] - p_d[i])


@kernel
def _fis(diploids: Floats, heterozygotes: Floats, top: Floats, bottom: Floats) -> None:
    """Turn the gene diversities in `top` into FIS."""
    for i in range(len(top)):
        expected = top[i] * indicator(diploids[i] > 0)
        top[i], bottom[i] = expected - heterozygotes[i] / max(diploids[i], 1), expected


@kernel
def _spectrum(n: Floats, p: Floats, least: int, most: int, top: Floats) -> None:
    low, high = least - 0.5, most + 0.5
    for i in range(len(top)):
        rarer = min(p[i], 1 - p[i]) * n[i]
        top[i] = indicator((rarer > low) & (rarer < high))


@kernel
def _joint_spectrum(p_a: Floats, p_b: Floats, first: int, second: int, top: Floats) -> None:
    """Where neither allele is the rarer of the pair, each counts for half."""
    wanted = 3.0 * first + second
    for i in range(len(top)):
        a, b = p_a[i], p_b[i]
        share = (indicator(a + b < 1 - _ROUNDING) + indicator(a + b < 1 + _ROUNDING)) / 2
        one, other = 3 * _class(a) + _class(b), 3 * _class(1 - a) + _class(1 - b)
        top[i] = share * indicator(one == wanted) + (1 - share) * indicator(other == wanted)


@inline_kernel
def _class(p: float) -> float:
    return indicator(p > _ROUNDING) + indicator(p > _RARE + _ROUNDING)


@kernel
def _fst_of_few(n: _Four, p: _Four, samples: int, top: Floats, bottom: Floats) -> None:
    """Work FST out for the first two, three or four of these samples."""
    (n_a, n_b, n_c, n_d), (p_a, p_b, p_c, p_d) = n, p
    third, fourth = indicator(samples > 2), indicator(samples > 3)
    for i in range(len(top)):
        a, b, c, d = n_a[i], n_b[i], n_c[i] * third, n_d[i] * fourth
        in_a, in_b, in_c, in_d = a * p_a[i], b * p_b[i], c * p_c[i], d * p_d[i]
        top[i], bottom[i] = _fst(
            min(a, 1.0) + min(b, 1.0) + min(c, 1.0) + min(d, 1.0),
            a + b + c + d,
            a * a + b * b + c * c + d * d,
            in_a + in_b + in_c + in_d,
            in_a * p_a[i] + in_b * p_b[i] + in_c * p_c[i] + in_d * p_d[i],
        )


@kernel
def _fst_of_all(
    samples: Ints, table: SnpTable, start: int, stop: int, top: Floats, bottom: Floats
) -> None:
    terms = table.terms
    for row in range(2, 7):
        for i in range(len(top)):
            terms[row, i] = 0.0
    typed, genes, squared_genes, copies, squares = terms[2], terms[3], terms[4], terms[5], terms[6]
    for sample in samples:
        n, p = table.n[sample, start:stop], table.p[sample, start:stop]
        for i in range(len(n)):
            typed[i] += indicator(n[i] > 0)
            genes[i] += n[i]
            squared_genes[i] += n[i] * n[i]
        for i in range(len(n)):
            copies[i] += n[i] * p[i]
            squares[i] += n[i] * p[i] * p[i]
    for i in range(len(top)):
        top[i], bottom[i] = _fst(typed[i], genes[i], squared_genes[i], copies[i], squares[i])


@kernel
def _fst_of_pools(
    samples: Ints, table: SnpTable, start: int, stop: int, top: Floats, bottom: Floats
) -> None:
    """Work FST out from reads (Hivert et al. 2018), over the pools that have any at a locus."""
    terms = table.terms
    for row in range(2, 8):
        for i in range(len(top)):
            terms[row, i] = 0.0
    reads, squared_reads, copies, squares = terms[2], terms[3], terms[4], terms[5]
    d, weighted_d = terms[6], terms[7]
    for sample in samples:
        n, p = table.n[sample, start:stop], table.p[sample, start:stop]
        shared = 1 / table.pool_genes[sample]
        for i in range(len(n)):
            reads[i] += n[i]
            squared_reads[i] += n[i] * n[i]
        for i in range(len(n)):
            copies[i] += n[i] * p[i]
            squares[i] += n[i] * p[i] * p[i]
        for i in range(len(n)):
            e = indicator(n[i] > 0) * (1 + (n[i] - 1) * shared)
            d[i] += e
            weighted_d[i] += n[i] * e
    for i in range(len(top)):
        total = reads[i]
        # These are C₁ - D and C₁(D - D*). But for rounding, each is 0 or at least a half.
        within, among = total - d[i], total * d[i] - weighted_d[i]
        defined = (within > 0.25) & (among > 0.25) & (copies[i] > 0) & (copies[i] < total)
        inverse = indicator(defined) / max(within * among, 0.125)
        msi = (copies[i] - squares[i]) * among * inverse
        msp = (squares[i] * total - copies[i] ** 2) * within * inverse
        n_c = (total**2 - squared_reads[i]) * within * inverse
        top[i], bottom[i] = msp - msi, msp + (n_c - 1) * msi


@inline_kernel
def _fst(
    s: float, genes: float, squared_genes: float, copies: float, squares: float
) -> tuple[float, float]:
    """Return FST's terms at a locus, from sums over the `s` samples that are typed there."""
    defined = indicator((s > 1) & (genes > s) & (copies > 0) & (copies < genes))
    # One division serves for the three.
    inverse = defined / max(genes * (s - 1) * (genes - s), 1.0)
    msi = (copies - squares) * (genes * (s - 1) * inverse)
    per_both = (genes - s) * inverse
    msp, n_c = (squares * genes - copies**2) * per_both, (genes**2 - squared_genes) * per_both
    return msp - msi, msp + (n_c - 1) * msi
