"""Turns bases or other symbols into the two alleles of SNPs, and reports sites left out."""

from collections.abc import Mapping

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.errors import counted, listing
from diyabc.findings import Code

MANY_ALLELES = "with more than two alleles"


def two_alleles(symbols: Ints) -> tuple[Ints, Bools]:
    """Return the alleles as 1 and 2, and which loci have no third.

    `symbols` is (individuals, loci, genes) of uint8, with MISSING. The lowest becomes 1, and a
    missing gene of two comes first.
    """
    # Zero wraps round to 255, and so is never the least.
    lowest = ((symbols - np.uint8(1)).min(axis=0).min(axis=1) + np.uint8(1))[:, None]
    highest = symbols.max(axis=0).max(axis=1)[:, None]
    alleles, third = np.zeros((*symbols.shape[:2], 2), np.int8), np.zeros(len(lowest), bool)
    for own, coded in zip(symbols, alleles, strict=True):
        other = (own != lowest) & (own != MISSING)
        third |= (other & (own != highest)).any(axis=1)
        coded[:, : own.shape[1]] = np.sort((own != MISSING).astype(np.int8) + other, axis=1)
    return alleles, ~third


def sites_kept(reading: GenotypesBuilder, faults: Mapping[str, Bools]) -> Bools:
    """Return which sites have none of these faults, and say how many are left out for each."""
    kept, counts = np.ones_like(next(iter(faults.values()))), {}
    for reason, faulty in faults.items():
        counts[reason] = int((kept & faulty).sum())
        kept &= ~faulty
    if not kept.all():
        reasons = listing(f"{count:,} {reason}" for reason, count in counts.items() if count)
        if not kept.any():
            raise reading.error(f"no site is a SNP that can be used: {reasons}.")
        some = counted(sum(counts.values()), "site is", "sites are")
        reading.warn(Code.LOCI_LEFT_OUT, f"{some} left out: {reasons}.")
    return kept
