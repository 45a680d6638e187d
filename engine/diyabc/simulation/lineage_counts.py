"""Follows only the numbers of lineages back in time, for many genealogies side by side.

A SNP needs no more of its genealogy: its mutation falls at some level, and `urns` carries it down
from there. Every loop over lanes is free of branches, so the processor runs many lanes at once.
"""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed
from diyabc.simulation.blocks import fill_exponentials, fill_words, single_uniform_of
from diyabc.simulation.generations import continuous_suits
from diyabc.simulation.layout import Algorithm, Lanes, Plan, Step

_Single, _Count = np.float32, np.int32


@kernel
def count_lineages(
    rng: Ints, plan: Plan, steps: int, gene_copies: float, first_leaf: Ints, lanes: Lanes, size: int
) -> int:
    """Simulate `size` genealogies in continuous time, and return the number of their levels.

    `lanes.reach` at that number then holds their lengths.
    """
    not_inlined()
    held, level = lanes.held, 0
    for population in range(len(held)):
        fill(held[population, :size], 0)
    fill(lanes.left[:size], first_leaf[-1])
    fill(lanes.reach[0, :size], 0)
    for index in range(steps):
        step, counts = plan.step[index], lanes.counts[index]
        p, q, s = plan.populations[index, 0], plan.populations[index, 1], plan.populations[index, 2]
        own = held[p, :size]
        if step == Step.SAMPLE:
            fill(counts[1, :size], first_leaf[q + 1] - first_leaf[q])
            _join(own, counts[0], counts[1])
        elif step == Step.MERGE:
            _copy(held[q, :size], counts[1])
            _join(own, counts[0], counts[1])
        elif step == Step.SPLIT:
            _split(rng, lanes, own, plan.value[index], counts[1], counts[3])
            _join(held[q, :size], counts[0], counts[1])
            _join(held[s, :size], counts[2], counts[3])
        else:
            _copy(own, counts[1])
            copies, span = gene_copies * plan.value[index], plan.end[index] - plan.start[index]
            level = _coalesce(rng, lanes, own, copies, span, level, lanes.levels[index])
            _copy(own, counts[0])
    return level


@kernel
def counts_suffice(plan: Plan, steps: int, algorithm: int) -> bool:
    """Say whether a plan may be followed in continuous time, one population at a time."""
    for index in range(steps):
        if plan.step[index] == Step.STRUCTURED:
            return False
    return algorithm != Algorithm.GENERATIONS


@kernel
def were_continuous(plan: Plan, steps: int, algorithm: int, lanes: Lanes) -> bool:
    """Say whether continuous time suited every step of every genealogy just simulated."""
    for index in range(steps if algorithm == Algorithm.AUTO else 0):
        most, span = lanes.levels[index, 1], plan.end[index] - plan.start[index]
        coalesces = plan.step[index] == Step.COALESCE and most > 1
        if coalesces and not continuous_suits(most, plan.value[index], span):
            return False
    return True


@inline_kernel
def fill(values: Ints | Floats, value: int) -> None:
    for lane in range(len(values)):
        values[lane] = value


@kernel
def largest(counts: Ints) -> int:
    most = _Count(0)
    for lane in range(len(counts)):
        most = max(most, counts[lane])
    return signed(most)


@inline_kernel
def _copy(source: Ints, destination: Ints) -> None:
    for lane in range(len(source)):
        destination[lane] = source[lane]


@kernel
def _join(held: Ints, before: Ints, arriving: Ints) -> None:
    for lane in range(len(held)):
        before[lane] = held[lane]
        held[lane] += arriving[lane]


@kernel
def _split(rng: Ints, lanes: Lanes, held: Ints, rate: float, first: Ints, second: Ints) -> None:
    """Count the lineages that go to the `first` parent, each with probability `rate`."""
    halves, chance = lanes.halves, _Single(rate)
    fill(first[: len(held)], 0)
    for lineage in range(largest(held)):
        fill_words(rng, lanes.words, len(held) // 2)
        for lane in range(len(held)):
            goes = (single_uniform_of(halves[lane]) < chance) & (_Count(lineage) < held[lane])
            first[lane] += _Count(goes)
    for lane in range(len(held)):
        second[lane] = held[lane] - first[lane]


@kernel
def _coalesce(
    rng: Ints, lanes: Lanes, held: Ints, copies: float, span: float, level: int, levels: Ints
) -> int:
    """Coalesce one population's lineages for `span` generations, and return the next free level.

    j lineages coalesce at the rate j(j − 1) / (2 · copies). A lane joins in at its own number of
    lineages, and stays behind once its time is up.
    """
    size, remaining, left = len(held), lanes.remaining, lanes.left
    j = largest(held)
    levels[0], levels[1], levels[2] = level, j, j + 1
    for lane in range(size):
        remaining[lane] = span
        left[lane] -= held[lane]
    while j > 1:
        fill_words(rng, lanes.words, size // 2)
        fill_exponentials(lanes.halves, lanes.waits, size)
        before, after = lanes.reach[level], lanes.reach[level + 1]
        going = _wait(held, j, copies * 2 / (j * (j - 1)), lanes.waits, remaining, before, after)
        levels[2], level, j = j, level + 1, j - 1 if going else 0
    for lane in range(size):
        left[lane] += held[lane]
    if j == 1:  # a lone lineage is a branch, unless it is the ancestor of all
        before, after = lanes.reach[level], lanes.reach[level + 1]
        for lane in range(size):
            is_branch = (held[lane] == 1) & (left[lane] > 1)
            after[lane] = before[lane] + (remaining[lane] if is_branch else _Single(0))
        levels[2], level = 1, level + 1
    return level


@kernel
def _wait(
    held: Ints, j: int, mean: float, waits: Floats, remaining: Floats, before: Floats, after: Floats
) -> int:
    """Take the lanes that have `j` lineages to their next coalescence. Count those with fewer."""
    not_inlined()
    lineages, scale, fewer = _Count(j), _Single(mean), _Count(0)
    for lane in range(len(held)):
        wait, time, count = waits[lane] * scale, remaining[lane], held[lane]
        spent = min(wait, time) if count == lineages else _Single(0)
        count = _Count(count - _Count((count == lineages) & (wait < time)))
        after[lane] = before[lane] + _Single(lineages) * spent
        remaining[lane], held[lane] = time - spent, count
        fewer = _Count(fewer + _Count(count < lineages))
    return signed(fewer)
