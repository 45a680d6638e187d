"""Turns the mutants among a SNP's simulated genes into what was genotyped, if it is kept."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, signed
from diyabc.simulation.layout import Snps, Workspace
from diyabc.simulation.observation.inbreeding import pair_alleles
from diyabc.simulation.observation.missing import among_typed
from diyabc.simulation.observation.reads import among_reads


@inline_kernel
def observe(
    model: Snps, work: Workspace, values: Floats, first_leaf: Ints, pick: int, locus: int
) -> bool:
    """Record a mutation as the SNP at `locus`, and say whether it passes the panel and filters."""
    table, sampled, mask = work.table.table, work.table.mutants, model.mask_of[locus]
    mutants = panel_genes = panel_mutants = 0
    for index in range(len(sampled)):
        genes, count = (
            signed(first_leaf[index + 1] - first_leaf[index]),
            signed(sampled[index, pick]),
        )
        if index < len(table.p):
            typed = signed(model.genes[index, locus])
            if mask >= 0:
                count = _among_masked(model.masks[mask], work.tree.state, first_leaf, index)
            elif model.pool_genes[index] > 0:
                count = among_reads(work.rng, count, genes, typed)
            elif typed < genes:
                count = among_typed(work.rng, count, genes, typed)
            if model.paired[index]:
                chance = values[model.inbreeding[index]] if model.inbreeding[index] >= 0 else 0.0
                diploids = signed(model.diploids[index, locus])
                alleles = work.genes[_first_gene(model, work, locus, index) :]
                count, table.heterozygotes[index, locus] = pair_alleles(
                    work.rng, count, typed, diploids, chance, alleles
                )
            table.p[index, locus], mutants, genes = count / max(typed, 1), mutants + count, typed
        panel_genes += genes * model.in_panel[index]
        panel_mutants += count * model.in_panel[index]
    everyone = model.first_gene[locus + 1] - model.first_gene[locus]
    discovered = panel_genes == 0 or 0 < panel_mutants < panel_genes
    return bool(discovered & (min(mutants, everyone - mutants) >= model.least[locus]))


@kernel
def _among_masked(mask: Ints, state: Ints, first_leaf: Ints, sample: int) -> int:
    """Count the typed mutants at a locus that shares its genealogy, and so its individuals."""
    count = 0
    for leaf in range(first_leaf[sample], first_leaf[sample + 1]):
        count += state[leaf] * mask[leaf]
    return count


@inline_kernel
def _first_gene(model: Snps, work: Workspace, locus: int, sample: int) -> int:
    """Return where a sample's genes start in `work.genes`, unless that is empty."""
    first = signed(model.first_gene[locus])
    for earlier in range(sample if len(work.genes) else 0):
        first += signed(model.genes[earlier, locus])
    return first


@kernel
def write_genes(model: Snps, work: Workspace, first_leaf: Ints, locus: int) -> None:
    """Fill in those genes of a SNP just kept that `observe` had no need of.

    They have random numbers of their own, so that a row is the same whether they are wanted or not.
    """
    mask = model.mask_of[locus]
    for sample in range(len(model.genes)):
        alleles, gene = work.genes[_first_gene(model, work, locus, sample) :], 0
        if mask >= 0:
            for leaf in range(first_leaf[sample], first_leaf[sample + 1]):
                if model.masks[mask, leaf]:
                    alleles[gene], gene = work.tree.state[leaf], gene + 1
        elif not model.paired[sample]:
            typed = signed(model.genes[sample, locus])
            count = signed(work.table.table.p[sample, locus] * typed + 0.5)
            pair_alleles(work.linked_rng, count, typed, 0, 0.0, alleles)
