"""Works out the effective sizes that the observed diversity implies, given a mutation rate.

They are those of populations of constant size, and serve only to place priors and to check the
settings. No estimate uses them.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.derived import derived
from diyabc.data.genotypes import ANY_BASE, Genotypes, Marker
from diyabc.data.snp_loci import KINDS
from diyabc.model.groups import Group
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.snp_selection import SnpFilter
from diyabc.model.snps import SnpGroup
from diyabc.statistics.flatten import sample_snp_counts


@dataclass(frozen=True)
class Diversity:
    #: The differences between two genes of one sample, for each base.
    per_base: float
    #: N times the rate: for each sample that shows any diversity, and for all samples pooled.
    within: tuple[float, ...]
    pooled: float
    rate: Prior

    @property
    def size(self) -> float:
        """The samples' mean effective size, at the median rate."""
        return float(np.mean(self.within) / self.rate.quantile(np.array(0.5)))

    @property
    def size_range(self) -> tuple[float, float]:
        """The same at either end of the central 95% of the rate's prior."""
        low, high = np.mean(self.within) / self.rate.quantile(np.array([0.975, 0.025]))
        return float(low), float(high)

    def __str__(self) -> str:
        low, high = map(roughly, self.size_range)
        size = low if low == high else f"{low} to {high}"
        return (
            f"a diversity of {self.per_base:.2g} a base within samples, as at a constant effective "
            f"size of about {size}"
        )


def roughly(number: float) -> str:
    """Write a size to two significant digits, as in 84,000."""
    return f"{float(f'{number:.2g}'):,.12g}"


def snp_diversity(project: Project) -> Diversity | None:
    """Return the diversity of the project's SNPs, if their sites and rate are given."""
    return group_diversity(project, project.snps) if project.snps else None


def group_diversity(project: Project, group: Group) -> Diversity | None:
    """Return the diversity of a group of loci, unless it has no rate, or does not vary."""
    if not (project.data.observed and group.parameters and group.parameters[0].prior.min > 0):
        return None
    if isinstance(group, SnpGroup):
        snps = project.data.only(Marker.SNP)
        values = _remembered(snps, group.selection) * group.density
    else:
        values = _of_loci(project.data, group)
    *within, pooled = values[1].tolist()
    varying = tuple(float(each) for each in within if each > 0)
    if not pooled > 0:
        return None
    per_base = values[0, :-1][values[0, :-1] > 0].mean() if varying else values[0, -1]
    return Diversity(float(per_base), varying or (pooled,), pooled, group.parameters[0].prior)


@lru_cache(2)
def _remembered(snps: Genotypes, selection: SnpFilter) -> Floats:
    return derived(_of_snps, snps, selection.maf, selection.mac)


def _of_snps(snps: Genotypes, maf: float, mac: int) -> Floats:
    """Return the mean heterozygosity of a SNP, and that over twice the gene copies of an
    individual: (2, samples + 1), of which the last is for all samples pooled."""
    copies = np.array([kind.gene_copies(snps.male_share) for kind in KINDS])[snps.locus_table.kinds]
    total = np.zeros((2, len(snps.loci)), np.int64)
    for sample in snps.samples:
        total += sample_snp_counts(sample)
    # At a constant size, each count of an allele adds as much to the diversity as any other.
    least = SnpFilter(maf=maf, mac=mac).least_copies(total[0])
    unfiltered = (total[0] - 1) / np.maximum(total[0] - 2 * least + 1, 1)

    def means(genes: Floats, second: Floats) -> list[float]:
        each = 2 * second * (genes - second) / np.maximum(genes * (genes - 1), 1) * unfiltered
        typed = max(np.count_nonzero(genes > 1), 1)
        return [each.sum() / typed, (each / (2 * copies)).sum() / typed]

    own = [means(*sample_snp_counts(sample).astype(float)) for sample in snps.samples]
    values = np.array([*own, means(*total.astype(float))]).T
    if snps.is_pool_seq:  # two reads may be of one gene
        genes = np.array([sample.pool_genes for sample in snps.samples])
        values /= 1 - 1 / np.append(genes, genes.sum())
    return values


def _of_loci(data: Genotypes, group: Group) -> Floats:
    """Return what `_of_snps` does, for a base of sequences or for a microsatellite."""
    places = data.places(group.loci).tolist()
    values = np.zeros((2, len(data.samples) + 1))
    for place in places:
        locus = data.loci[place]
        own = [sample.view.at([place]).ravel() for sample in data.samples]
        for index, alleles in enumerate([*own, np.concatenate(own)]):
            kinds, counts = np.unique(alleles[alleles > 0], return_counts=True)
            if locus.haplotypes is None:
                # Under single steps, the homozygosity is 1 / sqrt(1 + 2 theta).
                alike = max((counts * (counts - 1)).sum(), 1) / max(counts.sum() ** 2, 1)
                theta = (alike**-2 - 1) / 2 * (len(kinds) > 1)
            else:
                bases = locus.haplotypes[kinds - 1]
                held = np.array([counts @ (bases == base) for base in range(ANY_BASE)])
                known = held.sum(axis=0)
                theta = (known**2 - (held**2).sum(axis=0)).sum() / max(known @ (known - 1), 1)
            values[:, index] += theta, theta / (2 * locus.inheritance.gene_copies(data.male_share))
    return values / len(places)
