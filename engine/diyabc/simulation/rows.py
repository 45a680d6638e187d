"""The whole path from a draw of the priors to a finished row, with no Python on the way."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, inline_kernel, kernel, signed
from diyabc.simulation.genealogy import build_genealogy
from diyabc.simulation.layout import Model, Outcome, Stream, Workspace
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
        start_row(work.rng, key, first_row + row, Stream.PARAMETERS.value)
        if draw and not draw_parameters(work.rng, model.priors, model.sums, values[row]):
            return row, Outcome.CONDITIONS_UNMET.value
        steps = make_plan(model.events, model.sums, values[row], work.plan)
        if steps == IMPOSSIBLE:
            return row, Outcome.IMPOSSIBLE_HISTORY.value
        start_row(work.rng, key, first_row + row, Stream.MICROSATELLITES.value)
        _simulate_loci(model, work, steps, values[row])
        summarise(model.sampling, model.columns, work.genes, work.table, statistics[row])
    return len(values), Outcome.DONE.value


@kernel
def _simulate_loci(model: Model, work: Workspace, steps: int, values: Floats) -> None:
    rng, tree, loci, markers = work.rng, work.tree, model.loci, model.microsatellites
    nodes = 0
    for locus in loci.order:
        if not loci.linked[locus]:
            copies, first_leaf = loci.gene_copies[locus], loci.first_leaf[locus]
            nodes = build_genealogy(
                rng, work.stock, work.plan, steps, model.algorithm, copies, first_leaf, tree
            )
        if nodes == 0:
            continue
        group = loci.group[locus]
        means, spread = values[markers.first_mean[group] :], markers.spread[group]
        rate = _locus_value(rng, means[0], spread[0])
        p = _locus_value(rng, means[1], spread[1])
        sni = _locus_value(rng, means[2], spread[2])
        motif, states = signed(model.sampling.motif[locus]), markers.states[locus]
        mutate(rng, work.stock, tree, nodes, rate, p, sni, motif, states)
        first_gene = model.sampling.first_gene[locus]
        genes, leaves = work.genes[first_gene[0] : first_gene[-1]], loci.leaf[first_gene[0] :]
        if len(genes) == loci.first_leaf[locus, -1]:  # each gene is the leaf of its own number
            for gene in range(len(genes)):
                genes[gene] = tree.state[gene]
        else:
            for gene in range(len(genes)):
                genes[gene] = tree.state[leaves[gene]]


@inline_kernel
def _locus_value(rng: Ints, mean: float, spread: Floats) -> float:
    return truncated_gamma(rng, mean, spread[0], spread[1], spread[2])
