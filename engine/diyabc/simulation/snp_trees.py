"""Puts a SNP's mutation on a whole genealogy, where the numbers of lineages are not enough."""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined
from diyabc.simulation.layout import Tree
from diyabc.simulation.rng import uniform


@kernel
def sum_lengths(parent: Ints, time: Floats, reach: Floats) -> float:
    """Add the branches' lengths up to each in `reach`, and return the total."""
    not_inlined()
    total = 0.0
    for node in range(len(parent)):
        total += time[parent[node]] - time[node]
        reach[node] = total
    return total


@inline_kernel
def mutate_tree(
    rng: Ints, tree: Tree, nodes: int, reach: Floats, first_leaf: Ints, sampled: Ints, pick: int
) -> None:
    """Mark the nodes below a random point in `tree.state`, and count them in each set of leaves."""
    branch = np.searchsorted(reach[: nodes - 2], uniform(rng) * reach[nodes - 2], side="right")
    _mark_below(branch, tree.parent, tree.state[:nodes])
    for index in range(len(sampled)):
        leaves, count = tree.state[first_leaf[index] : first_leaf[index + 1]], 0
        for leaf in range(len(leaves)):
            count += leaves[leaf]
        sampled[index, pick] = count


@kernel
def _mark_below(branch: int, parent: Ints, state: Ints) -> None:
    not_inlined()
    for node in range(len(state)):
        state[node] = 0
    state[branch] = 1
    for step in range(branch):
        below = np.uint64(branch - 1 - step)
        state[below] = state[parent[below]]
