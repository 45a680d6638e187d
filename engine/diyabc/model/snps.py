"""A group of SNPs, and how they are simulated."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.findings import Code, Finding, warning
from diyabc.model.groups import Group
from diyabc.model.snp_selection import SnpFilter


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
        return f"SNPs, {method}" + (f", MAF {self.selection.maf:g}" if self.selection.maf else "")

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

    def fingerprint(self) -> dict[str, Any]:
        return {"maf": self.selection.maf, "genealogies": self.genealogies, "loci": len(self.loci)}
