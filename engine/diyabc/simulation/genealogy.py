"""The genealogy of one locus, from the four modules of Cornuet et al. (2008, section 2.1).

Going back in time, lineages are added by sampling, coalesce within a population, are pooled at
a divergence, and are split between two parents at an admixture.
"""

import math

import numpy as np

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, kernel, signed
from diyabc.simulation.layout import Algorithm, Plan, Step, Tree
from diyabc.simulation.rng import exponential, pick_two, uniform


@kernel
def build_genealogy(
    rng: Ints,
    plan: Plan,
    steps: int,
    algorithm: int,
    gene_copies: float,
    first_leaf: Ints,
    tree: Tree,
) -> int:
    """Fill `tree` and return its number of nodes. The last one is the common ancestor.

    Sample s has the leaves `first_leaf[s]` to `first_leaf[s + 1]`. A population holds
    `gene_copies` genes for each unit of its effective size.
    """
    nodes = signed(first_leaf[-1])
    for population in range(len(tree.held)):
        tree.held[population] = 0
    for index in range(steps):
        step, start, value = plan.step[index], plan.start[index], plan.value[index]
        p, q, s = plan.populations[index, 0], plan.populations[index, 1], plan.populations[index, 2]
        if step == Step.SAMPLE:
            _add_sample(tree, p, first_leaf[q], first_leaf[q + 1], start)
        elif step == Step.MERGE:
            _pool(tree, p, q)
        elif step == Step.SPLIT:
            _split(rng, tree, p, q, s, value)
        elif tree.held[p] > 1:
            end, copies = plan.end[index], gene_copies * value
            if algorithm == Algorithm.CONTINUOUS or (
                algorithm == Algorithm.AUTO and continuous_suits(tree.held[p], value, end - start)
            ):
                nodes = _coalesce_in_continuous_time(rng, tree, nodes, p, copies, start, end)
            else:
                nodes = _coalesce_by_generations(rng, tree, nodes, p, copies, start, end)
    return nodes


@inline_kernel
def continuous_suits(lineages: int, size: float, generations: float) -> bool:
    """The paper's rule (section 2.2) for when continuous time is close enough."""
    g = generations
    limit = 0.0031 * g * g - 0.053 * g + 0.7197 if g <= 30 else 0.033 * g + 1.7 if g <= 100 else 5
    return lineages / size < limit


@inline_kernel
def _add_sample(tree: Tree, population: int, first: int, stop: int, time: float) -> None:
    lineages, count = tree.lineages[population], tree.held[population]
    for gene in range(stop - first):
        tree.time[np.uint32(first + gene)] = time
        lineages[np.uint32(count + gene)] = first + gene
    tree.held[population] = count + stop - first


@inline_kernel
def _pool(tree: Tree, remaining: int, ending: int) -> None:
    count = tree.held[remaining]
    for lineage in range(tree.held[ending]):
        tree.lineages[remaining, count + lineage] = tree.lineages[ending, lineage]
    tree.held[remaining] += tree.held[ending]
    tree.held[ending] = 0


@inline_kernel
def _split(rng: Ints, tree: Tree, admixed: int, first: int, second: int, rate: float) -> None:
    for lineage in range(tree.held[admixed]):
        parent = np.uint32(first if uniform(rng) < rate else second)
        tree.lineages[parent, tree.held[parent]] = tree.lineages[admixed, lineage]
        tree.held[parent] += 1
    tree.held[admixed] = 0


@inline_kernel
def _join(tree: Tree, node: int, first: int, second: int, time: float) -> None:
    tree.parent[first] = tree.parent[second] = node
    tree.time[np.uint32(node)] = time


@kernel
def _coalesce_in_continuous_time(
    rng: Ints, tree: Tree, node: int, population: int, copies: float, time: float, end: float
) -> int:
    """j lineages coalesce at the rate j(j − 1) / (2 · copies). Returns the next free node."""
    lineages, j = tree.lineages[population], signed(tree.held[population])
    while j > 1:
        time += exponential(rng) * copies * tree.pair_time[j]
        if time >= end:
            break
        first, second = pick_two(rng, j, j - 1)
        j -= 1
        child = lineages[first]
        lineages[first] = lineages[j]
        _join(tree, node, child, lineages[second], time)
        lineages[second] = node
        node += 1
    tree.held[population] = j
    return node


@kernel
def _coalesce_by_generations(
    rng: Ints, tree: Tree, node: int, population: int, copies: float, time: float, end: float
) -> int:
    """Each generation, each lineage picks a parent; those with the same parent coalesce.

    Generations in which all pick different parents are skipped in one geometric draw. Three or
    more lineages with one parent are joined in pairs, by branches of length 0.
    """
    lineages, j = tree.lineages[population], signed(tree.held[population])
    parents = max(math.floor(copies + 0.5), 1)
    while j > 1 and time < end:
        chance = _first_clash(j, parents, 2.0)[1]
        time += 1 + np.floor(exponential(rng) / -math.log1p(-chance))
        if time > end:
            break
        # The lineages before `first` have different parents, and it shares one of theirs.
        first = distinct = _first_clash(j, parents, uniform(rng) * chance)[0]
        for lineage in range(first, j):
            parent = signed(uniform(rng) * (first if lineage == first else parents))
            if parent < distinct:
                _join(tree, node, lineages[parent], lineages[lineage], time)
                lineages[parent] = node
                node += 1
            else:
                lineages[distinct] = lineages[lineage]
                distinct += 1
        j = distinct
    tree.held[population] = j
    return node


@inline_kernel
def _first_clash(lineages: int, parents: int, level: float) -> tuple[int, float]:
    """The lineage at which the chance of a shared parent so far passes `level`, and that chance."""
    lineage, chance, each = 0, 0.0, 1 / parents
    while lineage < lineages - 1 and chance <= level and chance < 1:
        lineage += 1
        chance = 1.0 if lineage == parents else chance + (1 - chance) * (lineage * each)
    return lineage, chance
