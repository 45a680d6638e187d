"""Reads the alleles of microsatellites from the cells of a table."""

import re
from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.genotypes import MISSING

_LARGEST = 9999
_GAP = re.compile(r"|0+(\.0*)?|-[19]9*|N/?A|NAN|NULL|[?.*-]+", re.IGNORECASE)
_SIZE = re.compile(r"([0-9]{1,4})(\.0*)?")
_PAIR = re.compile(r"([^/|:_]*)[/|:_]([^/|:_]*)")


def is_gap(cell: str) -> bool:
    """Say whether a cell marks a missing value, as do '', 0, -9, NA and '?'."""
    return bool(_GAP.fullmatch(cell))


def allele_of(cell: str) -> int | None:
    """Return the allele size in a cell, MISSING for a gap, or None if it holds neither."""
    if is_gap(cell):
        return MISSING
    return int(match[1]) if (match := _SIZE.fullmatch(cell)) else None


def is_genotype(cell: str) -> bool:
    """Say whether a cell holds both alleles, as in 120/124 or 120124."""
    if match := _PAIR.fullmatch(cell):
        parts = [allele_of(part.strip()) for part in match.groups()]
        return None not in parts and not is_gap(cell)
    return bool(re.fullmatch("[0-9]{5,6}", cell))


def read_alleles(
    reading: GenotypesBuilder, locus: str, cells: Sequence[str], lines: Sequence[int]
) -> Ints:
    """Read one allele from each cell."""
    meaning = {cell: allele_of(cell) for cell in dict.fromkeys(cells)}
    for cell, allele in meaning.items():
        if allele is None:
            raise reading.error(
                f"'{cell[:20]}' at locus {locus} is not an allele: a whole number of bases up to "
                f"{_LARGEST}, or 0 where it is missing.",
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
