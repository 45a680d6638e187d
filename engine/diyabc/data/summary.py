"""A first look at a data set: its samples, its loci and what is missing."""

from dataclasses import dataclass

import numpy as np

from diyabc.data.genotypes import MISSING, Genotypes


@dataclass(frozen=True)
class SampleSummary:
    name: str
    individuals: int
    #: The share of genotypes that are missing.
    missing: float


@dataclass(frozen=True)
class LocusSummary:
    name: str
    inheritance: str
    alleles: int
    smallest: int | None
    largest: int | None
    missing: float


@dataclass(frozen=True)
class DataSummary:
    title: str
    samples: list[SampleSummary]
    loci: list[LocusSummary]


def summarise_samples(data: Genotypes) -> list[SampleSummary]:
    return [
        SampleSummary(s.name, len(s.individuals), float((s.alleles[:, :, 0] == MISSING).mean()))
        for s in data.samples
    ]


def summarise_data(data: Genotypes) -> DataSummary:
    by_locus = np.concatenate([s.alleles[:, :, 0] == MISSING for s in data.samples]).mean(axis=0)
    loci = []
    for index, locus in enumerate(data.loci):
        sizes = np.unique(data.genes(index)).tolist()
        ends = min(sizes, default=None), max(sizes, default=None)
        inheritance = locus.inheritance.value
        loci.append(
            LocusSummary(locus.name, inheritance, len(sizes), *ends, by_locus[index].item())
        )
    return DataSummary(data.title, summarise_samples(data), loci)
