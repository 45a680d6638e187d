"""Works out which numbers of a table stand for a missing allele: 0, -9, 999 or the user's own."""

from collections.abc import Collection

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING, Marker
from diyabc.data.parsing.alleles import GAP, SMALL
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.snp_coding import MOSTLY, allele_ranges
from diyabc.errors import counted, listing
from diyabc.findings import Code

#: Nines stand for a missing allele if no other allele is above these.
_NINES = {9999: 999, 999: 700, 99: SMALL, 9: 4}


def settle_missing(
    reading: GenotypesBuilder, files: DataFiles, genes: Ints, gaps: Collection[str]
) -> bool:
    """Turn every missing allele into MISSING, in place. Say whether these are SNPs coded from 0.

    `genes` is (individuals, loci, 2), with GAP where a cell held one of `gaps`. Where 0 is an
    allele, all alleles of its locus are raised by 1, which keeps their differences.
    """
    codes = [gap or "an empty cell" for gap in sorted(gaps)]
    own_code = files.missing is not None or any(gap.startswith(("-1", "-9")) for gap in gaps)
    if not own_code and (nines := _nines(genes, files.marker)):
        genes[genes == nines] = GAP
        codes.append(str(nines))
        reading.corrected("nines", f"{nines} is missing, and no allele")
        reading.warn(
            Code.GUESSED_MISSING,
            f"{nines} is far from every other allele, so it is read as missing. If it is an "
            "allele, give --missing 0.",
        )
    zeros = genes == 0
    with_zero = zeros.any(axis=0).any(axis=1)
    low, high, several = allele_ranges(genes)
    from_zero = False
    if _may_be_snps(high, several) or (files.marker is Marker.SNP and high.max() <= 4):
        mixed = (zeros.any(axis=2) & (genes > 0).any(axis=2)).sum()
        # Missing alleles come in pairs, and would be a third value at loci that vary.
        from_zero = bool(with_zero.any()) and (
            files.missing is not None
            or (
                files.marker is not Marker.MICROSATELLITE
                and high.max() <= 3
                and (10 * mixed > zeros.any(axis=2).sum() or not (low < high).any())
                and (with_zero & (low < high)).sum() <= with_zero.sum() / 2
            )
        )
        raised = with_zero & from_zero
    else:
        raised = with_zero & own_code & (low <= SMALL)
        if with_zero.any() and own_code and not (files.missing and raised[with_zero].all()):
            reading.warn(Code.GUESSED_MISSING, _about_zero(codes, int(raised.sum())))
    genes += raised[:, None] & (genes != GAP)
    genes[genes == GAP] = MISSING
    codes += ["0"] * bool((with_zero & ~raised).any())
    reading.understood["missing code"] = listing(codes) or files.missing or "none"
    if raised.any() and not from_zero:
        reading.understood["coding"] = "alleles are raised by 1 at loci where 0 is one"
        reading.corrected("zero", "0 is an allele, and not missing")
    return from_zero and files.marker is not Marker.MICROSATELLITE


def _may_be_snps(high: Ints, several: Bools) -> bool:
    return bool(len(high) >= 5 and high.max() <= 4 and 1 - several.mean() >= MOSTLY)


def _nines(genes: Ints, marker: Marker | None) -> int | None:
    """Return the largest allele if it is all nines, far from the others, and hardly beside one."""
    largest = int(genes.max())
    if largest not in _NINES or (largest == 9 and marker is Marker.MICROSATELLITE):
        return None
    nines = genes == largest
    others = (genes > 0) & ~nines
    beside = (nines.any(axis=2) & others.any(axis=2)).sum()
    alone = largest >= 999 or not beside
    return largest if alone and others.any() and genes[others].max() <= _NINES[largest] else None


def _about_zero(codes: list[str], loci: int) -> str:
    if not loci:
        return f"0 is far from every allele, so it is read as missing, like {listing(codes)}."
    return (
        f"the file writes {listing(codes)} where an allele is missing, so 0 is read as an allele, "
        f"at {counted(loci, 'locus', 'loci')}. If it too is missing, give --missing 0."
    )
