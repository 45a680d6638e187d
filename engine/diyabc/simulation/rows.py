"""The whole path from a draw of the priors to a finished row, with no Python on the way."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, signed
from diyabc.simulation.genealogy import build_genealogy
from diyabc.simulation.layout import Model, Outcome, Workspace
from diyabc.simulation.microsatellites import mutate
from diyabc.simulation.parameters import draw_parameters, truncated_gamma
from diyabc.simulation.plan import IMPOSSIBLE, make_plan
from diyabc.simulation.rng import start_row
from diyabc.statistics.microsatellites import summarise


@entry_kernel
def simulate_rows(
    model: Model,
    work: Workspace,
    key: Ints,
    first_row: int,
    draw: bool,
    values: Floats,
    statistics: Floats,
    stop: Ints,
) -> tuple[int, int]:
    """Simulate the rows from `first_row` on, and return how many are done and the `Outcome`.

    `values` (rows, parameters) is drawn if `draw`, and otherwise given. Another thread may set
    `stop[0]` to end the batch early.
    """
    for row in range(len(values)):
        if stop[0]:
            return row, Outcome.STOPPED.value
        start_row(work.rng, key, first_row + row)
        if draw and not draw_parameters(work.rng, model.priors, model.sums, values[row]):
            return row, Outcome.CONDITIONS_UNMET.value
        steps = make_plan(model.events, model.sums, values[row], work.plan)
        if steps == IMPOSSIBLE:
            return row, Outcome.IMPOSSIBLE_HISTORY.value
        _simulate_loci(model, work, steps, values[row])
        summarise(model.sampling, model.columns, work.genes, work.table, statistics[row])
    return len(values), Outcome.DONE.value


@kernel
def _simulate_loci(model: Model, work: Workspace, steps: int, values: Floats) -> None:
    rng, tree, sampling, markers = work.rng, work.tree, model.sampling, model.microsatellites
    for group in range(len(markers.first_mean)):
        start, stop = sampling.first_locus[group], sampling.first_locus[group + 1]
        means, spread = values[markers.first_mean[group] :], markers.spread[group]
        for locus in range(start, stop):
            first_gene, copies = sampling.first_gene[locus], model.gene_copies[locus]
            nodes = build_genealogy(
                rng, work.plan, steps, model.algorithm, copies, first_gene, tree
            )
            if nodes == 0:
                continue
            rate = _locus_value(rng, means[0], spread[0])
            p = _locus_value(rng, means[1], spread[1])
            sni = _locus_value(rng, means[2], spread[2])
            motif, states = signed(sampling.motif[locus]), markers.states[locus]
            mutate(rng, tree, nodes, rate, p, sni, motif, states)
            genes = work.genes[first_gene[0] : first_gene[-1]]
            for gene in range(len(genes)):
                genes[gene] = tree.state[gene]


@inline_kernel
def _locus_value(rng: Ints, mean: float, spread: Floats) -> float:
    return truncated_gamma(rng, mean, spread[0], spread[1], spread[2])
