"""Principal components of individuals' genotypes."""

import numpy as np

from diyabc.arrays import Floats
from diyabc.exploration.counts import AlleleCounts, standardised

_COMPONENTS = 4


def principal_components(counts: AlleleCounts) -> tuple[Floats, list[float]]:
    """Return the scores, as (individuals, components), and each component's share of variance."""
    from scipy.sparse.linalg import svds

    scaled = standardised(counts.copies, counts.genes)
    if not (total := float(np.square(scaled).sum(dtype=float))):
        return np.zeros((len(scaled), 0)), []
    if min(scaled.shape) > 100:
        start = np.random.default_rng(0).normal(size=min(scaled.shape)).astype(scaled.dtype)
        _, values, axes = svds(scaled, _COMPONENTS, v0=start)
    else:
        _, values, axes = np.linalg.svd(scaled, full_matrices=False)
    kept = [n for n in np.argsort(-values)[:_COMPONENTS] if values[n] > 1e-3 * values.max()]
    axes = axes[kept].T
    # Gaps would draw an individual towards the centre, so it is placed by its typed loci alone.
    scores = scaled @ axes / np.maximum((counts.genes > 0) @ axes**2, 0.1)
    scores *= np.where(scores[0] > 0, -1, 1)  # the sign is arbitrary, and should not vary
    return scores.astype(float), [float(values[n]) ** 2 / total for n in kept]
