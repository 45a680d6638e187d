"""Carries mutations down genealogies of which only the numbers of lineages are known.

The lineages of a population are exchangeable. So, forward in time, the one that branches is a
mutant in proportion to the mutants' share (Pólya's urn), and those that leave for another
population, or end in a sample, are drawn without replacement.
"""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import kernel, not_inlined, signed
from diyabc.simulation.blocks import fill_words, single_uniform_of
from diyabc.simulation.layout import Lanes, Plan, Step
from diyabc.simulation.lineage_counts import fill, largest
from diyabc.simulation.rng import uniform

_Single, _Count = np.float32, np.int32


@kernel
def carry_down(
    rng: Ints, plan: Plan, steps: int, lanes: Lanes, levels: int, picks: Ints, sampled: Ints
) -> None:
    """Put a mutation on the genealogy of each lane in `picks`, and count its copies.

    `sampled` gets them for each set of leaves. The number of picks is even.
    """
    not_inlined()
    size, mutants, counts = len(picks), lanes.mutants, lanes.picked
    _place(rng, lanes.reach, levels, picks, lanes.point, lanes.level)
    for population in range(len(mutants)):
        fill(mutants[population, :size], 0)
    for index in range(steps - 1, -1, -1):
        step = plan.step[index]
        p, q, s = plan.populations[index, 0], plan.populations[index, 1], plan.populations[index, 2]
        for row in range(4 if step == Step.SPLIT else 2):
            _gather(lanes.counts[index, row], picks, counts[row])
        own = mutants[p, :size]
        if step == Step.SAMPLE:
            fill(sampled[q, :size], 0)
            _share(rng, lanes, own, sampled[q], counts[0, :size], counts[1, :size])
        elif step == Step.MERGE:
            _share(rng, lanes, own, mutants[q], counts[0, :size], counts[1, :size])
        elif step == Step.SPLIT:
            _share(rng, lanes, mutants[q, :size], own, counts[0, :size], counts[1, :size])
            _share(rng, lanes, mutants[s, :size], own, counts[2, :size], counts[3, :size])
        else:
            first, most, fewest = (
                lanes.levels[index, 0],
                lanes.levels[index, 1],
                lanes.levels[index, 2],
            )
            for j in range(fewest, most + 1):
                fill_words(rng, lanes.words, size // 2)
                _branch(own, j, first + most - j, lanes.level, counts[0], counts[1], lanes.halves)


@kernel
def _place(rng: Ints, reach: Floats, levels: int, picks: Ints, point: Floats, level: Ints) -> None:
    """Choose a point along the branches of each genealogy, and find its level by bisection."""
    for pick in range(len(picks)):
        point[pick], level[pick] = uniform(rng) * reach[levels, picks[pick]], 0
    while levels > 1:
        half = levels // 2
        for pick in range(len(picks)):
            beyond = reach[np.uint64(level[pick] + half), picks[pick]] <= point[pick]
            level[pick] += half * beyond
        levels -= half


@kernel
def _gather(source: Ints, picks: Ints, destination: Ints) -> None:
    for pick in range(len(picks)):
        destination[pick] = source[picks[pick]]


@kernel
def _branch(
    mutants: Ints, j: int, now: int, level: Ints, oldest: Ints, youngest: Ints, halves: Ints
) -> None:
    """Pass the level `now`, which has `j` lineages, in every lane that has such a level."""
    not_inlined()
    lineages, here = _Count(j), _Count(now)
    for pick in range(len(mutants)):
        count = _Count(mutants[pick] + _Count(level[pick] == here))
        is_mutant = single_uniform_of(halves[pick]) * _Single(lineages) < _Single(count)
        branches = (oldest[pick] <= lineages) & (lineages < youngest[pick])
        mutants[pick] = count + _Count(is_mutant & branches)


@kernel
def _share(
    rng: Ints, lanes: Lanes, mutants: Ints, taken: Ints, staying: Ints, leaving: Ints
) -> None:
    """Move to `taken` the `mutants` that are among the lineages that are `leaving`."""
    not_inlined()
    size, halves = len(mutants), lanes.halves
    if largest(staying) == 0:
        for pick in range(size):
            taken[pick] += mutants[pick]
            mutants[pick] = 0
        return
    for drawn in range(largest(leaving)):
        fill_words(rng, lanes.words, size // 2)
        _draw(mutants, taken, staying, leaving, signed(drawn), halves)


@kernel
def _draw(
    mutants: Ints, taken: Ints, staying: Ints, leaving: Ints, drawn: int, halves: Ints
) -> None:
    not_inlined()
    for pick in range(len(mutants)):
        wanted = _Count(leaving[pick] - _Count(drawn))
        point = single_uniform_of(halves[pick]) * _Single(_Count(staying[pick] + wanted))
        is_mutant = _Count((point < _Single(mutants[pick])) & (wanted > _Count(0)))
        mutants[pick] -= is_mutant
        taken[pick] += is_mutant
