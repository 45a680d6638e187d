"""Recognises SNPs in formats that write them as they write microsatellites, and recodes them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING, Genotypes, Marker
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, warning

#: The numbers that programs write for the four bases. Only the first could also be labels.
_LABELS = "1 to 4"
_CODINGS = {
    _LABELS: (1, 2, 3, 4),
    "100 to 130": (100, 110, 120, 130),
    "110 to 140": (110, 120, 130, 140),
    "101 to 104": (101, 102, 103, 104),
    "100 to 400": (100, 200, 300, 400),
}
#: So many loci of two alleles are hardly microsatellites; fewer than `_FEW` may well be.
_MANY, _FEW = 20, 10
#: The least share of varying loci that have two alleles, since a few SNPs have three.
MOSTLY = 0.9
_SAYS_SNPS = re.compile(r"snp|stacks", re.IGNORECASE)


def with_marker_recognised(data: Genotypes, files: DataFiles) -> Genotypes:
    """Return the data with their microsatellites as SNPs, if they are SNPs or the user says so.

    SNPs have two alleles, and share four codes among all loci. A close call gives a warning.
    """
    if Marker.MICROSATELLITE not in data.markers or files.marker is Marker.MICROSATELLITE:
        return data
    if files.marker is Marker.SEQUENCE and Marker.SEQUENCE not in data.markers:
        raise UserError("this file holds no sequences. Leave out --marker.", files.file)
    if len(data.markers) > 1:
        if files.marker is Marker.SNP:
            raise UserError("a file with sequences cannot hold SNPs. Part the two.", files.file)
        return data
    genes = _genes(data)
    codes = set(np.unique(genes).tolist()) - {MISSING}
    coding = next((name for name, known in _CODINGS.items() if codes <= set(known)), "")
    if files.marker is Marker.SNP:
        return as_snps(data, files.file, coding or "numbers")
    low, high, several = allele_ranges(genes)
    varied, two = int((low < high).sum()), (low < high) & ~several
    count = int(two.sum())
    found = f"{count:,} of {counted(varied, 'varying locus', 'varying loci')} have two alleles"
    # Labels start from 1 at each locus, and bases do not.
    like_bases = coding != _LABELS or 2 * (high[two] > 2).sum() > count
    hinted = bool(_SAYS_SNPS.search(f"{data.title} {data.loci[0].name}"))
    least = 1 if hinted else _FEW // 2 if like_bases else _FEW
    if coding and count >= max(least, MOSTLY * varied):
        if count < _MANY and not hinted:
            data = _warned(
                data,
                files.file,
                Code.GUESSED_MARKER,
                f"{found}, coded {coding}, so they are read as SNPs. If they are microsatellites, "
                "give --marker microsatellite.",
            )
        return as_snps(data, files.file, coding)
    coded = max(int((two & np.isin(low, c) & np.isin(high, c)).sum()) for c in _CODINGS.values())
    if (coding and count > max(varied / 2, 1)) or count >= max(_MANY, MOSTLY * varied):
        message = f"{found}, but they are read as microsatellites. For SNPs, give --marker snp."
    elif coded >= _FEW:
        message = (
            f"{coded:,} loci look like SNPs, but all are read as microsatellites. Drop them, or "
            "give --marker snp, which keeps only loci of two alleles."
        )
    else:
        return data
    return _warned(data, files.file, Code.GUESSED_MARKER, message)


def as_snps(data: Genotypes, path: Path, coding: str) -> Genotypes:
    """Recode every locus as a SNP whose lower code is the reference.

    Loci of more than two alleles are left out, with a warning.
    """
    genes = _genes(data)
    low, _, several = allele_ranges(genes)
    if several.all():
        raise UserError("every locus has more than two alleles, so these are not SNPs.", path)
    if several.any():
        names = (data.loci[index].name for index in np.flatnonzero(several).tolist())
        some = counted(int(several.sum()), "locus", "loci")
        message = f"{some} with more than two alleles left out: {listing(names)}."
        data = _warned(data, path, Code.LOCI_LEFT_OUT, message)
    diploid = genes[:, :, 1] != MISSING
    if diploid.sum() >= 200 and not (diploid & (genes[:, :, 0] != genes[:, :, 1])).any():
        message = (
            "no individual is heterozygous. Dominant markers (AFLP, RAPD) look so, and cannot be "
            "analysed; haploids and inbred lines would have each gene counted twice."
        )
        data = _warned(data, path, Code.GUESSED_MARKER, message)
    kept = np.flatnonzero(~several)
    return replace(
        data,
        loci=tuple(replace(data.loci[index], marker=Marker.SNP) for index in kept.tolist()),
        samples=tuple(
            replace(s, alleles=_recoded(s.alleles.take(kept, axis=1), low[kept]))
            for s in data.samples
        ),
        understood=tuple((dict(data.understood) | {"coding": coding}).items()),
    )


def allele_ranges(genes: Ints) -> tuple[Ints, Ints, Bools]:
    """Return each locus's least and greatest allele above 0, and whether it has any other.

    `genes` is (individuals, loci, genes). A locus without alleles has 0 for both.
    """
    high = genes.max(axis=0, initial=0).max(axis=1)
    low = np.where(genes > 0, genes, high[:, None]).min(axis=0).min(axis=1)
    between = (genes > low[:, None]) & (genes < high[:, None])
    return low, high, np.asarray(between.any(axis=0).any(axis=1))


def _genes(data: Genotypes) -> Ints:
    return np.concatenate([sample.alleles for sample in data.samples])


def _recoded(alleles: Ints, reference: Ints) -> Ints:
    coded: Ints = (alleles != MISSING).astype(np.int8) + (alleles > reference[:, None])
    coded[(coded[:, :, 0] == 2) & (coded[:, :, 1] == 1)] = 1, 2
    return coded


def _warned(data: Genotypes, path: Path, code: Code, message: str) -> Genotypes:
    return replace(data, warnings=(*data.warnings, warning(code, message, path)))
