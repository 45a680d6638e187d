"""Coalescence generation by generation, and the rule for when it is needed."""

import math

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed, stopped
from diyabc.simulation.blocks import word_at
from diyabc.simulation.rng import exponential, uniform, uniform_of, word


@inline_kernel
def continuous_suits(lineages: int, size: float, generations: float) -> bool:
    """Say whether continuous time is close enough, by the paper's rule (section 2.2)."""
    g = generations
    limit = 0.0031 * g * g - 0.053 * g + 0.7197 if g <= 30 else 0.033 * g + 1.7 if g <= 100 else 5
    return lineages / size < limit


@kernel
def coalesce_by_generations(
    rng: Ints,
    lineages: Ints,
    parent: Ints,
    times: Floats,
    node: int,
    copies: float,
    time: float,
    end: float,
    stop: Ints,
) -> int:
    """Coalesce lineages generation by generation, and return the number of coalescences.

    Each generation, each lineage picks a parent; those with the same parent coalesce. Three or more
    lineages with one parent are joined in pairs, by branches of length 0. Where a shared parent is
    rare, the generations without one are skipped in one geometric draw.
    """
    not_inlined()
    j, joined, parents = len(lineages), 0, max(math.floor(copies + 0.5), 1)
    while j > 1 and time + 1 <= end and not stopped(stop):
        # The lineages before `first` have different parents, and it picks among `choices`.
        first, choices = 1, parents
        if j * j < parents:
            chance = _first_clash(j, parents, 2.0)[1]
            time += np.floor(exponential(rng) / -math.log1p(-chance))
            if time + 1 > end:
                break
            first = choices = _first_clash(j, parents, uniform(rng) * chance)[0]
        start, distinct, time = word(rng), np.uint64(first), time + 1
        for lineage in range(first, j):
            picked = np.uint64(signed(uniform_of(word_at(start, lineage)) * choices))
            own, choices = lineages[np.uint64(lineage)], parents
            if picked < distinct:
                parent[lineages[picked]] = parent[own] = lineages[picked] = node + joined
                times[joined] = time
                joined += 1
            else:
                lineages[distinct] = own
                distinct += np.uint64(1)
        j = signed(distinct)
    return joined


@inline_kernel
def _first_clash(lineages: int, parents: int, level: float) -> tuple[int, float]:
    """Return the lineage at which the chance of a shared parent so far passes `level`.

    That chance is returned with it.
    """
    lineage, chance, each = 0, 0.0, 1 / parents
    while lineage < lineages - 1 and chance <= level:
        lineage += 1
        chance += (1 - chance) * (lineage * each)
    return lineage, chance
