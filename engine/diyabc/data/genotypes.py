"""A data set in memory: who was typed, where, and with what alleles."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.allele_views import AlleleView
from diyabc.data.loci import BY_TAG as BY_TAG
from diyabc.data.loci import Inheritance as Inheritance
from diyabc.data.loci import Locus as Locus
from diyabc.data.loci import Marker as Marker
from diyabc.data.snp_loci import LocusIndex, LocusNames, SnpLoci
from diyabc.errors import UserError, joined
from diyabc.findings import Finding

MISSING = 0
#: The codes of A, C, G and T are 0 to 3, and this one stands for any base.
ANY_BASE = 4
BASES = "ACGTN"


class _Alleles:
    """A field that is set to an array or a view of one, and is read as an array."""

    def __get__(self, sample: "Sample | None", owner: type) -> Ints:
        if sample is None:
            raise AttributeError  # which tells `dataclass` that there is no default
        return sample.view.array

    def __set__(self, sample: "Sample", alleles: Ints | AlleleView) -> None:
        view = alleles if isinstance(alleles, AlleleView) else AlleleView.of(alleles)
        vars(sample)["_view"] = view


@dataclass(frozen=True, eq=False)
class Sample:
    """Individuals taken from one population at one time.

    `alleles` has shape (individuals, loci, 2). It holds a microsatellite's size in bases, the
    number of a sequence's haplotype, or for a SNP 1 (the reference) or 2. A missing genotype is
    MISSING twice; a haploid one is an allele and then MISSING.

    A pool that was sequenced as one has a single row, which bears its name. That row holds each
    SNP's numbers of reads of the first allele and of the second.
    """

    name: str
    individuals: tuple[str, ...]
    alleles: _Alleles = _Alleles()
    #: Where the sex is not known: True if the data have Z or W loci, and otherwise False.
    males: Bools  # type: ignore[misc]  # mypy takes the descriptor above for a default
    #: The gene copies in a sequenced pool, or 0 for individuals.
    pool_genes: int = 0

    @property
    def size(self) -> int:
        """The number of individuals. Those of a pool are counted as diploids."""
        return (self.pool_genes + 1) // 2 or len(self.individuals)

    def genes(self, locus: int) -> Ints:
        """Return the alleles of every genotyped gene at a locus, or of every read of a pool."""
        alleles = self.view.at([locus]).ravel()
        typed: Ints = np.repeat([1, 2], alleles) if self.pool_genes else alleles[alleles != MISSING]
        return typed

    def gene_copies(self, kind: Inheritance) -> int:
        """Count the genes that the sample has at a locus of this kind, typed or not."""
        return self.pool_genes or int(kind.ploidy(self.males).sum())

    @property
    def view(self) -> AlleleView:
        """The alleles, to be read a part at a time where there may be many SNPs."""
        view: AlleleView = vars(self)["_view"]
        return view


class Origin(NamedTuple):
    """Where the genotypes of a large data set are cached."""

    project: Path | None
    #: Data sets with the same key have the same loci, individuals, alleles and share of males.
    key: str


@dataclass(frozen=True, eq=False)
class Genotypes:
    """A whole data set: its loci, and its samples with their individuals' alleles."""

    title: str
    #: `SnpLoci` if SNPs were read from a file.
    loci: Sequence[Locus]
    samples: tuple[Sample, ...]
    male_share: float = 0.5
    #: What the reader had to interpret, for the user to see.
    warnings: tuple[Finding, ...] = ()
    #: False for a planned study, which has samples and loci but no real genotypes.
    observed: bool = True
    #: The least minor allele frequency of SNPs, as the file states it.
    maf: float = 0.0
    #: The fewest copies of its rarer allele with which a SNP was sure to be kept in the file, as
    #: the spectrum of all its individuals shows: 1 without a filter, and 0 if nobody has looked.
    least_count: int = 0
    #: The bases without a variant that pass the filters of its SNPs, if the file holds them all.
    invariant_sites: int = 0
    #: How the file was read, as topics and short phrases: ("missing code", "-9").
    understood: tuple[tuple[str, str], ...] = ()
    #: The fewest reads of each allele of a pool-seq SNP (MRC), as the file states it.
    mac: int = 1
    #: The share of pools' reads that are wrong, as the file's third bases show it; 0 if none do.
    read_error: float = 0.0
    #: The fewest reads of its rarer allele with which a SNP is hardly ever made by those errors.
    above_errors: int = 1
    #: Not an argument, so that `replace` never passes it on to other genotypes.
    origin: Origin | None = field(default=None, init=False, repr=False)

    @property
    def names(self) -> list[str]:
        """The names of the samples."""
        return [sample.name for sample in self.samples]

    @property
    def is_pool_seq(self) -> bool:
        """Whether the samples are pools with read counts. If one is, all are."""
        return any(sample.pool_genes for sample in self.samples)

    @cached_property
    def locus_table(self) -> SnpLoci:
        """The loci in arrays, for work that must not visit each of a million SNPs."""
        return SnpLoci.of(self.loci)

    @cached_property
    def index(self) -> Mapping[str, int]:
        """The position of each locus in `loci`, by name."""
        return LocusIndex(self.locus_table)

    @cached_property
    def markers(self) -> dict[Marker, Sequence[int]]:
        """The positions in `loci` of each kind of marker that the data have."""
        others: dict[Marker, list[int]] = {}
        for index, locus in self.locus_table.others.items():
            others.setdefault(locus.marker, []).append(index)
        found = dict[Marker, Sequence[int]](others)
        if len(snps := np.flatnonzero(self.locus_table.is_snp)):
            run = range(snps[0], snps[-1] + 1)
            found[Marker.SNP] = run if len(run) == len(snps) else snps.tolist()
        return dict(sorted(found.items(), key=lambda item: item[1][0]))

    def places(self, names: Sequence[str]) -> Ints:
        """Return the positions in `loci` of the loci with these names."""
        if isinstance(names, LocusNames) and names.loci is self.locus_table:
            return names.places
        return np.array([self.index[name] for name in names], np.intp)

    def genes(self, locus: int) -> Ints:
        """Return the alleles of every genotyped gene at a locus, over all samples."""
        return np.concatenate([sample.genes(locus) for sample in self.samples])

    def with_loci(self, loci: Sequence[int] | Ints) -> "Genotypes":
        """Return the same individuals at these loci, in this order."""
        if isinstance(loci, range):
            loci = np.arange(loci.start, loci.stop, loci.step)
        if len(loci) == len(self.loci) and np.array_equal(loci, np.arange(len(loci))):
            return self
        return _with_loci(self, np.asarray(loci, "<i4").tobytes())

    def only(self, marker: Marker) -> "Genotypes":
        """Return the same individuals at only the loci of this kind of marker."""
        return self if [*self.markers] == [marker] else self.with_loci(self.markers.get(marker, []))

    def pooled(self, name: str, samples: Sequence[int]) -> Sample:
        """Return one sample made of all the individuals of these samples."""
        parts = [self.samples[index] for index in samples]
        if len(parts) == 1:
            return replace(parts[0], name=name, alleles=parts[0].view)
        if self.is_pool_seq:
            raise UserError(
                f"{joined(part.name for part in parts)} were sequenced as separate pools, and "
                "their reads together are no even draw from their genes. Keep them as separate "
                "samples, which a scenario can take from one population."
            )
        individuals = tuple(individual for part in parts for individual in part.individuals)
        alleles = AlleleView.joined([part.view for part in parts])
        return Sample(name, individuals, alleles, np.concatenate([part.males for part in parts]))

    def coming_from(self, origin: Origin | None, step: bytes = b"") -> "Genotypes":
        """Record that this new data set was made from that of `origin`, and return it.

        `step` must tell the way in which it was made from every other.
        """
        if origin:
            key = hashlib.sha256(origin.key.encode() + step).hexdigest()
            object.__setattr__(self, "origin", Origin(origin.project, key))
        return self


@lru_cache(6)
def _with_loci(data: Genotypes, places: bytes) -> Genotypes:
    """Return the data at these loci. It is cached, as a project is read again after each edit."""
    taken = np.frombuffer(places, "<i4").astype(np.intp)
    samples = tuple(replace(s, alleles=s.view.with_loci(taken)) for s in data.samples)
    if isinstance(data.loci, SnpLoci):
        loci: Sequence[Locus] = data.loci.take(taken)
    else:
        loci = tuple(data.loci[place] for place in taken.tolist())
    return replace(data, loci=loci, samples=samples).coming_from(data.origin, b"loci" + places)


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
