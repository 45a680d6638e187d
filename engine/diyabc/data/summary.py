"""A first look at a data set: its samples, its loci and what is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.allele_views import batches
from diyabc.data.derived import derived
from diyabc.data.genotypes import MISSING, Genotypes, Marker
from diyabc.data.lazy import LazySequence
from diyabc.data.snp_loci import KINDS


@dataclass(frozen=True)
class SampleSummary:
    name: str
    individuals: int
    #: The share of genotypes that are missing, or of the SNPs at which a pool has no read.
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
    loci: Sequence[LocusSummary]


def _carriers(males: Bools) -> Ints:
    """Count the individuals that can have a genotype, for each kind of inheritance."""
    return np.array([kind.carriers(males) for kind in KINDS])


def _typed(alleles: Ints, data: Genotypes) -> Bools:
    """Return which genotypes are there, or where pools have a read."""
    typed: Bools = (alleles[:, :, 0] != MISSING) | (data.is_pool_seq and alleles[:, :, 1] > 0)
    return typed


def _missing_shares(data: Genotypes) -> list[float]:
    loci, shares = np.bincount(data.locus_table.kinds, minlength=len(KINDS)), []
    for sample in data.samples:
        possible = int(loci @ _carriers(sample.males))
        typed = sum(np.count_nonzero(_typed(part, data)) for part in sample.view.parts())
        shares.append(float((possible - typed) / max(possible, 1)))
    return shares


@lru_cache(3)
def summarise_samples(data: Genotypes) -> list[SampleSummary]:
    return [
        SampleSummary(sample.name, sample.size, share)
        for sample, share in zip(data.samples, derived(_missing_shares, data), strict=True)
    ]


class _LocusSummaries(LazySequence[LocusSummary]):
    """The summary of each locus, made when it is asked for, since tables show only the first."""

    def __init__(self, data: Genotypes) -> None:
        self._data, self._males = data, np.concatenate([sample.males for sample in data.samples])

    def __deepcopy__(self, _: object) -> "_LocusSummaries":
        return self  # it never changes, and `asdict` would copy all the genotypes

    def __len__(self) -> int:
        return len(self._data.loci)

    def item(self, index: int) -> LocusSummary:
        return next(self._summarise(np.array([index])))

    def __iter__(self) -> Iterator[LocusSummary]:
        for run in batches(len(self), len(self._males)):
            yield from self._summarise(np.arange(run.start, run.stop))

    def _summarise(self, places: Ints) -> Iterator[LocusSummary]:
        data, loci = self._data, self._data.locus_table.take(places)
        alleles = np.concatenate([sample.view.at(places) for sample in data.samples])
        possible = _carriers(self._males)[loci.kinds]
        missing = possible - np.count_nonzero(_typed(alleles, data), axis=0)
        shares = (missing / possible.clip(1)).tolist()
        seen = np.sum([(alleles == n).any(axis=0).any(axis=1) for n in (1, 2)], axis=0).tolist()
        if data.is_pool_seq:
            seen = alleles.any(axis=0).sum(axis=1).tolist()
        for index, (name, kind) in enumerate(zip(loci.names(), loci.kinds.tolist(), strict=True)):
            marker, count, sizes = Marker.SNP, seen[index] * data.observed, list[int]()
            if locus := loci.others.get(index):
                found = np.setdiff1d(alleles[:, index], MISSING).tolist() if data.observed else []
                marker, count = locus.marker, len(found)
                sizes = found if marker is Marker.MICROSATELLITE else []
            ends = min(sizes, default=None), max(sizes, default=None)
            yield LocusSummary(name, marker.value, KINDS[kind].value, count, *ends, shares[index])


def summarise_data(data: Genotypes) -> DataSummary:
    return DataSummary(data.title, summarise_samples(data), _LocusSummaries(data))
