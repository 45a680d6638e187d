"""Which classes of the frequency spectrum can hold SNPs, given the samples and the filters."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.derived import derived
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.model.panel import outsiders
from diyabc.model.project import Project
from diyabc.statistics.catalogue import Column
from diyabc.statistics.flatten import sample_snp_counts


class SpectrumLimits:
    """The counts of an allele that each sample of a project with SNPs can show."""

    def __init__(self, project: Project) -> None:
        assert project.snps
        snps, selection = project.data.only(Marker.SNP), project.snps.selection
        *self._genes, fewest = _typed_genes(snps)
        self._least = int(selection.least_copies(np.array(fewest)))
        # An individual whose two genes are always one has both copies or none.
        self._steps = [
            2 if n in project.inbreeding and project.inbreeding[n].min == 1 and _diploid(s) else 1
            for n, s in enumerate((replace(snps, samples=(s,)) for s in snps.samples), 1)
        ]
        panel = selection.panel
        self._panel = set() if outsiders(panel) else {part.sample for part in panel}

    def counts(self, column: Column) -> list[int]:
        """List the counts of the rarer allele that a class of one sample's spectrum can hold."""
        (least, most), index = column.statistic.classes, column.samples[0] - 1
        genes, step = self._genes[index], self._steps[index]
        least = max(least, self._least - (sum(self._genes) - genes))
        return [n for n in range(least, min(most, genes // 2) + 1) if n % step == 0]

    def is_empty(self, column: Column) -> bool:
        """Say whether a column is a class of a spectrum that no SNP can fall in."""
        if not column.statistic.spectrum:
            return False
        if len(column.samples) == 1:
            return not self.counts(column)
        cell = dict(zip(column.samples, column.statistic.classes, strict=True))
        first, second = (self._copies(sample, kind) for sample, kind in cell.items())
        n, m = (self._genes[sample - 1] for sample in cell)
        # For each count in the first, the most in the second that leaves the allele the rarer.
        last = np.searchsorted(second * n, (n - first) * m, "right") - 1
        copies = first[last >= 0] + second[last[last >= 0]]
        return not (copies + sum(self._genes) - n - m >= self._least).any()

    def _copies(self, sample: int, kind: int) -> Ints:
        """Return the counts at which an allele is absent (0), rare (1) or common (2)."""
        genes = self._genes[sample - 1]
        copies = np.arange(0, genes + 1, self._steps[sample - 1])
        if self._panel == {sample}:
            copies = copies[1:-1]
        found: Ints = copies[np.sign(copies) + (4 * copies > genes) == kind]
        return found


def _diploid(data: Genotypes) -> bool:
    males = data.samples[0].males
    return not any((kind.ploidy(males) == 1).any() for kind in data.locus_table.inheritances)


@lru_cache(2)
def _typed_genes(snps: Genotypes) -> list[int]:
    return derived(_count_typed_genes, snps)


def _count_typed_genes(snps: Genotypes) -> list[int]:
    """Return each sample's most typed genes at any SNP, and last the fewest of all together."""
    most: list[int] = []
    total: Ints = np.zeros(len(snps.loci), np.int32)
    for sample in snps.samples:
        total += (genes := sample_snp_counts(sample)[0])
        most.append(int(genes.max(initial=0)))
    return [*most, int(total.min(initial=sum(most)))]


def may_be_empty(project: Project, column: Column) -> bool:
    """Say whether a column is a class of a spectrum, or the loci fixed in a whole panel."""
    panel = project.snps.selection.panel if project.snps else ()
    is_whole_panel = all(not p.individuals and p.sample in column.samples for p in panel)
    is_fixed_share = column.statistic.code.startswith("ML")
    return bool(column.statistic.spectrum or (panel and is_whole_panel and is_fixed_share))


def possible_columns(project: Project, columns: Iterable[Column]) -> list[Column]:
    """Return the columns without the classes of a spectrum that must be empty."""
    columns = list(columns)
    if not project.snps or not any(column.statistic.spectrum for column in columns):
        return columns
    limits = SpectrumLimits(project)
    return [column for column in columns if not limits.is_empty(column)]


def without_empty_classes(project: Project) -> Project:
    """Return the project without the classes of a spectrum that must be empty."""
    groups = (
        replace(g, columns=tuple(possible_columns(project, g.columns))) if g is project.snps else g
        for g in project.groups
    )
    return replace(project, groups=tuple(groups))
