"""Reads STRUCTURE files (Pritchard et al. 2000) and plain tables, which are much alike.

Neither says what its columns are, so that is worked out from their titles and their values.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.alleles import allele_of, is_gap, is_genotype, read_alleles, read_genotypes
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.cells import Row, SpacedRow
from diyabc.data.genotypes import Genotypes, Locus
from diyabc.errors import counted
from diyabc.findings import Code

_POPULATION = re.compile(r"pop.*|site|locality|location|loc|colony|breed|group|deme", re.IGNORECASE)
_OTHER = re.compile(r"(pop)?flag|sex|year|age|lat|latitude|lon|long|longitude|x|y", re.IGNORECASE)
_SECOND_ALLELE = re.compile(r"[\s._-]*(?:allele)?[\s._-]*[12abAB]$")
#: Codes of populations and flags are small numbers, and sizes of alleles are not.
_SMALL = 40
_ASK = "Say how many columns come before the first allele, with --leading-columns."


def read_tabular(path: Path, rows: list[Row], leading: int | None) -> Genotypes:
    reading = GenotypesBuilder(path)
    start = next((index for index, row in enumerate(rows) if _is_individual(row, rows[-1])), None)
    if start is None:
        raise reading.error(
            "the format is not recognised. Genepop, GenAlEx, STRUCTURE, FSTAT, tables of alleles, "
            "DIYABC's SNP files, VCF and FASTA can be read.",
        )
    # STRUCTURE allows a row of distances between the names of the loci and the individuals.
    titles = next(
        (r.cells for r in rows[max(start - 2, 0) : start][::-1] if _is_header(r, rows[-1])), []
    )
    body = rows[start:]
    columns = _columns(reading, body, len(titles))
    paired = any(is_genotype(cell) for cell in columns[-1])
    two_rows = not paired and _has_two_rows_each(reading, columns[0], titles, body[0].line)
    first = leading or _leading(reading, titles, columns, two_rows, paired, body[0].line)
    each = 1 if two_rows or paired else 2
    if not 1 <= first < len(columns) or (len(columns) - first) % each:
        raise reading.error(
            f"{counted(max(len(columns) - first, 0), 'column')} after the first {first} cannot be "
            f"pairs of alleles. All other columns go before them. {_ASK}",
            body[0].line,
        )
    names = _locus_names(reading, titles, len(columns), first, each, rows[max(start - 1, 0)].line)
    named = [
        i
        for i in range(first)
        if len(titles) > len(names) * each and _POPULATION.fullmatch(titles[i])
    ]
    where = named[0] if named else min(first - 1, 1)
    who = 1 if where == 0 and first > 1 else 0
    for line, cells in body[:: 1 + two_rows]:
        cells = cells + [""] * first
        if first > 1 and is_gap(cells[where]) and cells[where] != "0":
            raise reading.error(f"'{cells[who]}' has no population. Name one.", line)
        label = cells[where] if first > 1 or named else "1"
        reading.add(line, cells[who], f"pop{label}" if label.isdecimal() else label)
    reading.require_room(len(names))
    lines, alleles = [row.line for row in body], list[Ints]()
    for index, name in enumerate(names):
        own = columns[first + each * index :][:each]
        genes = (
            [read_genotypes(reading, name, own[0])]
            if paired
            else [read_alleles(reading, name, c, lines) for c in own]
        )
        alleles.append(np.column_stack(genes).reshape(-1, 2))
    return reading.finish([Locus(name) for name in names], np.stack(alleles, axis=1))


def _is_individual(row: Row, last: Row) -> bool:
    """Say whether a row is an individual's: mostly alleles, and not much shorter than the last."""
    filled = [cell for cell in row.cells[1:] if cell]
    values = sum(allele_of(cell) is not None or is_genotype(cell) for cell in filled)
    distances = row.cells[0] == "-1" and len(row.cells) < len(last.cells)
    wide = 2 * len(row.cells) > len(last.cells) and len(filled) > 1
    ends_so = bool(filled) and (allele_of(filled[-1]) is not None or is_genotype(filled[-1]))
    return (
        wide
        and not distances
        and (2 * values > len(filled) or (ends_so and 2 * values + 3 >= len(filled)))
    )


def _is_header(row: Row, last: Row) -> bool:
    return (
        row.cells[0] != "-1"
        and 2 * len(row.cells) + 8 >= len(last.cells)
        and len(row.cells) <= len(last.cells) + 8
    )


def _has_two_rows_each(
    reading: GenotypesBuilder, names: Sequence[str], titles: list[str], line: int
) -> bool:
    """Say whether each individual takes two rows.

    Rows that share a name in pairs are one individual's, unless the names are populations'.
    """
    if names[::2] != names[1::2]:
        return False
    if 2 * len(list(groupby(names))) > len(names) // 2:
        return True
    if len(titles) > 1 and len({_SECOND_ALLELE.sub("", title) for title in titles[-2:]}) == 1:
        return False
    reading.warn(
        Code.GUESSED_LAYOUT,
        "names repeat, and each two rows are read as one individual. If each row is one, give "
        "them names of their own.",
        line,
    )
    return True


def _columns(reading: GenotypesBuilder, body: list[Row], titles: int) -> list[tuple[str, ...]]:
    """Return the table's columns, padding short rows and refusing those of a wrong length.

    Rows may be short where their last cells were empty, but only under titles that say so.
    """
    usual = Counter(len(r.cells) for r in body).most_common(1)[0][0]
    width = max(len(r.cells) for r in body)
    for row in body:
        too_long = len(row.cells) > max(usual, titles + 1)
        if too_long or (len(row.cells) != usual and (isinstance(row, SpacedRow) or not titles)):
            raise reading.error(
                f"this row has {counted(len(row.cells), 'field')}, and most have {usual}. Is a "
                "value missing, or is there a space in a name?",
                row.line,
            )
    return list(zip(*(row.cells + [""] * (width - len(row.cells)) for row in body), strict=True))


def _leading(
    reading: GenotypesBuilder,
    titles: list[str],
    columns: list[tuple[str, ...]],
    two_rows: bool,
    paired: bool,
    line: int,
) -> int:
    """Work out how many columns come before the alleles."""
    whole = (
        len(columns) - 1 <= len(titles) <= len(columns)
        and len(titles) > 2
        and _first_is_no_locus(titles, len(columns), two_rows or paired)
    )
    if titles and not whole:  # the titles are those of the loci alone
        counts = [
            len(columns) - len(titles) * each for each in ((1,) if two_rows or paired else (2, 1))
        ]
        if fitting := [count for count in counts if count >= 1]:
            return fitting[0]
    first = 1
    while first < len(columns) - 1 and _describes(
        columns[first], two_rows, paired, titles[first] if whole else ""
    ):
        first += 1
    if not whole and first > 1:
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"no titles say what the columns are. The first {first} are read as the individual, "
            f"its population{' and other details' * (first > 2)}, and the rest as alleles. If "
            "that is wrong, give --leading-columns.",
            line,
        )
    return first


def _first_is_no_locus(titles: list[str], width: int, one_column: bool) -> bool:
    """Say whether the first title heads a leading column rather than a locus.

    With one title fewer than columns, either the first column or the last has none.
    """
    return len(titles) == width or (
        not one_column and _SECOND_ALLELE.sub("", titles[1]) != _SECOND_ALLELE.sub("", titles[0])
    )


def _describes(column: Sequence[str], two_rows: bool, paired: bool, title: str) -> bool:
    """Say whether a column describes individuals, and so holds no alleles."""
    if _POPULATION.fullmatch(title) or _OTHER.fullmatch(title):
        return True
    if paired:
        return not any(map(is_genotype, column))
    sizes = [allele_of(cell) for cell in column]
    if 2 * sizes.count(None) > len(sizes):
        return True
    if None in sizes or max(size or 0 for size in sizes) > max(_SMALL, 2 * len(set(sizes))):
        return False
    in_runs = len(list(groupby(column))) == len(set(column))
    return column[::2] == column[1::2] if two_rows else in_runs or set(column) <= {"0", "1"}


def _locus_names(
    reading: GenotypesBuilder, titles: list[str], width: int, first: int, each: int, line: int
) -> list[str]:
    count = (width - first) // each
    if not titles:
        return [f"locus{number}" for number in range(1, count + 1)]
    if len(titles) == count:
        return titles
    own = titles if len(titles) == width - first else titles[first:]
    if len(own) == count:
        return own
    own = own + [""] * (width - first - len(own) == 1)
    pairs = list(zip(own[::2], own[1::2], strict=False))
    if len(own) != width - first or not all(
        b in ("", a)
        or _SECOND_ALLELE.sub("", b) in (a, _SECOND_ALLELE.sub("", a))
        or b.startswith(("...", "Unnamed", "X."))
        for a, b in pairs
    ):
        raise reading.error(
            f"these titles do not name {counted(count, 'locus', 'loci')} of two columns each, as "
            f"in L1, L1.1 or L1a, L1b. {_ASK}",
            line,
        )
    return [_shared_name(a, b) for a, b in pairs]


def _shared_name(first: str, second: str) -> str:
    """Return the locus that two titles name: 'L1' for 'L1a' and 'L1b', or 'L1' and 'L1.1'."""
    stem = _SECOND_ALLELE.sub("", first)
    return stem if first != second and _SECOND_ALLELE.sub("", second) == stem else first
