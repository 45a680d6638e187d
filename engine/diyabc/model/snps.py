"""A group of SNPs, and how they are simulated."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.model.groups import Group, LocusSpread, Mutation, MutationPrior
from diyabc.model.priors import Prior
from diyabc.model.snp_selection import SnpFilter
from diyabc.statistics.flatten import snp_counts

RATE_HELP = (
    "For one base in one generation: 2e-8, a range such as 1e-8..3e-8, or a prior such as "
    "uniform(1e-8, 3e-8). With it, sizes are in individuals and dates in generations."
)
SITES_HELP = (
    "Sites are the bases that could have given a SNP in this file: all that passed the same "
    "filters, invariant ones too, not the genome's length. If only a share of the SNPs was kept "
    "upstream, multiply by that share."
)


class Genealogies(StrEnum):
    """How the genealogies that carry SNPs are sampled."""

    #: Every genealogy gets one mutation.
    HUDSON = "hudson"
    #: Genealogies are chosen in proportion to their length, as under a low mutation rate.
    WEIGHTED = "weighted"


@dataclass(frozen=True)
class SnpMutation(Mutation):
    """The rate at which a base mutates, for SNPs whose density is known."""

    COLUMNS: ClassVar = {"rate": "musnp"}

    rate: MutationPrior

    @classmethod
    def at(cls, rate: Prior) -> "SnpMutation":
        return cls(MutationPrior(rate, LocusSpread(0, 0, 0)))


@dataclass(frozen=True)
class SnpGroup(Group):
    marker: ClassVar = Marker.SNP

    selection: SnpFilter
    genealogies: Genealogies
    #: Linked SNPs are simulated as so many independent ones; by default, as many as there are.
    independent: int | None = None
    #: Where one SNP was kept of each tag, the mean number that a variable tag had before.
    per_tag: float = 1.0
    #: The same number as the file shows it, where the project itself thins the SNPs.
    thinned_from: float = 1.0
    #: The bases that were surveyed, if known, and the SNPs that pass the filters, in use or not.
    sites: int | None = None
    found: int = 0
    #: The bases that the file itself has calls at, if it holds the invariant ones.
    sites_in_file: int = 0

    @property
    def density(self) -> float:
        """The observed SNPs a base, or 1 if the sites are not known."""
        return self.found / self.sites if self.sites else 1.0

    @property
    def sites_from_file(self) -> bool:
        return self.sites == self.sites_in_file

    @property
    def targets(self) -> int:
        """Zero: each SNP gets one mutation, so the rate adds nothing to the work of a row."""
        return 0

    @property
    def simulated(self) -> int:
        """How many SNPs each simulated data set has."""
        return min(self.independent or len(self.loci), len(self.loci))

    @property
    def description(self) -> str:
        method = (
            "Hudson's method" if self.genealogies is Genealogies.HUDSON else "weighted by length"
        )
        maf, mac = self.selection.maf, self.selection.mac
        fewer = f", simulated as {self.simulated:,}" * (self.simulated < len(self.loci))
        return f"SNPs, {method}" + f", MAF {maf:g}" * (maf > 0) + f", MAC {mac}" * (mac > 1) + fewer

    def fingerprint(self) -> dict[str, Any]:
        chosen = self.selection
        newer = {"mac": chosen.mac, "panel": sorted(chosen.panel), "per_tag": self.per_tag}
        return {
            "maf": chosen.maf,
            "genealogies": self.genealogies,
            "loci": self.simulated,
            **{key: value for key, value in newer.items() if value not in (1, [])},
        }


def most_genes(data: Genotypes) -> int:
    """Return the genes that the samples have at a SNP that is typed in everyone.

    For pools, this is the most reads that any SNP has.
    """
    if data.is_pool_seq:
        return int(snp_counts(data)[0].sum(axis=0).max())
    kinds = data.only(Marker.SNP).locus_table.inheritances
    males = np.concatenate([sample.males for sample in data.samples])
    return max((int(kind.ploidy(males).sum()) for kind in kinds), default=0)
