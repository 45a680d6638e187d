"""Finishes a data set of SNPs whose places are known, giving each its contig's inheritance."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.files import DataFiles
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Marker
from diyabc.errors import counted, listing
from diyabc.findings import Code

_CONTIGS = {
    "X": Inheritance.X,
    "Y": Inheritance.Y,
    "M": Inheritance.MITOCHONDRIAL,
    "MT": Inheritance.MITOCHONDRIAL,
}


@dataclass(frozen=True, eq=False)
class Sites:
    """Where SNPs lie, in arrays, since there may be millions."""

    contigs: tuple[str, ...]
    #: For each SNP, the index of its contig in `contigs`.
    contig: Ints
    position: Ints
    #: Empty where each is called contig:position.
    names: tuple[str, ...] = ()


def finish_snps(
    reading: GenotypesBuilder,
    files: DataFiles,
    sites: Sites,
    alleles: Ints,
    sexes: list[bool | None],
) -> Genotypes:
    """Give each site the inheritance of its contig, and return the finished data set.

    Contigs called X, Y and M or MT are inherited so, if the map gives sexes for X and Y.
    """
    places = [(sites.contigs[c], int(p)) for c, p in zip(sites.contig, sites.position, strict=True)]
    names = sites.names or [f"{c}:{p}" for c, p in places]
    sexed, males = None not in sexes, np.array(list(map(bool, sexes)))
    usual = Inheritance.AUTOSOMAL if alleles[:, :, 1].any() else Inheritance.HAPLOID
    kinds = [_CONTIGS.get(contig.upper().removeprefix("CHR"), usual) for contig, _ in places]
    kept = [sexed or kind.tag not in "XY" for kind in kinds]
    if not all(kept):
        some = counted(kept.count(False), "site")
        reading.warn(
            Code.UNKNOWN_SEX,
            f"{some} on X or Y left out: the table of populations "
            "needs M or F for everyone, in a third column.",
        )
    misfits = np.zeros(len(alleles), int)
    for kind in set(compress(kinds, kept)) - {usual}:
        # Callers often write a single gene as a homozygote.
        own = alleles[:, columns := [index for index, each in enumerate(kinds) if each is kind]]
        ploidy, lone = kind.ploidy(males)[:, None], own[:, :, 1] == MISSING
        single = lone | (own[:, :, 0] == own[:, :, 1])
        wrong = (ploidy == 0) | ((ploidy == 1) & ~single) | ((ploidy == 2) & lone)
        misfits += (wrong & (own[:, :, 0] != MISSING)).sum(axis=1)
        own[wrong] = MISSING
        own[:, :, 1] *= ploidy == 2
        alleles[:, columns] = own
    if misfits.any():
        worst = (f"{reading.names[i]} {misfits[i]:,}" for i in np.argsort(-misfits) if misfits[i])
        reading.warn(
            Code.WRONG_PLOIDY,
            f"{counted(int(misfits.sum()), 'call')} on X, Y or the mitochondria with the wrong "
            f"number of genes, and so taken as missing: {listing(worst)}. Check the sexes.",
        )
    loci = [
        Locus(name, kind, Marker.SNP, None, c, p)
        for name, (c, p), kind in zip(names, places, kinds, strict=True)
    ]
    return reading.finish(list(compress(loci, kept)), alleles.compress(kept, axis=1), males)
