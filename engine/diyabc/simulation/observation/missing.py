"""Only the genes that were genotyped in the observed data are seen."""

from diyabc.arrays import Ints
from diyabc.jit import inline_kernel, signed
from diyabc.simulation.rng import uniform


@inline_kernel
def among_typed(rng: Ints, mutants: int, genes: int, typed: int) -> int:
    """Count the mutants that are left when all but `typed` of the genes are taken away."""
    while genes > typed and 0 < mutants < genes:
        mutants -= signed(uniform(rng) * genes < mutants)
        genes -= 1
    return min(mutants, typed)
