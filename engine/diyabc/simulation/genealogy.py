"""The genealogy of one locus, from the four modules of Cornuet et al. (2008, section 2.1).

Going back in time, lineages are added by sampling, coalesce within a population, are pooled at
a divergence, and are split between two parents at an admixture.
"""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed
from diyabc.simulation.blocks import fill_exponentials, fill_words, pick_two, word_at
from diyabc.simulation.generations import coalesce_by_generations, continuous_suits
from diyabc.simulation.layout import Algorithm, Plan, RandomNumbers, Step, Tree
from diyabc.simulation.rng import uniform_of, word
from diyabc.simulation.structured import coalesce_structured


@inline_kernel
def build_genealogy(
    rng: Ints,
    randoms: RandomNumbers,
    plan: Plan,
    steps: int,
    algorithm: int,
    gene_copies: float,
    first_leaf: Ints,
    tree: Tree,
    stop: Ints,
) -> int:
    """Simulate one genealogy in `tree`, and return its number of nodes.

    The last node is the common ancestor. Sample s has the leaves `first_leaf[s]` to
    `first_leaf[s + 1]`. A population holds `gene_copies` genes for each unit of its effective size.
    Once `stop` is set the tree may be unfinished, and must not be read.
    """
    nodes = leaves = signed(first_leaf[-1])
    # Each coalescence takes a wait and a word, and each step the wait that overshoots its end.
    fill_words(rng, randoms.words, (leaves + steps + 1) // 2)
    fill_exponentials(randoms.halves, randoms.waits, leaves + steps)
    fill_words(rng, randoms.words, leaves + steps)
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
            _split(rng, tree.lineages, tree.held, p, q, s, value)
        elif step == Step.STRUCTURED:
            nodes = coalesce_structured(
                rng, plan, index, algorithm, gene_copies, tree, nodes, 2 * leaves - 1, stop
            )
        elif tree.held[p] > 1:
            end, copies = plan.end[index], gene_copies * value
            lineages = tree.lineages[p, : tree.held[p]]
            if algorithm == Algorithm.CONTINUOUS or (
                algorithm == Algorithm.AUTO and continuous_suits(tree.held[p], value, end - start)
            ):
                used = nodes - leaves + index
                joined = _coalesce_in_continuous_time(
                    randoms.waits[used:],
                    randoms.words[used:],
                    lineages,
                    tree.parent,
                    tree.time[nodes:],
                    tree.pair_time,
                    nodes,
                    copies,
                    start,
                    end,
                )
            else:
                joined = coalesce_by_generations(
                    rng, lineages, tree.parent, tree.time[nodes:], nodes, copies, start, end, stop
                )
            nodes += joined
            tree.held[p] -= joined
    return nodes


@inline_kernel
def _add_sample(tree: Tree, population: int, first: int, stop: int, time: float) -> None:
    lineages, times = tree.lineages[population, tree.held[population] :], tree.time[first:stop]
    for leaf in range(len(times)):
        times[leaf] = time
    for leaf in range(len(times)):
        lineages[leaf] = first + leaf
    tree.held[population] += len(times)


@inline_kernel
def _pool(tree: Tree, remaining: int, ending: int) -> None:
    """Move all lineages of the population `ending` into `remaining`, as at a divergence."""
    arriving, leaving = tree.lineages[remaining, tree.held[remaining] :], tree.lineages[ending]
    for lineage in range(tree.held[ending]):
        arriving[lineage] = leaving[lineage]
    tree.held[remaining] += tree.held[ending]
    tree.held[ending] = 0


@kernel
def _split(
    rng: Ints, lineages: Ints, held: Ints, admixed: int, first: int, second: int, rate: float
) -> None:
    """Send each lineage of `admixed` to `first` with probability `rate`, or else to `second`."""
    not_inlined()
    start, moved = word(rng), np.uint64(0)
    to_first, to_second = lineages[first, held[first] :], lineages[second, held[second] :]
    for index in range(held[admixed]):
        # Written to both and kept by one, which spares the processor a guess.
        to_first[moved] = to_second[np.uint64(index) - moved] = lineages[admixed, index]
        moved += np.uint64(uniform_of(word_at(start, index)) < rate)
    held[first] += signed(moved)
    held[second] += held[admixed] - signed(moved)
    held[admixed] = 0


@kernel
def _coalesce_in_continuous_time(
    waits: Floats,
    words: Ints,
    lineages: Ints,
    parent: Ints,
    times: Floats,
    pair_time: Floats,
    node: int,
    copies: float,
    time: float,
    end: float,
) -> int:
    """Coalesce one population's lineages until `end`, and return the number of coalescences.

    j lineages coalesce at the rate j(j − 1) / (2 · copies). New nodes are numbered from `node`, and
    `times` is theirs.
    """
    not_inlined()
    for joined in range(len(lineages) - 1):
        j = np.uint64(len(lineages) - joined)
        time += waits[joined] * (copies * pair_time[j])
        if time >= end:
            return joined
        last = j - np.uint64(1)
        first, second = pick_two(words[joined], j, last)
        child = lineages[first]
        lineages[first] = lineages[last]
        parent[child] = parent[lineages[second]] = node + joined
        lineages[second] = node + joined
        times[joined] = time
    return len(lineages) - 1
