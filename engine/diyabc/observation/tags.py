"""Finds the tags or chromosomes on which SNPs lie."""

import re

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.snp_loci import SnpLoci

#: SNPs within so many bases hardly recombine, and count as being on one tag.
TAG_BASES = 1000
#: Stacks names a SNP after its tag and its column, in formats that have no place for them.
_NAME = re.compile(r"X?([0-9]{1,15})_([0-9]{1,15})")


def contigs_and_positions(loci: SnpLoci, places: Ints) -> tuple[Ints, Ints]:
    """Return a number for the contig of these SNPs, and their positions: all 0 if unknown."""
    contig, position = loci.contig[places], loci.position[places]
    if position.any() or not len(places):
        return contig, position
    found = []
    for name in loci.take(places).names():
        if not (match := _NAME.fullmatch(name)):
            return contig, position
        found.append((int(match[1]), int(match[2]) + 1))
    contig, position = np.array(found).T
    return contig, position
