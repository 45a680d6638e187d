"""Reads the genotypes in the cells of a table: sizes, codes, bases or counts of an allele."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Marker
from diyabc.data.parsing.alleles import GAP, LARGEST, are_bases, is_blank, number_of, split_genotype
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.missing_code import settle_missing
from diyabc.data.parsing.snp_coding import as_snps
from diyabc.errors import listing
from diyabc.findings import Code

POLYPLOID = "Polyploids cannot be read: only haploids and diploids are simulated."
DOMINANT = "Dominant markers (AFLP, RAPD, presence or absence) cannot be read."
_BASES = {"A": 1, "C": 2, "G": 3, "T": 4, "B": 5, "N": GAP}
_IUPAC = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"}
_COUNTS = {0: (1, 1), 1: (1, 2), 2: (2, 2)}

_Genes = tuple[int, ...]


class Packing(StrEnum):
    """Where the two alleles of a genotype are."""

    TWO_ROWS = "two rows an individual"
    TWO_COLUMNS = "two columns a locus"
    ONE_CELL = "one column a locus"
    COUNTS = "one count a locus"
    HAPLOID = "one allele a locus"

    @property
    def columns(self) -> int:
        """The columns that a locus takes."""
        return 2 if self is Packing.TWO_COLUMNS else 1


@dataclass(frozen=True)
class GenotypeCells:
    """The part of a table that holds genotypes."""

    loci: Sequence[str]
    columns: Sequence[Sequence[str]]
    #: The line of each row.
    lines: Sequence[int]
    packing: Packing


class _UnreadableError(Exception):
    """A cell holds no allele or genotype. The argument ends a sentence about the cell."""


def finish_table(
    reading: GenotypesBuilder, files: DataFiles, cells: GenotypeCells, males: Bools | None = None
) -> Genotypes:
    """Read the genotypes of the individuals that `reading` has, and return the data set."""
    reading.require_room(len(cells.loci))
    words = list(dict.fromkeys(chain.from_iterable(cells.columns)))
    packing, missing, coding = cells.packing, files.missing, ""
    if files.marker is not Marker.MICROSATELLITE and are_bases(cells.columns[-20:], missing):
        coding, meaning = "bases", _bases
    elif packing is Packing.COUNTS:
        coding, meaning = "counts of an allele (0, 1, 2)", _count
    else:
        meaning = _numbers
    genes, gaps = _decoded(reading, cells, words, lambda word: meaning(word, packing, missing))
    if coding:
        genes[genes == GAP] = MISSING
        reading.understood["missing code"] = listing(g or "an empty cell" for g in gaps) or "none"
    elif settle_missing(reading, files, genes, gaps):
        coding = "numbers from 0"
    kind = Inheritance.HAPLOID if packing is Packing.HAPLOID else Inheritance.AUTOSOMAL
    data = reading.finish([Locus(name, kind) for name in cells.loci], genes, males)
    return as_snps(data, files.file, coding) if coding else data


def one_column_packing(
    reading: GenotypesBuilder, files: DataFiles, words: set[str], line: int
) -> Packing | None:
    """Say what loci of one column each hold, if their `words` show them to be SNPs.

    It refuses dominant markers.
    """
    if files.marker is Marker.MICROSATELLITE:
        return None
    words = {word.upper() for word in words if not is_blank(word, files.missing)}
    if are_bases([list(words)], files.missing):
        if any(word in _IUPAC or len(word) > 1 for word in words):
            return Packing.ONE_CELL
        message = (
            "each locus has one base, and none is an ambiguity code: they are read as haploid."
        )
        reading.warn(Code.GUESSED_INHERITANCE, message, line)
        return Packing.HAPLOID
    numbers = {number_of(word) for word in words} - {9 if files.missing is None else GAP}
    if numbers == {0, 1}:
        if files.marker is Marker.SNP:
            return Packing.HAPLOID
        raise reading.error(
            f"each locus has one column of 0 and 1. {DOMINANT} If these are SNPs of haploids, give "
            "--marker snp.",
            line,
        )
    if {0, 2} <= numbers <= {0, 1, 2}:
        return Packing.COUNTS
    if words and all(re.fullmatch("[1-4]{2}|0?[1-4]0[1-4]|0+", word) for word in words):
        return Packing.ONE_CELL
    return None


def _decoded(
    reading: GenotypesBuilder,
    cells: GenotypeCells,
    words: list[str],
    meaning: Callable[[str], _Genes],
) -> tuple[Ints, list[str]]:
    """Return the genes, as (individuals, loci, 2), and the words that stood for missing ones."""
    meanings = []
    for word in words:
        try:
            meanings.append(meaning(word))
        except _UnreadableError as cause:
            index, column = next((i, c) for i, c in enumerate(cells.columns) if word in c)
            locus = cells.loci[index // cells.packing.columns]
            message = f"'{word[:20]}' at locus {locus[:40]} {cause}"
            raise reading.error(message, cells.lines[column.index(word)]) from None
    number, table = {word: n for n, word in enumerate(words)}, np.array(meanings, np.int16)
    rows, loci = len(cells.lines), len(cells.loci)
    found = np.fromiter(map(number.__getitem__, chain.from_iterable(cells.columns)), np.int32)
    genes = table[found.reshape(-1, rows).T]
    if cells.packing is Packing.TWO_ROWS:
        genes = genes.reshape(-1, 2, loci).transpose(0, 2, 1)
    elif cells.packing is Packing.HAPLOID:
        genes = np.pad(genes, ((0, 0), (0, 0), (0, 1)), constant_values=GAP)
    gaps = [word for word, own in zip(words, meanings, strict=True) if set(own) == {GAP}]
    return np.ascontiguousarray(genes.reshape(-1, loci, 2)), gaps


def _numbers(word: str, packing: Packing, missing: str | None) -> _Genes:
    parts = [word]
    if packing is Packing.ONE_CELL:
        if is_blank(word, missing) or number_of(word) == 0:
            return GAP, GAP
        parts = split_genotype(word)
        if len(parts) > 2:
            raise _UnreadableError(f"has {len(parts)} alleles. {POLYPLOID}")
        if len(parts) < 2:
            raise _UnreadableError("is not two alleles of 3 digits.")
    numbers = [GAP if is_blank(part, missing) else number_of(part) for part in parts]
    if None in numbers:
        raise _UnreadableError(
            f"is not an allele: a whole number of bases up to {LARGEST}, or 0 where it is missing. "
            "If the file has another code for that, give --missing."
        )
    return tuple(number for number in numbers if number is not None)


def _bases(word: str, packing: Packing, missing: str | None) -> _Genes:
    count = 2 if packing is Packing.ONE_CELL else 1
    if is_blank(word, missing) or number_of(word) == 0:
        return (GAP,) * count
    letters = re.sub(r"[/|:_ ]", "", word.upper())
    if len(letters) > 2 and set(letters) <= set(_BASES):
        raise _UnreadableError(f"has {len(letters)} bases. {POLYPLOID}")
    if len(letters) < count:
        letters = _IUPAC.get(letters, letters * 2)
    genes = [GAP if each in ("0", "-", "?", ".", missing) else _BASES.get(each) for each in letters]
    if None in genes or len(genes) != count:
        raise _UnreadableError(
            f"is not {'one base' if count == 1 else 'two bases'}, as the other cells are. If it "
            "stands for a missing value, give --missing."
        )
    return tuple(gene for gene in genes if gene is not None)


def _count(word: str, packing: Packing, missing: str | None) -> _Genes:
    number = number_of(word)
    if is_blank(word, missing) or (number == 9 and missing is None):
        return GAP, GAP
    if number is None or number not in _COUNTS:
        raise _UnreadableError(
            f"is no count of an allele: 0, 1 or 2. If it is missing, give --missing. {POLYPLOID}"
        )
    return _COUNTS[number]
