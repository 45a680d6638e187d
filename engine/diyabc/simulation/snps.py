"""Simulates SNPs: one mutation on each genealogy, until the locus passes the filter."""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, kernel, not_inlined, signed, stopped
from diyabc.simulation.genealogy import build_genealogy
from diyabc.simulation.layout import Outcome, ScenarioArrays, Snps, Stream, Workspace
from diyabc.simulation.plan import IMPOSSIBLE, make_plan
from diyabc.simulation.rng import start_row, uniform
from diyabc.statistics.snps import summarise_snps

_MOST_TRIES, _TRIES_ON_ONE_TREE, _PILOT = 2_000_000, 2000, 30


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
        for kind in range(len(model.gene_copies)):
            start_row(work.linked_rng, key, first_row + row, model.molecule[kind])
            outcome = _simulate_kind(history, model, work, steps, kind, stop)
            if outcome != Outcome.DONE:
                return row, outcome
        summarise_snps(
            model.columns, model.genes, work.table.p, work.table.moments, statistics[row], stop
        )
        if stopped(stop):
            return row, Outcome.STOPPED.value
    return len(values), Outcome.DONE.value


@kernel
def _simulate_kind(
    history: ScenarioArrays, model: Snps, work: Workspace, steps: int, kind: int, stop: Ints
) -> int:
    """Simulate all the SNPs of one kind of inheritance, and return the `Outcome`.

    To weight genealogies by their length, each is kept with probability length / bound. The bound
    is twice the longest seen, and if one exceeds it all loci start again under a higher.
    """
    loci = model.order[model.first_locus[kind] : model.first_locus[kind + 1]]
    linked = model.molecule[kind] > 0
    tree, reach, first_leaf = work.tree, work.table.reach, model.first_leaf[kind]
    weighted = model.weighted and not linked
    done = tries = nodes = trees = 0
    bound = 0.0
    while done < len(loci):
        if stopped(stop):
            return Outcome.STOPPED.value
        if tries == _MOST_TRIES:
            return Outcome.NEVER_PASSES.value
        tries += 1
        # Linked loci share a genealogy, unless it has no branch that can pass.
        if not linked or nodes == 0 or tries % _TRIES_ON_ONE_TREE == 0:
            rng = work.linked_rng if linked else work.rng
            copies = model.gene_copies[kind]
            nodes = build_genealogy(
                rng,
                work.randoms,
                work.plan,
                steps,
                history.algorithm,
                copies,
                first_leaf,
                tree,
                stop,
            )
            if stopped(stop):
                return Outcome.STOPPED.value
            _sum_lengths(tree.parent[: nodes - 1], tree.time, reach)
            done, trees = 0 if linked else done, trees + 1
        length = reach[nodes - 2]
        if weighted and (length > bound or trees <= _PILOT):
            done, bound = 0, max(bound, 2 * length)
        elif not weighted or uniform(work.rng) * bound < length:
            branch = np.searchsorted(reach[: nodes - 2], uniform(work.rng) * length, side="right")
            _mark_below(branch, tree.parent, tree.state[:nodes])
            if _record(model, loci[done], first_leaf, tree.state, work.table.p, work.genes):
                done, tries = done + 1, 0
    return Outcome.DONE.value


@kernel
def _sum_lengths(parent: Ints, time: Floats, reach: Floats) -> None:
    not_inlined()
    total = 0.0
    for node in range(len(parent)):
        total += time[parent[node]] - time[node]
        reach[node] = total


@kernel
def _mark_below(branch: int, parent: Ints, state: Ints) -> None:
    not_inlined()
    for node in range(len(state)):
        state[node] = 0
    state[branch] = 1
    for step in range(branch):
        below = np.uint64(branch - 1 - step)
        state[below] = state[parent[below]]


@kernel
def _record(model: Snps, locus: int, first_leaf: Ints, state: Ints, p: Floats, genes: Ints) -> bool:
    """Count the mutants among the genotyped genes, and say whether the locus passes.

    Leaves of a sample are exchangeable, so its first ones are the genotyped, except where linked
    loci need to know whose leaf is whose. `genes` is filled unless it is empty.
    """
    mask, mutants, gene = model.mask_of[locus], 0, signed(model.first_gene[locus])
    for sample in range(len(p)):
        typed, first, count = signed(model.genes[sample, locus]), first_leaf[sample], 0
        if mask < 0 and len(genes) == 0:
            count = signed(state[first : first + typed].sum())
        else:
            for leaf in range(first, first + typed if mask < 0 else first_leaf[sample + 1]):
                if mask < 0 or model.masks[mask, leaf]:
                    count += state[leaf]
                    if len(genes):
                        genes[gene] = state[leaf]
                        gene += 1
        p[sample, locus], mutants = count / max(typed, 1), mutants + count
    everyone = model.first_gene[locus + 1] - model.first_gene[locus]
    return bool(min(mutants, everyone - mutants) >= model.least[locus])
