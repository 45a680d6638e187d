"""Drops substitutions on a genealogy.

Sites are exchangeable and most never mutate, so a site gets a column, and an ancestral base, only
when it is first hit. A branch with mutations makes a new haplotype.
"""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, signed, stopped
from diyabc.simulation.layout import (
    Outcome,
    ScenarioArrays,
    Sequences,
    SequenceScratch,
    Stream,
    Tree,
    Workspace,
)
from diyabc.simulation.loci import locus_genealogy, locus_value
from diyabc.simulation.observation.inbreeding import inbreed
from diyabc.simulation.plan import IMPOSSIBLE, make_plan
from diyabc.simulation.rng import exponential, gamma, start_row, uniform
from diyabc.statistics.sequences import add_locus, finish_sequences


@entry_kernel
def sequence_rows(
    history: ScenarioArrays,
    model: Sequences,
    work: Workspace,
    key: Ints,
    first_row: int,
    values: Floats,
    statistics: Floats,
    stop: Ints,
) -> tuple[int, int]:
    """Simulate DNA sequences for each row of parameter `values`, and fill `statistics`.

    Returns how many rows are done and the `Outcome`. `stop` works as in `draw_rows`.
    """
    rng, loci, scratch = work.rng, model.loci, work.table
    for row in range(len(values)):
        steps = make_plan(history.events, history.sums, values[row], work.plan)
        if steps == IMPOSSIBLE:
            return row, Outcome.IMPOSSIBLE_HISTORY.value
        nodes = 0
        start_row(rng, key, first_row + row, Stream.SEQUENCES.value)
        for locus in loci.order:
            if not loci.linked[locus]:
                nodes = locus_genealogy(
                    history, loci, work, steps, locus, key, first_row + row, stop
                )
            if stopped(stop):
                return row, Outcome.STOPPED.value
            # All loci share one table of haplotypes, unless their sequences are wanted.
            bases, sites = scratch.bases[locus % len(scratch.bases)], 0
            if nodes:
                sites = _mutate(
                    rng, model, locus, values[row], work.tree, nodes, bases, scratch, stop
                )
            if stopped(stop):
                return row, Outcome.STOPPED.value
            for gene in range(
                model.sampling.first_gene[locus, 0], model.sampling.first_gene[locus, -1]
            ):
                work.genes[gene] = work.tree.state[loci.leaf[gene]]
            if len(loci.inbreeding):
                inbreed(rng, model.sampling, locus, loci.inbreeding, values[row], work.genes)
            scratch.sites[locus] = sites
            add_locus(
                model.sampling, model.columns, work.genes, locus, bases, sites, scratch.table, stop
            )
        finish_sequences(model.sampling, model.columns, scratch.table, statistics[row], stop)
        if stopped(stop):
            return row, Outcome.STOPPED.value
    return len(values), Outcome.DONE.value


@kernel
def _mutate(
    rng: Ints,
    model: Sequences,
    locus: int,
    values: Floats,
    tree: Tree,
    nodes: int,
    bases: Ints,
    scratch: SequenceScratch,
    stop: Ints,
) -> int:
    """Give every node its row of `bases`, and return how many sites have columns there."""
    group = model.loci.group[locus]
    rate = locus_value(rng, model.loci, values, group, 0) * model.length[locus]
    k1 = locus_value(rng, model.loci, values, group, 1) if model.ratios[group] > 0 else 1.0
    k2 = locus_value(rng, model.loci, values, group, 2) if model.ratios[group] > 1 else k1
    reach, column_of = scratch.reach[: model.variable[locus]], scratch.column_of
    haplotypes, sites, gap = 1, 0, exponential(rng)
    tree.state[nodes - 1] = 0
    for node in range(nodes - 2, -1, -1):
        own = above = tree.state[tree.parent[node]]
        gap -= rate * (tree.time[tree.parent[node]] - tree.time[node])
        if gap < 0:
            if haplotypes == 1:
                _draw_site_rates(rng, model.site_shape[group], reach, column_of)
            own, haplotypes = haplotypes, haplotypes + 1
            for column in range(sites):
                bases[own, column] = bases[above, column]
        while gap < 0:
            if stopped(stop):
                return sites
            site = min(
                np.searchsorted(reach, uniform(rng) * reach[-1], side="right"), len(reach) - 1
            )
            if column_of[site] < 0:
                ancestral = _draw_base(rng, model.frequencies[locus], -1, 1.0)
                for haplotype in range(haplotypes):
                    bases[haplotype, sites] = ancestral
                column_of[site], sites = sites, sites + 1
            old = signed(bases[own, column_of[site]])
            bases[own, column_of[site]] = _draw_base(
                rng, model.weights[locus], old, k2 if old % 2 else k1
            )
            gap += exponential(rng)
        tree.state[node] = own
    return sites


@kernel
def _draw_site_rates(rng: Ints, shape: float, reach: Floats, column_of: Ints) -> None:
    """Draw each site's relative rate, put their cumulative sums in `reach`, clear `column_of`."""
    total = 0.0
    for site in range(len(reach)):
        total += gamma(rng, shape) if shape else 1.0
        reach[site], column_of[site] = total, -1


@inline_kernel
def _weight(weights: Floats, base: int, old: int, ratio: float) -> float:
    """Return the relative rate of a substitution from `old` to `base`.

    In the order A, C, G, T, a transition is a move of two places.
    """
    return 0.0 if base == old else float(weights[base]) * (ratio if abs(base - old) == 2 else 1.0)


@kernel
def _draw_base(rng: Ints, weights: Floats, old: int, ratio: float) -> int:
    total, chosen = 0.0, 0
    for base in range(4):
        total += _weight(weights, base, old, ratio)
    left = uniform(rng) * total
    for base in range(4):
        weight = _weight(weights, base, old, ratio)
        if left >= 0 and weight > 0:
            chosen, left = base, left - weight
    return chosen
