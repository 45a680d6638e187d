"""Works out where a table keeps the two alleles of a genotype: in two rows, two columns or one."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, groupby, pairwise

import numpy as np

from diyabc.data.formats.table.rows import Table
from diyabc.data.formats.table.titles import HAPLOIDS, end_in_pairs, is_pair, known_titles, role_of
from diyabc.data.genotypes import Marker
from diyabc.data.parsing.alleles import SMALL, are_bases, is_blank, is_genotype, number_of
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import DOMINANT, POLYPLOID, Packing, one_column_packing
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.errors import counted
from diyabc.findings import Code

_Columns = Sequence[Sequence[str]]
#: The most columns that are expected before the alleles.
MOST_LEADING = 8
#: The two columns of a diploid locus share more of their alleles than this, in so many rows.
_LEAST_SHARED, _ENOUGH_ROWS = 0.25, 10


def last_columns(table: Table) -> _Columns:
    """Return some of the last columns, which surely hold alleles; an even number if possible."""
    count = min(max(len(table.columns) - MOST_LEADING, len(table.columns) // 2 - 1, 2), 400)
    return table.columns[-(count - count % 2) :]


def is_unlabelled(table: Table, files: DataFiles) -> bool:
    """Say whether the very first column holds alleles."""
    if files.columns or files.leading_columns is not None:
        return not files.columns and files.leading_columns == 0
    column = table.columns[0]
    if known_titles(table.titles) or column[::2] == column[1::2]:
        return False
    if all(len(cell) == 1 for cell in column) and are_bases([column], files.missing):
        return are_bases(table.columns[1:2], files.missing) and not in_runs(column)
    numbers = [number_of(cell) for cell in column if not is_blank(cell, files.missing)]
    sizes = [number for number in numbers if number is not None]
    if len(sizes) < max(len(numbers), 4) or in_runs(column) or len(set(sizes)) > 0.7 * len(sizes):
        return False
    counting = sum(b - a == 1 for a, b in pairwise(sizes)) >= len(sizes) / 2
    doubled = sum(a == b for a, b in pairwise(sizes)) >= 0.4 * len(sizes) and max(sizes) > 4
    second, last = (max(number_of(c) or 0 for c in table.columns[i]) for i in (1, -1))
    alike = (max(sizes) > SMALL) == (last > SMALL) == (second > SMALL)
    return alike and not counting and not (doubled and len(set(sizes)) > 0.4 * len(sizes))


def in_runs(column: Sequence[str]) -> bool:
    """Say whether equal cells all stand together, as do the codes of populations."""
    return len(list(groupby(column))) == len(set(column))


def find_packing(
    reading: GenotypesBuilder, table: Table, files: DataFiles, unlabelled: bool
) -> Packing:
    last = last_columns(table)
    words = set(chain.from_iterable(last))
    if any(map(is_genotype, set(table.columns[-1]))) or _are_base_pairs(words, files):
        return Packing.ONE_CELL
    if not unlabelled and _has_two_rows_each(reading, table, files):
        return Packing.TWO_ROWS
    width, titles = len(table.columns), table.titles
    if _titles_span_pairs(table):
        return Packing.TWO_COLUMNS
    even = len(table.lines) % 2 == 0
    numbers = {number_of(word) for word in words if not is_blank(word, files.missing)}
    counts = {0, 2} <= numbers <= {0, 1, 2, 9} and (bool(titles) or _zeros_stand_alone(last))
    if unlabelled and even and not counts and (titles or width % 2 or not _pair_up(table)):
        return Packing.TWO_ROWS
    if _sizes_stand_alone(table) and not one_column_packing(reading, files, words, table.lines[0]):
        pairs = list(zip(titles[-2::-2], titles[::-2], strict=False))
        if 2 * sum(is_pair(*pair) for pair in pairs) < (len(titles) - known_titles(titles)) // 2:
            message = "each locus has one column of sizes, so the individuals are read as haploid."
            reading.warn(Code.GUESSED_INHERITANCE, message, table.title_line)
            return Packing.HAPLOID
        message = (
            "each two columns are read as one locus, but they hardly share an allele, as if each "
            f"were a locus of its own. {HAPLOIDS}"
        )
        reading.warn(Code.GUESSED_LAYOUT, message, table.lines[0])
    if titles or counts or (numbers == {0, 1} and _frequencies_differ(last)):
        packing = one_column_packing(reading, files, words, table.title_line)
        if packing is Packing.COUNTS and not titles:
            message = (
                "no titles name the loci, and each column is read as the count of an allele at a "
                "SNP. If two columns make a genotype, name each locus in a first row."
            )
            reading.warn(Code.GUESSED_LAYOUT, message, table.lines[0])
        return packing or Packing.TWO_COLUMNS
    if numbers == {0, 1} and not files.marker:
        message = (
            f"each two columns of 0 and 1 are read as one SNP; check that they are. {DOMINANT}"
        )
        reading.warn(Code.GUESSED_LAYOUT, message, table.lines[0])
    return Packing.TWO_COLUMNS


def _titles_span_pairs(table: Table) -> bool:
    """Say whether the titles give each locus two columns, with a title for each or for both."""
    titles, width = table.titles, len(table.columns)
    named = len(titles) - known_titles(titles)
    if not titles or end_in_pairs(titles):
        return bool(titles)
    one_each = named > 2 and len(titles) >= width - 1
    return not one_each and 0 <= width - 2 * named <= MOST_LEADING * (named > 2)


def check_recessive(reading: GenotypesBuilder, table: Table, files: DataFiles) -> None:
    """Refuse the dominant markers that STRUCTURE's row of recessive alleles declares."""
    if table.recessive is None:
        return
    if not files.marker and all(
        len(set(c) - {"-9", files.missing}) <= 2 for c in last_columns(table)
    ):
        raise reading.error(
            f"this row names recessive alleles. {DOMINANT} If none is, remove the row.",
            table.recessive,
        )
    message = "this row names recessive (null) alleles. It is ignored: genotypes count as written."
    reading.warn(Code.GUESSED_LAYOUT, message, table.recessive)


def _are_base_pairs(words: set[str], files: DataFiles) -> bool:
    """Say whether cells hold whole genotypes as bases: AC, A/C, or an ambiguity code."""
    filled = [word for word in words if not is_blank(word, files.missing)]
    whole = any(re.match(r"(?i)[RYSWKM]$|[ACGTB][/|:_ ]?[ACGTB]", word) for word in filled)
    return whole and are_bases([filled], files.missing)


def _has_two_rows_each(reading: GenotypesBuilder, table: Table, files: DataFiles) -> bool:
    """Say whether each individual takes two rows, and refuse more.

    Rows that share a name in pairs are one individual's, unless the names are populations'.
    """
    names, line = _row_names(table, files), table.lines[0]
    runs = [(name, len(list(rows))) for name, rows in groupby(names)]
    usual, count = Counter(length for _, length in runs).most_common(1)[0]
    paired_titles = len(table.titles) > 2 and end_in_pairs(table.titles)
    of_populations = (
        Role.INDIVIDUAL not in files.columns and Role.POPULATION in files.columns
    ) or (bool(table.titles) and role_of(table.titles[0]) is Role.POPULATION)
    if not (paired_titles or of_populations or _pair_up(table)):
        same = count == len(runs) > 1 and usual in (3, 4, 6, 8)
        if same and files.marker is not Marker.MICROSATELLITE:
            raise reading.error(
                f"each name has {usual} rows. {POLYPLOID} If the names are those of populations, "
                "give --columns population.",
                line,
            )
        if usual == 2 and 2 * count > len(runs) > 2 and names[::2] != names[1::2]:
            name, length = next(run for run in runs if run[1] % 2)
            raise reading.error(
                f"'{name[:40]}' has {counted(length, 'row')}, and most individuals have two.",
                table.lines[names.index(name)],
            )
        stems = [re.sub(r"[._-][12abAB]$", "", name) for name in names]
        if usual == 1 and stems[::2] == stems[1::2] and len(set(stems)) * 2 == len(stems) > 4:
            message = f"each two rows, such as {names[0][:40]} and the next, are one individual."
            reading.warn(Code.GUESSED_LAYOUT, message, line)
            return True
    named = len(table.titles) - known_titles(table.titles)
    spanned = named > 3 and 1 <= len(table.columns) - 2 * named <= 2 and _pair_up(table)
    if spanned or names[::2] != names[1::2]:
        return False
    if 2 * len(runs) > len(names) // 2 and not (paired_titles and of_populations):
        return True
    if end_in_pairs(table.titles):
        return False
    reading.warn(
        Code.GUESSED_LAYOUT,
        "names repeat, and each two rows are read as one individual. If each row is one, give "
        "them names of their own.",
        line,
    )
    return True


def _row_names(table: Table, files: DataFiles) -> Sequence[str]:
    """Return the column that best tells individuals apart, which need not be the first."""
    columns = table.columns
    if Role.INDIVIDUAL in files.columns[: len(columns)]:
        return columns[files.columns.index(Role.INDIVIDUAL)]
    if 2 * len(set(columns[0])) >= len(table.lines):
        return columns[0]
    labels = (c for c in columns[1 : min(MOST_LEADING, len(columns) - 1)] if _are_names(c))
    return next(labels, columns[0])


def _are_names(column: Sequence[str]) -> bool:
    texts = all(re.search(r"[^\W\d]", cell) for cell in column)
    return texts and in_runs(column) and 2 * len(set(column)) >= len(column) > 4


def _pair_up(table: Table) -> bool:
    """Say whether columns share more alleles with the other of their pair than with the next."""
    tallies = [Counter(c) for c in table.columns[::-1][: len(last_columns(table)) + 1]]
    shared = [(a & b).total() / a.total() for a, b in pairwise(tallies)]
    return bool(shared) and bool(np.mean(shared[::2]) > np.mean(shared[1::2] or [0.2]) + 0.08)


def _sizes_stand_alone(table: Table) -> bool:
    """Say whether the last columns hold sizes that their neighbours lack, as in haploids."""
    columns = table.columns[-len(last_columns(table)) - 1 :]
    tallies = [Counter(filter(None, map(number_of, column))) for column in columns[::-1]]
    if len(table.lines) < _ENOUGH_ROWS or not all(max(t, default=0) > SMALL for t in tallies):
        return False
    shared = [(a & b).total() / min(a.total(), b.total()) for a, b in pairwise(tallies)]
    return len(shared) > 1 and all(np.mean(shared[n::2]) < _LEAST_SHARED for n in (0, 1))


def _zeros_stand_alone(columns: _Columns) -> bool:
    """Say whether 0 often has another number beside it, as a missing allele has not."""
    pairs = Counter(chain.from_iterable(map(zip, columns[::2], columns[1::2])))
    alone = sum(count for pair, count in pairs.items() if pair.count("0") == 1)
    return 3 * alone > pairs["0", "0"]


def _frequencies_differ(columns: _Columns) -> bool:
    """Say whether neighbouring columns of 0 and 1 differ too much to be alleles of one locus."""
    tallies = [
        Counter(zip(a, b, strict=True)) for a, b in zip(columns[::2], columns[1::2], strict=False)
    ]
    up, down = (np.array([t[pair] for t in tallies]) for pair in (("0", "1"), ("1", "0")))
    # McNemar's statistic is 1 on average for a true pair, unless its alleles were sorted.
    return bool(up.any() and down.any() and np.mean((up - down) ** 2 / (up + down).clip(1)) > 2.5)
