"""Reads GenAlEx sheets of codominant data (Peakall and Smouse 2006)."""

from pathlib import Path

import numpy as np

from diyabc.data.alleles import allele_of, read_alleles
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.cells import Row
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus
from diyabc.errors import counted
from diyabc.findings import Code


def _from_counts(rows: list[Row]) -> list[Row]:
    """Return the rows from the one that counts loci, individuals and populations onward.

    Any rows of titles above it are dropped.
    """
    for index, (_, cells) in enumerate(rows[:8]):
        if len(cells) > 2 and all(cell.isdecimal() and len(cell) < 9 for cell in cells[:3]):
            return rows[index:]
    return []


def _header(rows: list[Row]) -> int | None:
    """Return the index of the row that names the loci: the last one before the individuals."""
    named = [
        i
        for i, row in enumerate(rows[1:3], 1)
        if row.cells[2:3] and allele_of(row.cells[2]) is None
    ]
    return named[-1] if named else None


def is_genalex(rows: list[Row]) -> bool:
    return _header(_from_counts(rows)) is not None


def read_genalex(path: Path, rows: list[Row]) -> Genotypes:
    reading, rows = GenotypesBuilder(path), _from_counts(rows) or rows[:1]
    if (header := _header(rows)) is None:
        raise reading.error(
            "a GenAlEx sheet starts with the numbers of loci, individuals and populations, and "
            "its third row names the loci.",
            rows[0].line,
        )
    count, individuals = map(int, rows[0].cells[:2])
    titles, body = rows[header].cells[2:], rows[header + 1 :]
    for line, cells in body:
        if len(cells) < 2 or not cells[1]:
            raise reading.error("the second cell should name the individual's population.", line)
        reading.add(line, *cells[:2])
    reading.require_room(count)
    if len(body) != individuals:
        reading.warn(
            Code.COUNT_MISMATCH,
            f"this row says {individuals:,} individuals, and there are {len(body):,}.",
            rows[0].line,
        )
    # Haploid data have one column a locus, and then nothing or an empty column.
    haploid = all(titles[:count]) and not any(titles[count : count + 1])
    ploidy = (
        1 if haploid and not any("".join(row.cells[count + 2 : count + 3]) for row in body) else 2
    )
    names = titles[: ploidy * count : ploidy]
    if len(names) < count or not all(names) or any(titles[ploidy * count : ploidy * count + 1]):
        raise reading.error(
            f"the first row says {counted(count, 'locus', 'loci')}, which is not what this row "
            "names. Other columns go after an empty one.",
            rows[header].line,
        )
    alleles = np.full((len(body), count, 2), MISSING, np.int16)
    for column in range(ploidy * count):
        locus = column // ploidy
        cells = ["".join(row.cells[column + 2 : column + 3]) for row in body]
        alleles[:, locus, column % ploidy] = read_alleles(
            reading, names[locus], cells, reading.lines
        )
    inheritance = Inheritance.AUTOSOMAL if ploidy == 2 else Inheritance.HAPLOID
    return reading.finish([Locus(name, inheritance) for name in names], alleles)
