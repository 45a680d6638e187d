"""Tells from the depths of alleles whether columns that are read as individuals are pools."""

from contextlib import suppress

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.vcf.calls import AS_POOLS, DEPTH_KEYS, BadCall, Calls, allele_depths
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.findings import Code

#: Only the first so many calls are looked at.
_CALLS = 200_000
#: A call tells if it has this depth, and more reads of its rarer allele than errors give.
_DEPTH, _RARER_READS, _RARER_SHARE = 20, 3, 0.05
#: At that depth, a heterozygote has under a quarter of one allele about once in a hundred times.
#: PCR duplicates make that commoner, so it takes this share of so many calls.
_SKEWED_SHARE, _FEWEST = 0.4, 100


class AlleleBalance:
    """Counts the calls with reads of both alleles, and those in which one has under a quarter."""

    def __init__(self) -> None:
        self._seen = self._mixed = self._skewed = 0

    def add(self, calls: Calls, variant: Ints) -> None:
        if self._seen >= _CALLS or not any(map(calls.has, DEPTH_KEYS)):
            return
        with suppress(BadCall):  # the genotypes do not depend on the depths
            depths = allele_depths(calls, variant)
            rarer, depth = np.minimum(*depths.T), np.add(*depths.T)
            mixed = (depth >= _DEPTH) & (rarer >= np.maximum(_RARER_READS, _RARER_SHARE * depth))
            self._seen += depth.size
            self._mixed += int(mixed.sum())
            self._skewed += int((mixed & (4 * rarer < depth)).sum())

    def report(self, reading: GenotypesBuilder) -> None:
        if self._mixed >= _FEWEST and self._skewed >= _SKEWED_SHARE * self._mixed:
            reading.warn(
                Code.LOOKS_POOLED,
                f"in {self._skewed / self._mixed:.0%} of the deep calls with both alleles, one has "
                "under a quarter of the reads, where a diploid has about half. These look like "
                f"pools, polyploids or mixed DNA, whose genotypes would mislead. {AS_POOLS}",
            )
