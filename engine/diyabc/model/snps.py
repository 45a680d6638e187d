"""A group of SNPs, and how they are simulated."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import islice, pairwise
from typing import Any, ClassVar

import numpy as np

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.findings import Code, Finding, warning
from diyabc.model.groups import Group
from diyabc.model.snp_selection import SnpFilter

#: SNPs so many bases apart count as close, and this share of close ones as many.
_CLOSE, _MANY_CLOSE = 1000, 0.2
#: The window of thinning that is proposed for long contigs.
_WINDOW = 100_000
#: Linkage is judged from so many SNPs, as a project is read again after each edit.
_LINKAGE_SAMPLE = 10_000


class Genealogies(StrEnum):
    """How the genealogies that carry SNPs are sampled."""

    #: Every genealogy gets one mutation.
    HUDSON = "hudson"
    #: Genealogies are chosen in proportion to their length, as under a low mutation rate.
    WEIGHTED = "weighted"


@dataclass(frozen=True)
class SnpGroup(Group):
    marker: ClassVar = Marker.SNP

    selection: SnpFilter
    genealogies: Genealogies

    @property
    def description(self) -> str:
        method = (
            "Hudson's method" if self.genealogies is Genealogies.HUDSON else "weighted by length"
        )
        maf, mac = self.selection.maf, self.selection.mac
        return f"SNPs, {method}" + f", MAF {maf:g}" * (maf > 0) + f", MAC {mac}" * (mac > 1)

    def bias(self, data: Genotypes) -> Finding | None:
        """Warn if Hudson's method is in use. Loci that share a genealogy are never weighted.

        The SNPs of `data` must be those of the group.
        """
        if self.genealogies is Genealogies.WEIGHTED or all(
            kind.is_linked for kind in data.only(Marker.SNP).locus_table.inheritances
        ):
            return None
        return warning(
            Code.HUDSON_SNPS,
            "SNPs are simulated by Hudson's method, as in DIYABC. It gives too many rare alleles, "
            "so real data seem to show a decline in size. Use weighted genealogies.",
            fix=f"groups.{self.number}.genealogies=weighted",
        )

    def unmatched_filter(self, data: Genotypes) -> Finding | None:
        """Warn if the file lacks rare alleles that the simulations keep."""
        needed, genes = data.least_count, most_genes(data)
        # Missing genotypes blur where a filter on frequency lay.
        if self.selection.least_copies(np.array(genes)) >= needed - needed // 10:
            return None
        cause = (
            f"SNPs with under {needed} copies of their rarer allele seem to have been filtered out "
            "of the file, but the simulations keep them. That mimics a decline, and biases every "
            "estimate."
        )
        if matching_count(data) == 1:
            advice = "These samples are too small to be filtered alike: use an unfiltered file."
            return warning(Code.FILTERED_SNPS, f"{cause} {advice}")
        fix = f"groups.{self.number}.mac={needed}"
        return warning(Code.FILTERED_SNPS, f"{cause} Filter both alike.", fix=fix)

    def linkage(self, data: Genotypes) -> Finding | None:
        """Warn if many of the SNPs lie so close together that they share a genealogy.

        `data` holds only the group's loci.
        """
        places = sorted(
            (each.contig, each.position)
            for each in islice(data.loci, _LINKAGE_SAMPLE)
            if each.contig and each.position and not each.inheritance.is_linked
        )
        close = sum(a[0] == b[0] and b[1] - a[1] <= _CLOSE for a, b in pairwise(places))
        if close < 5 or close < _MANY_CLOSE * len(places):
            return None
        on_tags = max(position for _, position in places) <= _WINDOW
        return warning(
            Code.LINKED_SNPS,
            f"{close / len(places):.0%} of the SNPs lie within {_CLOSE:,} bases of the one before. "
            "They are counted as independent, so intervals will be too narrow and choices too "
            f"sure. Keep one for each {'tag or contig' if on_tags else f'{_WINDOW:,} bases'}.",
            fix=f"groups.{self.number}.thin={'contig' if on_tags else _WINDOW}",
        )

    def fingerprint(self) -> dict[str, Any]:
        maf, mac = self.selection.maf, self.selection.mac
        counted = {"mac": mac} if mac > 1 else {}
        return {"maf": maf, "genealogies": self.genealogies, "loci": len(self.loci), **counted}


def most_genes(data: Genotypes) -> int:
    """Return the genes that the samples have at a SNP that is typed in everyone."""
    kinds = data.only(Marker.SNP).locus_table.inheritances
    males = np.concatenate([sample.males for sample in data.samples])
    return max((int(kind.ploidy(males).sum()) for kind in kinds), default=0)


def matching_count(data: Genotypes) -> int:
    """Return the least minor allele count that undoes the bias of the file's filter, or else 1.

    A SNP with that many copies among any of the file's individuals has passed the filter.
    """
    return data.least_count if 1 < data.least_count <= most_genes(data) / 3 else 1
