"""A first look at a data set: its samples, its loci and what is missing."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Marker, Sample


@dataclass(frozen=True)
class SampleSummary:
    name: str
    individuals: int
    #: The share of genotypes that are missing.
    missing: float


@dataclass(frozen=True)
class LocusSummary:
    name: str
    marker: str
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


def _gaps(data: Genotypes, sample: Sample) -> tuple[Ints, Ints]:
    """Count, for each locus, a sample's missing genotypes and those that it could have."""
    carriers = {kind: kind.carriers(sample.males) for kind in Inheritance}
    possible = np.array([carriers[locus.inheritance] for locus in data.loci], int)
    return possible - np.count_nonzero(sample.alleles[:, :, 0] != MISSING, axis=0), possible


@lru_cache(3)
def summarise_samples(data: Genotypes) -> list[SampleSummary]:
    gaps = (_gaps(data, sample) for sample in data.samples)
    shares = (float(missing.sum() / max(possible.sum(), 1)) for missing, possible in gaps)
    return [
        SampleSummary(s.name, len(s.individuals), m)
        for s, m in zip(data.samples, shares, strict=True)
    ]


def summarise_data(data: Genotypes) -> DataSummary:
    missing, possible = np.sum([_gaps(data, sample) for sample in data.samples], axis=0)
    loci = []
    for index, (locus, share) in enumerate(
        zip(data.loci, (missing / possible.clip(1)).tolist(), strict=True)
    ):
        alleles = np.flatnonzero(np.bincount(data.genes(index))).tolist() if data.observed else []
        sizes = alleles if locus.marker is Marker.MICROSATELLITE else []
        ends = min(sizes, default=None), max(sizes, default=None)
        loci.append(
            LocusSummary(
                locus.name, locus.marker.value, locus.inheritance.value, len(alleles), *ends, share
            )
        )
    return DataSummary(data.title, summarise_samples(data), loci)
