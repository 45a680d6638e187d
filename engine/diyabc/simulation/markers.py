"""For each kind of marker: its arrays, its kernel, and its data sets as genotypes."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.formats.genepop_writer import LARGEST_ALLELE
from diyabc.data.genotypes import MISSING, Genotypes, Marker
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.panel import Panel
from diyabc.model.project import Project
from diyabc.model.sequences import SequenceGroup, Substitution
from diyabc.model.snps import SnpGroup
from diyabc.simulation.flatten import ints, new_workspace
from diyabc.simulation.flatten_loci import flatten_loci
from diyabc.simulation.flatten_snps import flatten_snps, new_snp_scratch
from diyabc.simulation.layout import (
    Microsatellites,
    ScenarioArrays,
    Sequences,
    SequenceScratch,
    Snps,
    Workspace,
)
from diyabc.statistics import observed
from diyabc.statistics.flatten import (
    flatten_columns,
    flatten_sampling,
    new_allele_table,
    new_sequence_table,
    unflatten_genes,
)

Model = TypeVar("Model", Microsatellites, Sequences, Snps)
_Read = TypeVar("_Read", Microsatellites, Sequences, Snps, contravariant=True)


class RowKernel(Protocol[_Read]):
    """Fills `statistics` for rows of parameters. Returns the rows done, and the `Outcome`."""

    def __call__(
        self,
        history: ScenarioArrays,
        model: _Read,
        work: Workspace,
        key: Ints,
        first_row: int,
        values: Floats,
        statistics: Floats,
        stop: Ints,
    ) -> tuple[int, int]: ...


class Markers(ABC, Generic[Model]):
    """All the loci of one kind. It holds only arrays, so it can be sent to other machines."""

    marker: ClassVar[Marker]
    #: The arrays that its kernel reads.
    model: Model
    #: The individuals in which its loci were discovered.
    panel: Panel = ()

    @abstractmethod
    def kernel(self) -> RowKernel[Model]:
        """Import the kernel, and with it numba."""

    @abstractmethod
    def workspace(self, history: ScenarioArrays, whole: bool) -> Workspace:
        """Allocate one thread's memory. With `whole`, it keeps all that `genotypes` needs."""

    @abstractmethod
    def statistics_of(self, data: Genotypes) -> Floats:
        """Compute the statistics of a data set that has only these loci."""

    def simulate(
        self,
        history: ScenarioArrays,
        work: Workspace,
        key: Ints,
        first_row: int,
        values: Floats,
        statistics: Floats,
        stop: Ints,
    ) -> tuple[int, int]:
        """Run its kernel on its own model."""
        return self.kernel()(history, self.model, work, key, first_row, values, statistics, stop)

    def genotypes(self, like: Genotypes, work: Workspace, rng: np.random.Generator) -> Genotypes:
        """Return the data set simulated last, for the individuals of `like`."""
        return unflatten_genes(like, work.genes + 1)


class MicrosatelliteMarkers(Markers[Microsatellites]):
    marker = Marker.MICROSATELLITE

    def __init__(self, project: Project, parameters: list[str]) -> None:
        groups = [group for group in project.groups if isinstance(group, MicrosatelliteGroup)]
        ladders, data = [each for g in groups for each in g.ladders], project.data.only(self.marker)
        sampling = flatten_sampling(
            data, [each.motif for each in ladders], [len(g.loci) for g in groups]
        )
        self.model = Microsatellites(
            flatten_loci(project, groups, sampling, parameters),
            sampling,
            flatten_columns([group.columns for group in groups], len(data.samples)),
            ints(ladder.states for ladder in ladders),
        )

    def kernel(self) -> RowKernel[Microsatellites]:
        from diyabc.simulation.rows import microsatellite_rows

        return microsatellite_rows

    def workspace(self, history: ScenarioArrays, whole: bool) -> Workspace:
        sampling = self.model.sampling
        largest = ((self.model.states - 1) * self.model.sampling.motif).max()
        genes = np.zeros(sampling.first_gene[-1, -1], np.uint16)
        return new_workspace(
            history, self.model.loci.first_leaf, genes, new_allele_table(sampling, int(largest))
        )

    def statistics_of(self, data: Genotypes) -> Floats:
        return observed.of_microsatellites(data, self.model.sampling, self.model.columns)

    def genotypes(self, like: Genotypes, work: Workspace, rng: np.random.Generator) -> Genotypes:
        """Return the data set simulated last, with allele sizes shifted to resemble `like`.

        Each ancestor gets a typical observed size, or one as near as three digits allow.
        """
        data, shifts = super().genotypes(like, work, rng), []
        for locus, middle in enumerate((self.model.states - 1) // 2 * self.model.sampling.motif):
            seen, simulated = np.sort(like.genes(locus)), data.genes(locus)
            shift = int(seen[len(seen) // 2]) - 1 - middle if len(seen) else 0
            shift = min(shift, LARGEST_ALLELE - int(simulated.max(initial=1)))
            shifts.append([max(shift, 1 - int(simulated.min(initial=LARGEST_ALLELE)))])
        shifted = (
            np.where(s.alleles == MISSING, MISSING, s.alleles + np.array(shifts))
            for s in data.samples
        )
        return replace(
            data,
            samples=tuple(
                replace(s, alleles=a) for s, a in zip(data.samples, shifted, strict=True)
            ),
        )


class SequenceMarkers(Markers[Sequences]):
    marker = Marker.SEQUENCE

    def __init__(self, project: Project, parameters: list[str]) -> None:
        groups = [group for group in project.groups if isinstance(group, SequenceGroup)]
        data = project.data.only(self.marker)
        loci = [(stretch, group.mutation) for group in groups for stretch in group.stretches]
        sampling = flatten_sampling(data, [1] * len(loci), [len(group.loci) for group in groups])
        by_frequency = (Substitution.HKY, Substitution.TN)
        self.model = Sequences(
            flatten_loci(project, groups, sampling, parameters),
            sampling,
            flatten_columns([group.columns for group in groups], len(data.samples)),
            length=ints(stretch.length for stretch, _ in loci),
            variable=ints(max(round(s.length * (1 - m.invariant / 100)), 1) for s, m in loci),
            frequencies=np.array([stretch.frequencies for stretch, _ in loci]),
            weights=np.array(
                [s.frequencies if m.model in by_frequency else [1.0] * 4 for s, m in loci]
            ),
            ratios=ints(len(group.parameters) - 1 for group in groups),
            site_shape=np.array([group.mutation.site_shape for group in groups], float),
        )

    def kernel(self) -> RowKernel[Sequences]:
        from diyabc.simulation.sequences import sequence_rows

        return sequence_rows

    def workspace(self, history: ScenarioArrays, whole: bool) -> Workspace:
        model = self.model
        loci = len(model.length)
        sites = int(model.variable.max())
        nodes = 2 * int(model.loci.first_leaf.max()) + 1
        scratch = SequenceScratch(
            bases=np.zeros((loci if whole else 1, nodes, sites), np.uint8),
            sites=np.zeros(loci, np.int64),
            reach=np.zeros(sites),
            column_of=np.zeros(sites, np.int64),
            table=new_sequence_table(model.sampling, len(model.columns.kernel), nodes, sites),
        )
        genes = np.zeros(model.sampling.first_gene[-1, -1], np.uint32)
        return new_workspace(history, model.loci.first_leaf, genes, scratch)

    def statistics_of(self, data: Genotypes) -> Floats:
        return observed.of_sequences(data, self.model.sampling, self.model.columns)

    def genotypes(self, like: Genotypes, work: Workspace, rng: np.random.Generator) -> Genotypes:
        """Return the data set simulated last, with sequences of full length.

        The sites that mutated go to random places among sites drawn only now.
        """
        model, loci = self.model, []
        genes: Ints = work.genes.copy()
        for index, locus in enumerate(like.loci):
            own = genes[model.sampling.first_gene[index, 0] : model.sampling.first_gene[index, -1]]
            present, own[:] = np.unique(own, return_inverse=True)
            length, sites = model.length[index], work.table.sites[index]
            haplotypes = np.tile(
                rng.choice(4, length, p=model.frequencies[index]), (len(present), 1)
            )
            haplotypes[:, rng.choice(length, sites, replace=False)] = work.table.bases[
                index, present, :sites
            ]
            loci.append(replace(locus, haplotypes=haplotypes.astype(np.uint8)))
        return replace(unflatten_genes(like, genes + 1), loci=tuple(loci))


class SnpMarkers(Markers[Snps]):
    marker = Marker.SNP

    def __init__(self, project: Project, parameters: list[str]) -> None:
        group = next(g for g in project.groups if isinstance(g, SnpGroup))
        self.model, self.panel = flatten_snps(project, group, parameters), group.selection.panel
        self._density = group.density

    def kernel(self) -> RowKernel[Snps]:
        from diyabc.simulation.snps import snp_rows

        return snp_rows

    def workspace(self, history: ScenarioArrays, whole: bool) -> Workspace:
        model = self.model
        # A pool's reads are all in the table of frequencies.
        genes = np.zeros(model.first_gene[-1] * (whole and not model.pool_genes.any()), np.uint8)
        work = new_workspace(history, model.first_leaf, genes, None)
        return work._replace(table=new_snp_scratch(model, history.events, len(work.plan.step)))

    def statistics_of(self, data: Genotypes) -> Floats:
        return observed.of_snps(data, self.model.columns, self._density)

    def genotypes(self, like: Genotypes, work: Workspace, rng: np.random.Generator) -> Genotypes:
        if not like.is_pool_seq:
            return super().genotypes(like, work, rng)
        second = np.rint(work.table.table.p * self.model.genes)
        reads = np.stack([self.model.genes - second, second], axis=2).astype(np.int32)
        samples = (replace(s, alleles=r[None]) for s, r in zip(like.samples, reads, strict=True))
        return replace(like, samples=tuple(samples))


AnyMarkers = Markers[Microsatellites] | Markers[Sequences] | Markers[Snps]


def project_markers(project: Project, parameters: list[str]) -> list[AnyMarkers]:
    """Return one `Markers` for each kind of marker in the project's data."""
    kinds = (MicrosatelliteMarkers, SequenceMarkers, SnpMarkers)
    return [kind(project, parameters) for kind in kinds if kind.marker in project.data.markers]
