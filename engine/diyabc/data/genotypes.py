"""A data set in memory: who was typed, where, and with what alleles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from diyabc.arrays import Ints
from diyabc.errors import Problem

MISSING = 0


class Inheritance(StrEnum):
    """How a locus is passed on."""

    AUTOSOMAL = "autosomal"
    HAPLOID = "haploid"
    MITOCHONDRIAL = "mitochondrial"

    @property
    def ploidy(self) -> int:
        return 2 if self is Inheritance.AUTOSOMAL else 1

    @property
    def is_linked(self) -> bool:
        """Whether all such loci lie on one molecule that never recombines."""
        return self is Inheritance.MITOCHONDRIAL

    def gene_copies(self, male_share: float) -> float:
        """The gene copies that a population holds for each unit of effective size."""
        return {
            Inheritance.AUTOSOMAL: 8 * male_share * (1 - male_share),
            Inheritance.HAPLOID: 1.0,
            Inheritance.MITOCHONDRIAL: 1 - male_share,
        }[self]


@dataclass(frozen=True)
class Locus:
    name: str
    inheritance: Inheritance = Inheritance.AUTOSOMAL


@dataclass(frozen=True, eq=False)
class Sample:
    """Individuals taken from one population at one time.

    `alleles` has shape (individuals, loci, 2) and holds sizes in bases. A missing genotype is
    MISSING twice; a haploid one is an allele and then MISSING.
    """

    name: str
    individuals: tuple[str, ...]
    alleles: Ints


@dataclass(frozen=True, eq=False)
class Genotypes:
    title: str
    loci: tuple[Locus, ...]
    samples: tuple[Sample, ...]
    male_share: float = 0.5
    #: What the reader had to interpret, for the user to see.
    warnings: tuple[Problem, ...] = ()
    #: False for a planned study, which has samples and loci but no real genotypes.
    observed: bool = True

    @property
    def names(self) -> list[str]:
        """Of the samples."""
        return [sample.name for sample in self.samples]

    def genes(self, locus: int) -> Ints:
        """The alleles of every genotyped gene at a locus, over all samples."""
        alleles = np.concatenate([sample.alleles[:, locus].ravel() for sample in self.samples])
        typed: Ints = alleles[alleles != MISSING]
        return typed

    def with_loci(self, loci: Sequence[int]) -> "Genotypes":
        """The same individuals at these loci, in this order."""
        return replace(
            self,
            loci=tuple(self.loci[locus] for locus in loci),
            samples=tuple(replace(s, alleles=s.alleles[:, list(loci)]) for s in self.samples),
        )

    def pooled(self, name: str, samples: Sequence[int]) -> Sample:
        """One sample made of all the individuals of these."""
        parts = [self.samples[index] for index in samples]
        individuals = tuple(individual for part in parts for individual in part.individuals)
        return Sample(name, individuals, np.concatenate([part.alleles for part in parts]))


def planned_data(sizes: Mapping[str, int], loci: Sequence[Locus]) -> Genotypes:
    """Samples of these sizes, by name, in which every gene is typed and all are alike."""
    genotype = [(200, 200 if locus.inheritance.ploidy == 2 else MISSING) for locus in loci]
    alleles = np.array(genotype, np.int16).reshape(1, -1, 2)
    samples = tuple(
        Sample(name, tuple(f"{name}_{n + 1}" for n in range(size)), alleles.repeat(size, axis=0))
        for name, size in sizes.items()
    )
    return Genotypes("A planned study", tuple(loci), samples, observed=False)
