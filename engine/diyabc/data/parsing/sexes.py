"""Tells the sexes from the number of genes that individuals have at sex-linked loci."""

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import Inheritance

SEX_LINKED_TAGS = [kind.tag for kind in Inheritance if kind.is_sex_linked]


def due_genes(tags: Ints, males: Bools) -> Ints:
    """Return the genes that each individual should have at loci with these tags of inheritance."""
    due = np.zeros((len(males), len(tags)), np.int8)
    for kind in Inheritance:
        due[:, tags == kind.tag] = kind.ploidy(males)[:, None]
    return due


def infer_males(tags: Ints, genes: Ints) -> Bools:
    """Say who is male, given the genes (individuals, loci) found at sex-linked loci.

    A single gene marks the sex that has Y or W. Whoever has none is of the other sex.
    """
    on_xy = due_genes(tags, np.array([True]))[0] == 1
    single = genes == 1
    males = np.asarray(single[:, on_xy].any(axis=1))
    if not on_xy.all():
        males |= ~single.any(axis=1) & ~(genes[:, on_xy] == 2).any(axis=1)
    return males


def sex_rule(kind: Inheritance) -> str:
    """Return a sentence that says which sex has which chromosomes, in the system of this locus."""
    if kind in (Inheritance.X, Inheritance.Y):
        return "Males have one X and one Y; females two X."
    return "Females have one Z and one W; males two Z."
