"""Drops microsatellite mutations on a genealogy."""

import math
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed, stopped
from diyabc.simulation.blocks import exponential_of, fill_exponentials, fill_words, whole_blocks
from diyabc.simulation.layout import MUTATIONS, RandomNumbers, Tree
from diyabc.simulation.rng import exponential, poisson

_Single = np.float32
#: With more expected mutations than this, a branch draws their number and not each one's wait.
_LONG = 12.0


class _Steps(NamedTuple):
    """The distribution of a mutation's change in size, drawn from one exponential.

    An exponential below `indel` means a change of one base. What it has beyond that is exponential
    again, and so, times `length` and rounded down, the geometric number of motifs after the first.
    """

    indel: float
    length: float
    motif: int
    states: int


@inline_kernel
def mutate(
    rng: Ints,
    randoms: RandomNumbers,
    tree: Tree,
    nodes: int,
    rate: float,
    p: float,
    sni: float,
    motif: int,
    states: int,
    stop: Ints,
) -> None:
    """Give every node its allele, in bases above the smallest that the locus allows.

    Mutations are one Poisson process along all the branches laid end to end, from the ancestor
    down. `gap` is what is left of the way to the next one, in expected mutations.
    """
    indel = -math.log(rate / (rate + sni)) if rate > 0 else np.inf
    law = _Steps(indel, -1 / math.log(min(p, 1 - 1e-12)) if p > 0 else 0.0, motif, states)
    state, waits, steps, largest = tree.state, randoms.waits, randoms.steps[0], (states - 1) * motif
    node, gap, used = nodes - 1, exponential(rng), MUTATIONS
    state[node] = (states - 1) // 2 * motif
    while not stopped(stop):
        node, gap, used = _descend(
            tree.parent, tree.time, state, waits, steps, rate + sni, largest, node, gap, used
        )
        if gap >= 0:
            return
        if gap < -_LONG:
            left = 1 + poisson(rng, -gap)
            while left > 0 and not stopped(stop):
                count = min(left, MUTATIONS)
                _draw_steps(rng, randoms.words, randoms.halves, law, randoms.steps[1], count)
                state[node] = _walk(state[node], randoms.steps[1, :count], largest)
                left -= count
            gap = exponential(rng)
        else:
            _draw_steps(rng, randoms.words, randoms.halves, law, steps, MUTATIONS)
            fill_words(rng, randoms.words, MUTATIONS // 2)
            fill_exponentials(randoms.halves, waits, MUTATIONS)
            used = 0


@kernel
def _draw_steps(rng: Ints, words: Ints, halves: Ints, law: _Steps, steps: Ints, count: int) -> None:
    """Draw each mutation's change in allele size, in bases, into `steps`."""
    not_inlined()
    fill_words(rng, words, whole_blocks(count) // 2)
    for index in range(whole_blocks(count)):
        beyond = exponential_of(halves[index]) - _Single(law.indel)
        further = np.int32(min(max(beyond, _Single(0)) * _Single(law.length), _Single(law.states)))
        bases = np.int32((further + 1) * law.motif) if beyond >= 0 else np.int32(1)
        steps[index] = bases if halves[index] & 1 else -bases


@inline_kernel
def _walk(allele: int, steps: Ints, largest: int) -> int:
    """Return the allele after these mutations, each kept within 0 to `largest`."""
    for index in range(len(steps)):
        allele = min(max(allele + steps[index], 0), largest)
    return allele


@kernel
def _descend(
    parent: Ints,
    time: Floats,
    state: Ints,
    waits: Floats,
    steps: Ints,
    rate: float,
    largest: int,
    node: int,
    gap: float,
    used: int,
) -> tuple[int, float, int]:
    """Pass alleles down the tree from the branch above `node`, applying the drawn mutations.

    Returns `node`, `gap` and `used` at the end of the tree, where `gap` is positive, or else at a
    long branch or the last of the drawn mutations.
    """
    not_inlined()
    while True:
        if gap < 0:
            if gap < -_LONG:
                return node, gap, used
            allele = signed(state[np.uint64(node)])
            while gap < 0:
                if used == MUTATIONS:
                    state[np.uint64(node)] = allele
                    return node, gap, used
                allele = min(max(allele + steps[np.uint64(used)], 0), largest)
                gap += waits[np.uint64(used)]
                used += 1
            state[np.uint64(node)] = allele
        if node == 0:
            return node, gap, used
        node -= 1
        above = parent[np.uint64(node)]
        state[np.uint64(node)] = state[above]
        gap -= rate * (time[above] - time[np.uint64(node)])
