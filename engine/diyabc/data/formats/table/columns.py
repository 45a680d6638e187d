"""Works out how many of a table's columns come before the alleles, and what each of them holds."""

from collections.abc import Sequence
from itertools import chain

from diyabc.data.formats.table.packing import MOST_LEADING, in_runs, last_columns
from diyabc.data.formats.table.rows import Table
from diyabc.data.formats.table.titles import are_alike, end_in_pairs, known_titles, role_of
from diyabc.data.genotypes import Marker
from diyabc.data.parsing.alleles import (
    SMALL,
    allele_of,
    are_bases,
    holds_alleles,
    is_gap,
    is_genotype,
)
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import POLYPLOID, Packing
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.data.parsing.snp_coding import MOSTLY
from diyabc.findings import Code


def aligned_titles(table: Table, packing: Packing) -> list[str]:
    """Return the titles, with the empty one that R leaves out above the names of its rows."""
    titles = table.titles
    short = len(titles) == len(table.columns) - 1 and known_titles(titles) > 0
    return ["", *titles] if short and (packing.columns == 1 or end_in_pairs(titles)) else titles


def count_leading(
    reading: GenotypesBuilder, table: Table, files: DataFiles, packing: Packing, unlabelled: bool
) -> int:
    """Return how many columns come before the alleles: as the user, the titles or the cells say."""
    if files.columns and files.leading_columns not in (None, len(files.columns)):
        raise reading.error(
            f"--columns gives {len(files.columns)} roles, and --leading-columns says "
            f"{files.leading_columns}. Give only one of them."
        )
    if files.columns or files.leading_columns is not None:
        return len(files.columns) or files.leading_columns or 0
    titles, width = table.titles, len(table.columns)
    known, whole = known_titles(titles), len(titles) == width
    if unlabelled:
        first = 0
    elif titles and not whole and (fitting := _left_by_titles(reading, table, packing)):
        return fitting
    elif whole and known > 1 and not any(titles[:known]):
        return known
    else:
        first = _count_by_cells(table, files, packing, titles if whole else [""] * width)
    padded = first > 1 and not any(table.columns[first - 1])  # as ipyrad writes
    if unlabelled or (not whole and first > 1 and not padded):
        details = " and other details" * (first > 2)
        guess = (
            f"The first {first} are read as the individual, its population{details}, and the rest"
        )
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"no titles say what the columns are. {guess if first else 'All are read'} as alleles, "
            f"with {packing}. If that is wrong, give --leading-columns.",
            table.lines[0],
        )
    return first


def _left_by_titles(reading: GenotypesBuilder, table: Table, packing: Packing) -> int | None:
    """Return how many columns are left over by titles that name the loci, if any are."""
    width, known = len(table.columns), known_titles(table.titles)
    names = table.titles[known:]
    spans = (1,) if packing.columns == 1 or "" in names else (2, 1)
    first = next((n for span in spans if (n := width - span * len(names)) >= 1), None)
    if first and packing is Packing.TWO_COLUMNS and len(names) > 1:
        for ploidy in (3, 4, 6):
            left = width - ploidy * len(names)
            surplus = table.columns[max(left, 1) : first]
            if 1 <= left <= 3 and all(_varies_like_alleles(column) for column in surplus):
                raise reading.error(
                    f"there are {ploidy} columns for each locus. {POLYPLOID} If they are diploids, "
                    "give --leading-columns.",
                    table.title_line,
                )
    return first


def _varies_like_alleles(column: Sequence[str]) -> bool:
    sizes = {allele_of(cell) for cell in column}
    return None not in sizes and (max(size or 0 for size in sizes) > SMALL or not in_runs(column))


def _count_by_cells(table: Table, files: DataFiles, packing: Packing, titles: list[str]) -> int:
    columns, last = table.columns, last_columns(table)
    bases = are_bases(last, files.missing)
    codes = set(chain.from_iterable(last))
    two_rows = packing is Packing.TWO_ROWS
    snps = (
        not bases and files.marker is not Marker.MICROSATELLITE and _look_like_snps(last, packing)
    )

    def is_foreign(column: Sequence[str]) -> bool:
        """Say whether a column cannot hold what the last ones hold."""
        if 2 * sum(not holds_alleles(c, bases, files.missing) for c in column) > len(column):
            return True
        if bases and not set(column) <= codes:
            longer = max(map(len, column)) > max(map(len, codes)) + 1
            return longer or all(allele_of(cell) is not None for cell in column)
        return not any(column) or (
            snps and two_rows and len(set(column)) > 6 and column[::2] == column[1::2]
        )

    def describes(index: int) -> bool:
        column, title = columns[index], titles[index]
        if role_of(title) or is_foreign(column):
            return True
        if title and any(are_alike(title, other) for other in titles[index + 1 :][-2:]):
            return False
        if packing is Packing.ONE_CELL and any(map(is_genotype, codes)):
            return not any(map(is_genotype, column))
        if not (snps or bases):
            return _holds_small_codes(column, packing)
        if two_rows and column[::2] != column[1::2]:
            return False
        if bases:
            return index == 1 and not title and in_runs(column)
        strange = {cell for cell in column if not is_gap(cell) or cell == "0"} - codes
        if strange and (two_rows or in_runs(column) or _holds_small_codes(column, packing)):
            return True
        return in_runs(column) and (index == 1 or (not title and set(column) <= {"0", "1"}))

    # fastStructure has six columns of anything, so a column of text may follow one of numbers.
    ahead = range(1, min(MOST_LEADING, len(columns) - 1)) if snps or bases else range(0)
    sure = first = 1 + max((index for index in ahead if is_foreign(columns[index])), default=0)
    while first < len(columns) - 1 and describes(first) and (sure < 3 or any(columns[sure - 1])):
        first += 1
    odd = (len(columns) - first) % packing.columns
    return (
        first - 1 if odd and snps and first > sure and set(columns[first - 1]) <= codes else first
    )


def _look_like_snps(columns: Sequence[Sequence[str]], packing: Packing) -> bool:
    """Say whether columns share a few codes, and mostly have two each."""
    codes = [{cell for cell in set(column) if not is_gap(cell)} for column in columns]
    two = sum(len(own - {"9"}) <= 2 for own in codes) >= MOSTLY * len(codes)
    few = len(set(chain(*codes))) <= 5
    if packing is Packing.HAPLOID:
        return all((allele_of(code) or 0) <= SMALL for code in chain(*codes))
    return packing is Packing.COUNTS or (len(codes) >= 4 and few and two)


def _holds_small_codes(column: Sequence[str], packing: Packing) -> bool:
    """Say whether a column holds the codes of populations or flags, and not sizes of alleles."""
    sizes = [allele_of(cell) for cell in column]
    if None in sizes or max(size or 0 for size in sizes) > max(SMALL, 2 * len(set(sizes))):
        return False
    if packing is Packing.TWO_ROWS:
        return column[::2] == column[1::2]
    return in_runs(column) or set(column) <= {"0", "1"}


def find_roles(table: Table, first: int, packing: Packing) -> tuple[Role, ...]:
    """Return the role of each column before the alleles, from its title or else from its cells."""
    columns = [c[:: 1 + (packing is Packing.TWO_ROWS)] for c in table.columns[:first]]
    titles = table.titles
    own = titles if len(titles) == len(table.columns) else titles[: known_titles(titles)]
    titled = [role_of(title) for title in (own + [""] * first)[:first]]
    distinct, count = [len(set(column)) for column in columns], len(columns[0]) if first else 0
    who = 1 if titled[:1] == [Role.POPULATION] else 0
    if not any(titled) and first > 1 and 2 * distinct[0] <= count and in_runs(columns[0]):
        who = next((index for index in range(first) if distinct[index] == count > 3), 0)
    free = [
        index
        for index in range(first)
        if index != who
        and not titled[index]
        and columns[index] != columns[who]
        and not all(is_gap(cell) and cell != "0" for cell in columns[index])
    ]
    if who:
        free = [index for index in free if 1 < distinct[index] < count]
    where = titled.index(Role.POPULATION) if Role.POPULATION in titled else min(free, default=-1)
    roles = {who: Role.INDIVIDUAL, where: Role.POPULATION}
    others = [Role.SEX if role is Role.SEX else Role.OTHER for role in titled]
    return tuple(roles.get(index, others[index]) for index in range(first))
