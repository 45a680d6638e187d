"""Finds single microsatellites with more homozygotes than the other loci explain."""

import math
from functools import lru_cache

import numpy as np

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.heterozygotes import diploid_genotypes

#: Shared among the loci. The test is cautious, and names one in under 1% of sound data sets.
_LEVEL = 0.03
#: A locus must lack this share of its heterozygotes, as with a null allele at 14%. Rarer ones
#: are common in real data, and hardly move an estimate.
_MATERIAL = 0.25
_FEWEST_LOCI = 3


@lru_cache(2)
def null_allele_suspects(data: Genotypes) -> dict[str, float]:
    """Return the share of its heterozygotes that each suspect lacks, the clearest first.

    Inbreeding and hidden structure act on all loci, so each sample's other loci say what to expect.
    """
    places = data.markers.get(Marker.MICROSATELLITE, [])
    if len(places) < _FEWEST_LOCI:
        return {}
    each = (diploid_genotypes(sample.view.at(places)) for sample in data.samples)
    sums = [(t.sum(axis=0) * (d > 0), m.sum(axis=0), t.sum(axis=0) * d) for t, m, d in each]
    typed, observed, random = np.array(sums).transpose(1, 0, 2)  # each (samples, loci)
    sound = random.any(axis=0)
    tested, suspects = int(sound.sum()), dict[str, float]()
    # Suspects are taken out one by one, as each hides the next. Most loci must be left.
    while sound.sum() >= max(_FEWEST_LOCI, tested / 2 + 1):
        seen, due = ((a * sound).sum(axis=1, keepdims=True) - a for a in (observed, random))
        expected = (random * np.minimum(seen / np.maximum(due, 1e-9), 1)).sum(axis=0)
        found, trials = observed.sum(axis=0), typed.sum(axis=0)
        tails = {
            locus: _lower_tail(int(found[locus]), int(trials[locus]), expected[locus])
            for locus in np.flatnonzero(sound & (found < (1 - _MATERIAL) * expected)).tolist()
        }
        if not tails or tails[worst := min(tails, key=tails.__getitem__)] > _LEVEL / tested:
            break
        suspects[data.loci[places[worst]].name] = float(1 - found[worst] / expected[worst])
        sound[worst] = False
    return suspects


def _lower_tail(count: int, trials: int, mean: float) -> float:
    """Return the binomial chance of so few. Unequal chances would make it smaller still."""
    chance, counts = min(mean / trials, 1 - 1e-9), np.arange(count)
    steps = np.log((trials - counts) / (counts + 1) * chance / (1 - chance))
    return float(np.exp(trials * math.log1p(-chance) + np.cumsum(np.append(0, steps))).sum())
