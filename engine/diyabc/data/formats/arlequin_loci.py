"""Turns the alleles of an Arlequin project into microsatellites, SNPs or sequences.

Its DataType does not settle which: converters write SNPs as DNA, and anything as STANDARD.
"""

import re
from itertools import compress
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Marker
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.biallelic import MANY_ALLELES, sites_kept, two_alleles
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.sequences import code_sequences, warn_if_all_vary
from diyabc.errors import UserError, counted
from diyabc.findings import Code

_SIZE = re.compile("[0-9]{1,4}")


class Chromosome(NamedTuple):
    """One line of alleles."""

    line: int
    alleles: list[str]


def read_loci(
    reading: GenotypesBuilder,
    files: DataFiles,
    profile: dict[str, str],
    chromosomes: list[Chromosome],
    ploidy: int,
) -> Genotypes:
    """Return the data set, given `ploidy` chromosomes for each individual."""
    missing = {profile.get("missingdata") or "?", files.missing or "?", "-9"}
    reading.understood["missing code"] = files.missing or profile.get("missingdata") or "?"
    symbols = {allele for each in chromosomes for allele in each.alleles} - missing
    zeros = {symbol for symbol in symbols if not symbol.strip("0")}
    if zeros and not _is_zero_an_allele(chromosomes, symbols, missing):
        reading.warn(Code.GUESSED_LAYOUT, "an allele of 0 is read as missing.")
        missing, symbols = missing | zeros, symbols - zeros
    marker = files.marker or _guess_marker(reading, profile, chromosomes, symbols, missing)
    inheritance = _inheritance(reading, files, marker, ploidy)
    if marker is Marker.SEQUENCE:
        loci, genes = _sequences(reading, chromosomes, missing, inheritance)
        if ploidy == 2 and profile.get("gameticphase") == "0":
            reading.warn(
                Code.GUESSED_LAYOUT,
                "the file says that the phase is unknown, but each line is read as a haplotype. "
                "Phase the sequences first.",
            )
        return reading.finish(loci, _by_individual(genes, ploidy))
    if marker is Marker.SNP and symbols - {"0", "1", "2", "3", "4"} and _is_dna(profile):
        chromosomes = [Chromosome(line, list("".join(own))) for line, own in chromosomes]
        symbols = set("ACGTacgt01234") - missing
        missing |= set("NnRYSWKMBDHVryswkmbdhv-")
    _require_equal_lengths(reading, chromosomes)
    codes = dict.fromkeys(missing, MISSING) | _codes(reading, profile, marker, symbols)
    genes = np.empty((len(chromosomes), len(chromosomes[0].alleles)), np.int16)
    for row, (line, own) in zip(genes, chromosomes, strict=True):
        try:
            row[:] = list(map(codes.__getitem__, own))
        except KeyError as error:
            raise reading.error(
                f"'{error.args[0][:20]}' at locus {own.index(error.args[0]) + 1} is not an allele "
                f"of a {marker}. If it means missing, give --missing.",
                line,
            ) from None
    alleles = _by_individual(genes, ploidy)
    loci = [Locus(f"locus{n}", inheritance, marker) for n in range(1, genes.shape[1] + 1)]
    if marker is Marker.SNP:
        alleles, biallelic = two_alleles(alleles[:, :, :ploidy].astype(np.uint8))
        kept = sites_kept(reading, {MANY_ALLELES: ~biallelic})
        loci, alleles = list(compress(loci, kept)), alleles.compress(kept, axis=1)
    return reading.finish(loci, alleles)


def _is_dna(profile: dict[str, str]) -> bool:
    return profile["datatype"].upper() == "DNA"


def _is_zero_an_allele(chromosomes: list[Chromosome], symbols: set[str], missing: set[str]) -> bool:
    """Say whether 0 is one of the two alleles of SNPs, and not an undeclared missing code."""
    if not symbols <= set("0123"):
        return False
    found = (set(own) - missing for own in zip(*(c.alleles for c in chromosomes), strict=False))
    return bool(np.mean([len(own) <= 2 for own in found if "0" in own] or [True]) >= 0.9)


def _guess_marker(
    reading: GenotypesBuilder,
    profile: dict[str, str],
    chromosomes: list[Chromosome],
    symbols: set[str],
    missing: set[str],
) -> Marker:
    if not _is_dna(profile):
        may_be = profile["datatype"].upper() == "STANDARD" or "0" in symbols
        possible = set("01234ACGTacgt" * may_be)
        columns = zip(*(each.alleles for each in chromosomes), strict=False)
        few = symbols <= possible and np.mean([len(set(c) - missing) <= 2 for c in columns]) >= 0.9
        return Marker.SNP if few else Marker.MICROSATELLITE
    if symbols and not set("".join(symbols)) - set("01234") - missing:
        return Marker.SNP
    sites = zip(*("".join(each.alleles).upper() for each in chromosomes), strict=False)
    varying = np.mean([len(set(site) & set("ACGT")) > 1 for site in sites] or [False]) > 0.5
    parted = (
        profile.get("locusseparator", "").upper() != "NONE"
        and max(map(len, symbols), default=0) == 1
    )
    unphased = profile["genotypicdata"] == "1" and profile.get("gameticphase") == "0"
    # Any two of these signs are more than a sequence would show.
    if int(varying) + parted + unphased < 2:
        return Marker.SEQUENCE
    reading.warn(
        Code.GUESSED_LAYOUT,
        "each site of this DNA is read as a SNP. If the sites are one sequence, give --marker "
        "sequence.",
    )
    return Marker.SNP


def _inheritance(
    reading: GenotypesBuilder, files: DataFiles, marker: Marker, ploidy: int
) -> Inheritance:
    if files.inheritance:
        if files.inheritance.tag not in ("A" if ploidy == 2 else "HYWM"):
            raise reading.error(
                f"with {counted(ploidy, 'gene')} for each individual, the loci cannot be "
                f"{files.inheritance}."
            )
        return files.inheritance
    if ploidy == 2:
        return Inheritance.AUTOSOMAL
    guess = Inheritance.MITOCHONDRIAL if marker is Marker.SEQUENCE else Inheritance.HAPLOID
    reading.warn(
        Code.GUESSED_INHERITANCE,
        f"these haplotypes are read as {guess}"
        f"{', with unlinked loci' if guess is Inheritance.HAPLOID else ''}. Give --inheritance if "
        "they are not.",
    )
    return guess


def _codes(
    reading: GenotypesBuilder, profile: dict[str, str], marker: Marker, symbols: set[str]
) -> dict[str, int]:
    """Return the number that stands for each allele that can be read."""
    if marker is Marker.SNP:
        ranks = {s: n for n, s in enumerate(sorted({s.upper() for s in symbols})[:250], 1)}
        return {symbol: ranks[symbol.upper()] for symbol in symbols if symbol.upper() in ranks}
    sizes = {symbol: int(symbol) for symbol in symbols if _SIZE.fullmatch(symbol)}
    if profile["datatype"].upper() == "STANDARD" and len(sizes) <= len(symbols) / 2:
        reading.understood["coding"] = "names of alleles, numbered in alphabetical order"
        return {symbol: n for n, symbol in enumerate(sorted(symbols)[:9999], 1)}
    return {symbol: size for symbol, size in sizes.items() if size}


def _require_equal_lengths(reading: GenotypesBuilder, chromosomes: list[Chromosome]) -> None:
    count = len(chromosomes[0].alleles)
    for line, own in chromosomes:
        if len(own) != count or not own:
            raise reading.error(
                f"this line has {counted(len(own), 'allele')}, and the first has {count:,}. Check "
                "it, and GenotypicData and LocusSeparator in the [Profile].",
                line,
            )


def _sequences(
    reading: GenotypesBuilder,
    chromosomes: list[Chromosome],
    missing: set[str],
    inheritance: Inheritance,
) -> tuple[list[Locus], Ints]:
    """Return the loci and each chromosome's haplotypes. Single sites, or tens, are joined up."""

    def refuse(index: int, cause: str) -> UserError:
        return reading.error(f"in this sequence, {cause}.", chromosomes[index].line)

    if all(set(map(len, own[:-1])) in (set(), {1}, {3}, {10}) for _, own in chromosomes):
        chromosomes = [Chromosome(line, ["".join(own)]) for line, own in chromosomes]
    _require_equal_lengths(reading, chromosomes)
    unknown = {ord(code): "N" for code in missing if len(code) == 1}
    loci, columns = [], []
    for n, texts in enumerate(zip(*(own for _, own in chromosomes), strict=True), 1):
        known = ["" if text in missing else text.translate(unknown) for text in texts]
        haplotypes, numbers = code_sequences(known, refuse)
        warn_if_all_vary(reading, known)
        loci.append(Locus(f"locus{n}", inheritance, Marker.SEQUENCE, haplotypes))
        columns.append(numbers)
    return loci, np.column_stack(columns)


def _by_individual(genes: Ints, ploidy: int) -> Ints:
    """Turn (chromosomes, loci) into (individuals, loci, 2)."""
    alleles = np.zeros((len(genes) // ploidy, genes.shape[1], 2), np.int16)
    alleles[:, :, :ploidy] = genes.reshape(len(alleles), ploidy, -1).swapaxes(1, 2)
    return alleles
