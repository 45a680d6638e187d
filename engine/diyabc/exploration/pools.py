"""FST between sequenced pools (Hivert et al. 2018), from their reads."""

from itertools import combinations

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Genotypes

#: At most so many SNPs are used, and fewer where the pairs of pools are many.
_MOST_SNPS, _MOST_PAIR_CELLS, _FEWEST_SNPS = 100_000, 5_000_000, 200


def pool_fst(data: Genotypes) -> tuple[Floats, int]:
    """Return FST for each pair of pools, NaN where it is not defined, and the SNPs used."""
    pools = len(data.samples)
    most = max(min(_MOST_SNPS, _MOST_PAIR_CELLS // pools**2), _FEWEST_SNPS)
    places = np.arange(0, len(data.loci), -(-len(data.loci) // most))
    reads = np.array([sample.view.at(places)[0] for sample in data.samples], float)
    genes = np.array([[sample.pool_genes] for sample in data.samples])
    fst = np.full((pools, pools), np.nan)
    for a, b in combinations(range(pools), 2):
        fst[a, b] = fst[b, a] = _of_pair(reads[[a, b]], genes[[a, b]])
    return fst, len(places)


def _of_pair(reads: Floats, genes: Floats) -> float:
    coverage = reads.sum(axis=2)
    usable = (coverage.min(axis=0) > 0) & (coverage.max(axis=0) > 1)
    c = coverage[:, usable]
    p, e, total = reads[:, usable, 1] / c, 1 + (c - 1) / genes, c.sum(axis=0)
    among = (e * (1 - c / total)).sum(axis=0)
    msi = (c * p * (1 - p)).sum(axis=0) / (total - e.sum(axis=0))
    msp = c[0] * c[1] / total * (p[0] - p[1]) ** 2 / among
    whole = (msp + (2 * c[0] * c[1] / total / among - 1) * msi).sum()
    return float((msp - msi).sum() / whole) if whole > 0 else np.nan
