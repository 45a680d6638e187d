"""Says what a cell of a table holds: an allele, a genotype, or nothing."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING
from diyabc.data.parsing.assemble import GenotypesBuilder

LARGEST = 9999
#: Codes of populations, flags and labels of alleles are up to this, and sizes are above it.
SMALL = 40
#: A missing allele, while 0 may yet prove to be an allele.
GAP = -1
_GAP = re.compile(r"|0+(\.0*)?|-[19]9*(\.0*)?|N/?A|NAN|NULL|[?.*-]+", re.IGNORECASE)
_SIZE = re.compile(r"([0-9]{1,4})(\.0*)?")
_PAIR = re.compile(r"([^/|:_]*)[/|:_]([^/|:_]*)")
_BETWEEN = re.compile(r"\s*[/|:_]\s*|\s+")
_CAPITALS = r"[RYSWKM]|[ACGTBN]([/|:_ ]?[ACGTBN?-]){0,7}"
_BASES = re.compile(f"{_CAPITALS}|{_CAPITALS.lower()}")


def is_gap(cell: str) -> bool:
    """Say whether a cell marks a missing value, as do '', 0, -9, NA and '?'."""
    return bool(_GAP.fullmatch(cell))


def allele_of(cell: str) -> int | None:
    """Return the allele size in a cell, MISSING for a gap, or None if it holds neither."""
    if is_gap(cell):
        return MISSING
    return int(match[1]) if (match := _SIZE.fullmatch(cell)) else None


def number_of(cell: str) -> int | None:
    """Return the whole number in a cell, which may be 0, if it could be an allele."""
    if match := _SIZE.fullmatch(cell):
        return int(match[1])
    return 0 if cell.startswith("0") and is_gap(cell) else None


def is_blank(cell: str, missing: str | None) -> bool:
    """Say whether a cell is surely missing: the user's code `missing`, or any gap but 0."""
    number = number_of(cell)
    if missing is None:
        return number is None and is_gap(cell)
    return cell == missing or (is_gap(cell) if number is None else number == number_of(missing))


def split_genotype(cell: str) -> list[str]:
    """Return the alleles in a cell such as 120/124, 120124, 0103 or, for SNPs, 13."""
    if match := re.fullmatch("([1-4])([1-4])|0?([1-4])0([1-4])|([0-9]{1,3})([0-9]{3})", cell):
        return [part for part in match.groups() if part]
    return _BETWEEN.split(cell)


def is_genotype(cell: str) -> bool:
    """Say whether a cell holds more than one numbered allele, as in 120/124 or 120124."""
    if len(parts := _BETWEEN.split(cell)) > 1:
        return not is_gap(cell) and all(allele_of(part) is not None for part in parts)
    return bool(re.fullmatch("[0-9]{5,6}", cell))


def holds_alleles(cell: str, bases: bool, missing: str | None) -> bool:
    """Say whether a cell holds an allele, a genotype or a gap; as bases too, if `bases`."""
    if cell == missing or allele_of(cell) is not None or is_genotype(cell):
        return True
    return bases and bool(_BASES.fullmatch(cell))


def are_bases(columns: Iterable[Sequence[str]], missing: str | None) -> bool:
    """Say whether most of the different values in these columns are bases."""
    words = [word for word in set(chain(*columns)) if not is_gap(word) and word != missing]
    return 2 * sum(bool(_BASES.fullmatch(word)) for word in words) > len(words)


def without_code(cells: Sequence[str], missing: str | None, digits: int) -> Sequence[str]:
    """Write zeros for the user's missing code, in genotypes of two alleles of `digits` digits."""
    if not missing:
        return cells
    code, zeros = missing.zfill(digits), "0" * digits

    def cleared(cell: str) -> str:
        if cell in (missing, code, missing * 2):
            return "0"
        halves = cell[:-digits], cell[-digits:]
        return "".join(zeros if half.zfill(digits) == code else half for half in halves)

    meaning = {cell: cleared(cell) for cell in set(cells)}
    return [meaning[cell] for cell in cells]


def read_alleles(
    reading: GenotypesBuilder, locus: str, cells: Sequence[str], lines: Sequence[int]
) -> Ints:
    """Read one allele from each cell."""
    meaning = {cell: allele_of(cell) for cell in dict.fromkeys(cells)}
    for cell, allele in meaning.items():
        if allele is None:
            raise reading.error(
                f"'{cell[:20]}' at locus {locus} is not an allele: a whole number of bases up to "
                f"{LARGEST}, or 0 where it is missing.",
                lines[cells.index(cell)],
            )
    return np.array([meaning[cell] for cell in cells], np.int16)


def read_genotypes(
    reading: GenotypesBuilder, locus: str, cells: Sequence[str], digits: int = 3
) -> Ints:
    """Read two alleles from each cell: around a separator, or else of `digits` digits each."""

    def split(cell: str) -> tuple[str, ...]:
        if is_gap(cell):
            return "", ""
        if match := _PAIR.fullmatch(cell):
            return match[1].strip(), match[2].strip()
        if not (cell.isdecimal() and digits < len(cell) <= 2 * digits):
            message = f"'{cell[:20]}' at locus {locus} is not two alleles of {digits} digits."
            raise reading.error(message, reading.lines[cells.index(cell)])
        return cell[:-digits], cell[-digits:]

    pairs = {cell: split(cell) for cell in dict.fromkeys(cells)}
    columns = ([pairs[cell][gene] for cell in cells] for gene in (0, 1))
    return np.column_stack([read_alleles(reading, locus, each, reading.lines) for each in columns])
