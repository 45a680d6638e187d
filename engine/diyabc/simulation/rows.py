"""From draws of the priors to finished rows, with no Python between one row and the next."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import entry_kernel, kernel, signed, stopped
from diyabc.simulation.layout import Microsatellites, Outcome, ScenarioArrays, Stream, Workspace
from diyabc.simulation.loci import locus_genealogy, locus_value
from diyabc.simulation.microsatellites import mutate
from diyabc.simulation.observation.inbreeding import inbreed
from diyabc.simulation.parameters import draw_parameters
from diyabc.simulation.plan import IMPOSSIBLE, make_plan
from diyabc.simulation.rng import start_row
from diyabc.statistics.microsatellites import summarise


@entry_kernel
def draw_rows(
    history: ScenarioArrays, rng: Ints, key: Ints, first_row: int, values: Floats, stop: Ints
) -> tuple[int, int]:
    """Fill `values` (rows, parameters) from the priors.

    Returns how many rows are done and the `Outcome`. Another thread may set `stop[0]`, and never
    clears it. Every long loop then ends early, so a row counts only if it is still clear after it.
    """
    for row in range(len(values)):
        start_row(rng, key, first_row + row, Stream.PARAMETERS.value)
        met = draw_parameters(rng, history.priors, history.sums, values[row], stop)
        if stopped(stop):
            return row, Outcome.STOPPED.value
        if not met:
            return row, Outcome.CONDITIONS_UNMET.value
    return len(values), Outcome.DONE.value


@entry_kernel
def microsatellite_rows(
    history: ScenarioArrays,
    model: Microsatellites,
    work: Workspace,
    key: Ints,
    first_row: int,
    values: Floats,
    statistics: Floats,
    stop: Ints,
) -> tuple[int, int]:
    """Simulate microsatellites for each row of parameter `values`, and fill `statistics`.

    Returns how many rows are done and the `Outcome`. `stop` works as in `draw_rows`.
    """
    for row in range(len(values)):
        steps = make_plan(history.events, history.sums, values[row], work.plan)
        if steps == IMPOSSIBLE:
            return row, Outcome.IMPOSSIBLE_HISTORY.value
        _simulate_loci(history, model, work, steps, key, first_row + row, values[row], stop)
        summarise(model.sampling, model.columns, work.genes, work.table, statistics[row], stop)
        if stopped(stop):
            return row, Outcome.STOPPED.value
    return len(values), Outcome.DONE.value


@kernel
def _simulate_loci(
    history: ScenarioArrays,
    model: Microsatellites,
    work: Workspace,
    steps: int,
    key: Ints,
    row: int,
    values: Floats,
    stop: Ints,
) -> None:
    rng, tree, loci = work.rng, work.tree, model.loci
    nodes = 0
    start_row(rng, key, row, Stream.MICROSATELLITES.value)
    for locus in loci.order:
        if not loci.linked[locus]:
            nodes = locus_genealogy(history, loci, work, steps, locus, key, row, stop)
        if stopped(stop):
            return
        if nodes == 0:
            continue
        rate = locus_value(rng, loci, values, loci.group[locus], 0)
        p = locus_value(rng, loci, values, loci.group[locus], 1)
        sni = locus_value(rng, loci, values, loci.group[locus], 2)
        motif, states = signed(model.sampling.motif[locus]), model.states[locus]
        mutate(rng, work.randoms, tree, nodes, rate, p, sni, motif, states, stop)
        first_gene = model.sampling.first_gene[locus]
        genes, leaves = work.genes[first_gene[0] : first_gene[-1]], loci.leaf[first_gene[0] :]
        if len(genes) == loci.first_leaf[locus, -1]:  # each gene is the leaf of its own number
            for gene in range(len(genes)):
                genes[gene] = tree.state[gene]
        else:
            for gene in range(len(genes)):
                genes[gene] = tree.state[leaves[gene]]
        if len(loci.inbreeding):
            inbreed(rng, model.sampling, locus, loci.inbreeding, values, work.genes)
