"""What each locus of microsatellites or sequences starts with: a genealogy, and its own rates."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel
from diyabc.simulation.genealogy import build_genealogy
from diyabc.simulation.layout import Loci, ScenarioArrays, Workspace
from diyabc.simulation.parameters import truncated_gamma
from diyabc.simulation.rng import start_row


@inline_kernel
def locus_genealogy(
    history: ScenarioArrays,
    loci: Loci,
    work: Workspace,
    steps: int,
    locus: int,
    key: Ints,
    row: int,
    stop: Ints,
) -> int:
    """Build one locus's genealogy in `work.tree`, and return its number of nodes.

    The paternal line (Y) and the maternal one (W and mitochondria) each have a random stream of
    their own, so that all kinds of marker on one line get the same tree.
    """
    rng = work.rng
    if loci.molecule[locus]:
        rng = work.linked_rng
        start_row(rng, key, row, loci.molecule[locus])
    copies, first_leaf = loci.gene_copies[locus], loci.first_leaf[locus]
    return build_genealogy(
        rng, work.randoms, work.plan, steps, history.algorithm, copies, first_leaf, work.tree, stop
    )


@inline_kernel
def locus_value(rng: Ints, loci: Loci, values: Floats, group: int, parameter: int) -> float:
    """Draw one locus's own value of a mutation parameter, around its group's mean."""
    mean, spread = values[loci.first_mean[group] + parameter], loci.spread[group, parameter]
    return truncated_gamma(rng, mean, spread[0], spread[1], spread[2])
