"""A data set in memory: who was typed, where, and with what alleles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, lru_cache

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.findings import Finding

MISSING = 0
#: The codes of A, C, G and T are 0 to 3, and this one stands for any base.
ANY_BASE = 4
BASES = "ACGTN"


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


@dataclass(frozen=True, eq=False)
class Sample:
    """Individuals taken from one population at one time.

    `alleles` has shape (individuals, loci, 2). It holds a microsatellite's size in bases, the
    number of a sequence's haplotype, or for a SNP 1 (the reference) or 2. A missing genotype is
    MISSING twice; a haploid one is an allele and then MISSING.
    """

    name: str
    individuals: tuple[str, ...]
    alleles: Ints
    #: Where the sex is not known: True if the data have Z or W loci, and otherwise False.
    males: Bools


@dataclass(frozen=True, eq=False)
class Genotypes:
    """A whole data set: its loci, and its samples with their individuals' alleles."""

    title: str
    loci: tuple[Locus, ...]
    samples: tuple[Sample, ...]
    male_share: float = 0.5
    #: What the reader had to interpret, for the user to see.
    warnings: tuple[Finding, ...] = ()
    #: False for a planned study, which has samples and loci but no real genotypes.
    observed: bool = True
    #: The least minor allele frequency of SNPs, as the file states it.
    maf: float = 0.0
    #: How the file was read, as topics and short phrases: ("missing code", "-9").
    understood: tuple[tuple[str, str], ...] = ()

    @property
    def names(self) -> list[str]:
        """The names of the samples."""
        return [sample.name for sample in self.samples]

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each locus in `loci`, by name."""
        return {locus.name: index for index, locus in enumerate(self.loci)}

    @cached_property
    def markers(self) -> dict[Marker, list[int]]:
        """The positions in `loci` of each kind of marker that the data have."""
        found: dict[Marker, list[int]] = {}
        for index, locus in enumerate(self.loci):
            found.setdefault(locus.marker, []).append(index)
        return found

    def genes(self, locus: int) -> Ints:
        """Return the alleles of every genotyped gene at a locus, over all samples."""
        alleles = np.concatenate([sample.alleles[:, locus].ravel() for sample in self.samples])
        typed: Ints = alleles[alleles != MISSING]
        return typed

    def with_loci(self, loci: Sequence[int]) -> "Genotypes":
        """Return the same individuals at these loci, in this order."""
        return _with_loci(self, tuple(loci))

    def only(self, marker: Marker) -> "Genotypes":
        """Return the same individuals at only the loci of this kind of marker."""
        return self.with_loci(self.markers.get(marker, []))

    def pooled(self, name: str, samples: Sequence[int]) -> Sample:
        """Return one sample made of all the individuals of these samples."""
        parts = [self.samples[index] for index in samples]
        if len(parts) == 1:
            return replace(parts[0], name=name)
        individuals = tuple(individual for part in parts for individual in part.individuals)
        alleles, males = zip(*((part.alleles, part.males) for part in parts), strict=True)
        return Sample(name, individuals, np.concatenate(alleles), np.concatenate(males))


@lru_cache(6)
def _with_loci(data: Genotypes, loci: tuple[int, ...]) -> Genotypes:
    """Return the data at these loci. It is cached, as a project is read again after each edit."""
    if loci == tuple(range(len(data.loci))):
        return data
    taken = np.array(loci, int)
    samples = tuple(replace(s, alleles=s.alleles.take(taken, axis=1)) for s in data.samples)
    return replace(data, loci=tuple(data.loci[locus] for locus in loci), samples=samples)


def planned_data(sizes: Mapping[str, int], loci: Sequence[Locus]) -> Genotypes:
    """Make placeholder data for a planned study, with samples of these sizes, by name.

    Half the individuals are male, and every gene is typed.
    """
    kinds = np.array([list(Inheritance).index(locus.inheritance) for locus in loci], int)
    allele = np.array(
        [200 if each.marker is Marker.MICROSATELLITE else 1 for each in loci], np.int16
    )
    samples = []
    for name, size in sizes.items():
        males = np.arange(size) % 2 == 0
        ploidy = np.column_stack([kind.ploidy(males) for kind in Inheritance])[:, kinds]
        alleles = (np.arange(2) < ploidy[:, :, None]) * allele[:, None]
        samples.append(Sample(name, tuple(f"{name}_{n + 1}" for n in range(size)), alleles, males))
    return Genotypes("A planned study", tuple(loci), tuple(samples), observed=False)
