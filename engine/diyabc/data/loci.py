"""A locus: its kind of marker, and how it is inherited."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from diyabc.arrays import Bools, Ints


class Marker(StrEnum):
    MICROSATELLITE = "microsatellite"
    SEQUENCE = "sequence"
    SNP = "snp"


class Inheritance(StrEnum):
    """How a locus is passed on."""

    AUTOSOMAL = "autosomal"
    HAPLOID = "haploid"
    X = "x-linked"
    Y = "y-linked"
    MITOCHONDRIAL = "mitochondrial"
    Z = "z-linked"
    W = "w-linked"

    @property
    def tag(self) -> str:
        """The letter that DIYABC's files use."""
        return self.name[0]

    @property
    def is_linked(self) -> bool:
        """Whether all such loci lie on one molecule that never recombines."""
        return self in (Inheritance.Y, Inheritance.W, Inheritance.MITOCHONDRIAL)

    @property
    def is_sex_linked(self) -> bool:
        """Whether males and females differ in their number of genes at such a locus."""
        return self in (Inheritance.X, Inheritance.Y, Inheritance.Z, Inheritance.W)

    @property
    def is_diploid(self) -> bool:
        """Whether at least one sex has two genes at such a locus."""
        return self in (Inheritance.AUTOSOMAL, Inheritance.X, Inheritance.Z)

    def carriers(self, males: Bools) -> int:
        """Count the individuals, of these sexes, that have such a locus."""
        return int(np.count_nonzero(self.ploidy(males)))

    def ploidy(self, males: Bools) -> Ints:
        """Return how many gene copies each individual has at such a locus, given its sex."""
        by_sex = {"A": (2, 2), "X": (2, 1), "Y": (0, 1), "Z": (1, 2), "W": (1, 0)}
        of_female, of_male = by_sex.get(self.tag, (1, 1))
        return np.where(males, of_male, of_female)

    def gene_copies(self, male_share: float) -> float:
        """Return the gene copies that a population holds for each unit of effective size."""
        if self in (Inheritance.Z, Inheritance.W):
            mirror = Inheritance.X if self is Inheritance.Z else Inheritance.Y
            return mirror.gene_copies(1 - male_share)
        r = male_share
        return {"A": 8 * r * (1 - r), "H": 1, "X": 9 * r * (1 - r) / (1 + r), "Y": r, "M": 1 - r}[
            self.tag
        ]


BY_TAG = {inheritance.tag: inheritance for inheritance in Inheritance}


@dataclass(frozen=True)
class Locus:
    name: str
    inheritance: Inheritance = Inheritance.AUTOSOMAL
    marker: Marker = Marker.MICROSATELLITE
    #: For a sequence: its distinct haplotypes, (haplotypes, length). Allele n is row n − 1.
    haplotypes: Ints | None = field(default=None, compare=False, repr=False)
    #: For a SNP, where these are known.
    contig: str = ""
    position: int = 0
