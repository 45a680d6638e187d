"""Simulates SNPs: one mutation after another, until each locus has one that is kept."""

import math

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, not_inlined, signed, stopped
from diyabc.simulation.genealogy import build_genealogy
from diyabc.simulation.layout import (
    LANE_GROUP,
    LANES,
    MOST_ON_A_TREE,
    Outcome,
    ScenarioArrays,
    Snps,
    Stream,
    Workspace,
)
from diyabc.simulation.lineage_counts import count_lineages, counts_suffice, were_continuous
from diyabc.simulation.observation.density import density
from diyabc.simulation.observation.snps import observe, write_genes
from diyabc.simulation.plan import IMPOSSIBLE, make_plan
from diyabc.simulation.rng import start_row
from diyabc.simulation.snp_trees import mutate_tree, sum_lengths
from diyabc.simulation.snp_weights import pick_carriers, spacing_for, tag_rate, weigh
from diyabc.simulation.urns import carry_down
from diyabc.statistics.snps import summarise_snps

_MOST_TRIES, _TRIES_ON_ONE_TREE = 2_000_000, 2000
#: So many genealogies show how to simulate the others, and are then thrown away.
_PILOT_LANES, _PILOT_TREES = 2 * LANE_GROUP, 30


@entry_kernel
def snp_rows(
    history: ScenarioArrays,
    model: Snps,
    work: Workspace,
    key: Ints,
    first_row: int,
    values: Floats,
    statistics: Floats,
    stop: Ints,
) -> tuple[int, int]:
    """Simulate SNPs for each row of parameter `values`, and fill `statistics`.

    Returns how many rows are done and the `Outcome`. `stop` works as in `draw_rows`.
    """
    for row in range(len(values)):
        steps = make_plan(history.events, history.sums, values[row], work.plan)
        if steps == IMPOSSIBLE:
            return row, Outcome.IMPOSSIBLE_HISTORY.value
        start_row(work.rng, key, first_row + row, Stream.SNPS.value)
        bases, tries = 0.0, 0
        for kind in range(len(model.gene_copies)):
            start_row(work.linked_rng, key, first_row + row, model.molecule[kind])
            loci = model.order[model.first_locus[kind] : model.first_locus[kind + 1]]
            if model.molecule[kind]:
                length, tried = _linked(history, model, work, values[row], steps, kind, loci, stop)
            else:
                length, tried = _free(history, model, work, values[row], steps, kind, loci, stop)
            if stopped(stop):
                return row, Outcome.STOPPED.value
            if tried == 0:
                return row, Outcome.NEVER_PASSES.value
            bases, tries = bases + len(loci) / length, tries + tried
        if model.rate >= 0:
            rate = values[row, model.rate]
            work.table.table.density[0] = density(work.rng, rate, len(model.order), bases, tries)
        summarise_snps(model.columns, work.table.table, statistics[row], stop)
        if stopped(stop):
            return row, Outcome.STOPPED.value
    return len(values), Outcome.DONE.value


@kernel
def _free(
    history: ScenarioArrays,
    model: Snps,
    work: Workspace,
    values: Floats,
    steps: int,
    kind: int,
    loci: Ints,
    stop: Ints,
) -> tuple[float, int]:
    """Simulate SNPs that recombine freely.

    Returns the mean length of the branches on which a mutation is kept, and how many mutations
    were tried, which is 0 if they never pass. If a genealogy turns out far heavier than the pilot's
    were, all loci start again with a wider spacing.
    """
    scratch, first_leaf = work.table, model.first_leaf[kind]
    lengths, weights, picks = scratch.lengths, scratch.weights, scratch.picks
    by_counts, size = _pilot(history, model, work, steps, kind, stop)
    rate = 0.0 if model.weighted else math.inf
    if model.weighted and model.per_tag > 1:
        rate = tag_rate(lengths[:size], model.per_tag)
    total, squares, heaviest = weigh(lengths[:size], rate, weights)
    spacing = spacing_for(total, squares, heaviest, rate)
    done = tries = failures = trees = 0
    length = tried = kept = 0.0
    while done < len(loci):
        # About as many as the loci that are left will need.
        wanted = (len(loci) - done) * (trees + 1) // (done + 1) if trees else len(loci)
        size = _whole_groups(min(wanted, LANES)) if by_counts else 1
        parts = _genealogies(history, model, work, steps, kind, by_counts, size, stop)
        if stopped(stop) or failures > _MOST_TRIES:
            return 0.0, 0
        more, more_squares, heaviest = weigh(lengths[:size], rate, weights)
        total, squares, trees = total + more, squares + more_squares, trees + size
        for index in range(size):
            length += lengths[index]
        if heaviest > MOST_ON_A_TREE * spacing:
            spacing = spacing_for(total, squares, heaviest, rate)
            done, tries, tried, kept = 0, 0, 0.0, 0.0
            continue
        count = pick_carriers(work.rng, weights[:size], spacing, picks)
        if by_counts:
            filled = picks[: _whole_groups(count)]  # the spare ones are carried down unused
            filled[count:] = 0
            carry_down(work.rng, work.plan, steps, scratch.lanes, parts, filled, scratch.mutants)
        for pick in range(count):
            if not by_counts:
                mutate_tree(
                    work.rng, work.tree, parts, scratch.reach, first_leaf, scratch.mutants, pick
                )
            passes = observe(model, work, values, first_leaf, pick, loci[done])
            if len(work.genes) and passes:
                write_genes(model, work, first_leaf, loci[done])
            worth = lengths[picks[pick]] / weights[picks[pick]]
            tries, tried, kept = tries + 1, tried + worth, kept + worth * passes
            done, failures = done + passes, (failures + 1) * (not passes)
            if done == len(loci):
                break
    return length / trees * kept / tried, tries


@inline_kernel
def _whole_groups(lanes: int) -> int:
    return (lanes + LANE_GROUP - 1) // LANE_GROUP * LANE_GROUP


@kernel
def _pilot(
    history: ScenarioArrays, model: Snps, work: Workspace, steps: int, kind: int, stop: Ints
) -> tuple[bool, int]:
    """Simulate some genealogies. Return whether numbers of lineages will do, and how many."""
    lengths = work.table.lengths
    if counts_suffice(work.plan, steps, history.algorithm):
        _genealogies(history, model, work, steps, kind, True, _PILOT_LANES, stop)
        if were_continuous(work.plan, steps, history.algorithm, work.table.lanes):
            return True, _PILOT_LANES
    size = _PILOT_TREES if model.weighted else 1
    for index in range(size):
        _tree(work.rng, history, model, work, steps, kind, stop)
        lengths[size - 1 - index] = lengths[0]
    return False, size


@inline_kernel
def _genealogies(
    history: ScenarioArrays,
    model: Snps,
    work: Workspace,
    steps: int,
    kind: int,
    by_counts: bool,
    size: int,
    stop: Ints,
) -> int:
    """Simulate the next genealogies and fill in their lengths. Return their levels, or nodes."""
    if not by_counts:
        return _tree(work.rng, history, model, work, steps, kind, stop)
    lanes, copies, first_leaf = work.table.lanes, model.gene_copies[kind], model.first_leaf[kind]
    levels = count_lineages(work.rng, work.plan, steps, copies, first_leaf, lanes, signed(size))
    for lane in range(size):
        work.table.lengths[lane] = lanes.reach[levels, lane]
    return levels


@kernel
def _tree(
    rng: Ints,
    history: ScenarioArrays,
    model: Snps,
    work: Workspace,
    steps: int,
    kind: int,
    stop: Ints,
) -> int:
    """Build one genealogy, make its length the first of the lengths, and return its nodes."""
    not_inlined()
    copies, first_leaf, tree = model.gene_copies[kind], model.first_leaf[kind], work.tree
    nodes = build_genealogy(
        rng, work.randoms, work.plan, steps, history.algorithm, copies, first_leaf, tree, stop
    )
    if not stopped(stop):
        work.table.lengths[0] = sum_lengths(tree.parent[: nodes - 1], tree.time, work.table.reach)
    return nodes


@kernel
def _linked(
    history: ScenarioArrays,
    model: Snps,
    work: Workspace,
    values: Floats,
    steps: int,
    kind: int,
    loci: Ints,
    stop: Ints,
) -> tuple[float, int]:
    """Simulate SNPs that share a genealogy, unless it has no branch that can pass.

    Returns what `_free` does.
    """
    scratch, first_leaf = work.table, model.first_leaf[kind]
    done = tries = failures = nodes = 0
    while done < len(loci):
        if nodes == 0 or (failures + 1) % _TRIES_ON_ONE_TREE == 0:
            nodes = _tree(work.linked_rng, history, model, work, steps, kind, stop)
            done = tries = 0
        if stopped(stop) or failures > _MOST_TRIES:
            return 0.0, 0
        mutate_tree(work.rng, work.tree, nodes, scratch.reach, first_leaf, scratch.mutants, 0)
        tries, failures = tries + 1, failures + 1
        if observe(model, work, values, first_leaf, 0, loci[done]):
            if len(work.genes):
                write_genes(model, work, first_leaf, loci[done])
            done, failures = done + 1, 0
    return scratch.lengths[0] * len(loci) / tries, tries
