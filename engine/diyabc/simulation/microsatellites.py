"""Drops microsatellite mutations on a genealogy."""

import numpy as np

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, kernel, signed
from diyabc.simulation.layout import Tree
from diyabc.simulation.rng import Word, exponential, word


@kernel
def mutate(
    rng: Ints, tree: Tree, nodes: int, rate: float, p: float, sni: float, motif: int, states: int
) -> None:
    """Give every node its allele, in bases above the smallest that the locus allows.

    Mutations are one Poisson process along all the branches laid end to end, so a branch
    without any costs no random number.
    """
    largest = (states - 1) * motif
    tree.state[nodes - 1] = (states - 1) // 2 * motif
    mean_gap = 1 / (rate + sni)
    stepwise = 2.0**63 * rate * mean_gap
    gap = exponential(rng) * mean_gap if rate + sni > 0 else np.inf
    for node in range(nodes - 2, -1, -1):
        parent = tree.parent[node]
        allele = signed(tree.state[parent])
        gap -= tree.time[parent] - tree.time[node]
        while gap < 0:
            allele = min(max(allele + _change(rng, stepwise, p, motif, states), 0), largest)
            gap += exponential(rng) * mean_gap
        tree.state[node] = allele


@inline_kernel
def _change(rng: Ints, stepwise: float, p: float, motif: int, states: int) -> int:
    """One mutation, in bases. One bit of a word gives its sign and the other 63 its kind.

    As a number `u`, they mean an indel from `stepwise` up, and a step of more than k motifs
    below `stepwise` · p^k.
    """
    bits = word(rng)
    u = float(signed(bits >> Word(1)))
    # The commonest lengths are counted without a branch, which the processor could not predict.
    steps = 1 + (u < stepwise * p) + (u < stepwise * p**2) + (u < stepwise * p**3)
    longer = stepwise * p**4
    while u < longer and steps < states:
        steps += 1
        longer *= p
    bases = steps * motif if u <= stepwise else 1
    return bases * (2 * signed(bits & Word(1)) - 1)
