"""Reads GenAlEx sheets of codominant data (Peakall and Smouse 2006)."""

import re
from collections import Counter
from itertools import chain

from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.alleles import holds_alleles, is_genotype
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import (
    POLYPLOID,
    GenotypeCells,
    Packing,
    finish_table,
    one_column_packing,
)
from diyabc.data.parsing.cells import Row
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.totals import without_totals
from diyabc.errors import counted, listing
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
    named = [i for i, row in enumerate(rows[1:3], 1) if _names_loci(row.cells[2:])]
    return named[-1] if named else None


def _names_loci(titles: list[str]) -> bool:
    if len(titles) > 2 and all(titles[::2]) and not any(titles[1::2]):
        return True
    if not titles or re.fullmatch("-?[0-9.]+", titles[0]):
        return False
    # A and C may be names of loci, but not if all that follows them is bases too.
    bases = len(titles) > 1 and all(t and holds_alleles(t, True, None) for t in titles[:20])
    return not holds_alleles(titles[0], bases and "B" not in titles[:2], None)


def is_genalex(rows: list[Row]) -> bool:
    return _header(_from_counts(rows)) is not None


def read_genalex(files: DataFiles, rows: list[Row]) -> Genotypes:
    reading, rows = GenotypesBuilder(files.file), _from_counts(rows) or rows[:1]
    if (header := _header(rows)) is None:
        raise reading.error(
            "a GenAlEx sheet starts with the numbers of loci, individuals and populations, and "
            "its third row names the loci.",
            rows[0].line,
        )
    count, individuals = map(int, rows[0].cells[:2])
    titles, body = rows[header].cells[2:], without_totals(reading, rows)[header + 1 :]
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
    _check_populations(reading, rows[0])
    # Haploid data have one column a locus, and then nothing or an empty column.
    haploid = all(titles[:count]) and not any(titles[count : count + 1])
    ploidy = (
        1 if haploid and not any("".join(row.cells[count + 2 : count + 3]) for row in body) else 2
    )
    if titles[1:3] == ["", ""] and 1 < count <= len(list(filter(None, titles))):
        raise reading.error(f"each locus has more than two columns. {POLYPLOID}", rows[header].line)
    names = titles[: ploidy * count : ploidy]
    if len(names) < count or not all(names) or any(titles[ploidy * count : ploidy * count + 1]):
        raise reading.error(
            f"the first row says {counted(count, 'locus', 'loci')}, which is not what this row "
            "names. Other columns go after an empty one.",
            rows[header].line,
        )
    width = ploidy * count
    padded = ((row.cells[2:] + [""] * width)[:width] for row in body)
    columns = list(zip(*padded, strict=True))
    packing = Packing.TWO_COLUMNS
    if ploidy == 1:
        packing = _one_column_packing(reading, files, columns, rows[header].line)
    reading.understood["format"] = f"GenAlEx, with {packing}"
    return finish_table(reading, files, GenotypeCells(names, columns, reading.lines, packing))


def _check_populations(reading: GenotypesBuilder, counts: Row) -> None:
    """Warn if the first row's number of populations, or their sizes, are not those found."""
    declared, found = int(counts.cells[2]), Counter(reading.populations)
    sizes = [int(c) for c in counts.cells[3 : 3 + declared] if c.isdecimal() and len(c) < 9]
    differ = len(sizes) == declared and sorted(sizes) != sorted(found.values())
    if len(found) != declared or differ:
        of = f" of {listing(sizes)} individuals" if sizes else ""
        reading.warn(
            Code.COUNT_MISMATCH,
            f"this row says {counted(declared, 'population')}{of}, and the second column, which is "
            f"followed, gives {len(found):,}: "
            f"{listing(f'{name[:30]} ({size})' for name, size in found.items())}.",
            counts.line,
        )


def _one_column_packing(
    reading: GenotypesBuilder, files: DataFiles, columns: list[tuple[str, ...]], line: int
) -> Packing:
    """Say what loci of one column hold. GenAlEx means haploids, but people write other things."""
    words = Counter(chain.from_iterable(columns))
    if any(map(is_genotype, words)):
        return Packing.ONE_CELL
    packing = one_column_packing(reading, files, set(words), line)
    if packing is Packing.COUNTS and files.missing is None:
        # Or 1 and 2 are the alleles of haploids, and 0 is missing.
        counts = 5 * words["0"] > words.total() or not set(words) <= {"0", "1", "2"}
        packing = packing if counts else Packing.HAPLOID
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"each locus has one column of 0, 1 and 2, read as {packing}. Give --missing 0 for "
            "alleles of haploids, or --missing 9 for counts of an allele in diploids.",
            line,
        )
    numbered = packing is Packing.ONE_CELL and all(word.isdecimal() for word in words)
    return Packing.HAPLOID if numbered or not packing else packing
