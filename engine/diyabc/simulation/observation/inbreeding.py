"""An inbred individual's two genes are one with some chance (Nordborg and Donnelly 1997)."""

from diyabc.arrays import Floats, Ints
from diyabc.jit import kernel, not_inlined, signed
from diyabc.simulation.rng import uniform
from diyabc.statistics.layout import Sampling


@kernel
def inbreed(
    rng: Ints, sampling: Sampling, locus: int, inbreeding: Ints, values: Floats, genes: Ints
) -> None:
    """Make the second gene of some diploids a copy of their first, at a microsatellite or sequence.

    `inbreeding` gives each sample's place in `values`, or -1. Haploids follow the pairs, untouched.
    """
    not_inlined()
    for sample in range(len(inbreeding)):
        if inbreeding[sample] >= 0:
            chance, own = values[inbreeding[sample]], genes[sampling.first_gene[locus, sample] :]
            for individual in range(signed(sampling.diploids[locus, sample])):
                if uniform(rng) < chance:
                    own[2 * individual + 1] = own[2 * individual]


@kernel
def pair_alleles(
    rng: Ints, mutants: int, genes: int, diploids: int, inbreeding: float, alleles: Ints
) -> tuple[int, int]:
    """Deal a SNP's genes out to individuals. Return the copies of the mutant, and heterozygotes.

    The genes beyond those of the `diploids` go to haploids. `alleles` is filled unless it is empty.
    """
    copies = heterozygotes = gene = 0
    if len(alleles) == 0 and (mutants == 0 or mutants == genes):
        return mutants, 0
    for individual in range(genes - diploids):
        first = signed(uniform(rng) * (genes - gene) < mutants)
        mutants, copies = mutants - first, copies + first
        if len(alleles):
            alleles[gene] = first
        gene += 1
        if individual < diploids:
            second = signed(uniform(rng) * (genes - gene) < mutants)
            mutants -= second
            second = first if uniform(rng) < inbreeding else second
            copies, heterozygotes = copies + second, heterozygotes + (first ^ second)
            if len(alleles):
                alleles[gene] = second
            gene += 1
    return copies, heterozygotes
