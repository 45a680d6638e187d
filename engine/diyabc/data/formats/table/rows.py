"""Tells the rows of individuals from the other rows of a STRUCTURE file or a table.

STRUCTURE allows rows of the loci's names, recessive alleles and distances above the individuals,
and a row of phases under each.
"""

import re
from collections import Counter
from dataclasses import dataclass

from diyabc.data.parsing.alleles import are_bases, holds_alleles, is_gap
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cells import Row, SpacedRow
from diyabc.data.parsing.files import Format
from diyabc.errors import counted

INDIVIDUAL = re.compile(
    r"#?(i?id|ind(iv(idual)?)?s?|samples?|names?|labels?|specimen|taxa)([ ._-]?(id|name))?", re.I
)
_LOCUS = re.compile(
    r"#?(locus|loci|markers?|snps?|chr(om(osome)?)?|contig)([ ._-]?(id|name))?", re.I
)
_FORMATS = ", ".join(each for each in Format if each is not Format.AUTO)
_NUMBER = re.compile(r"-?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?")
_PROBABILITY = re.compile(r"0?\.[0-9]+|[01](\.0*)?")


@dataclass(frozen=True)
class Table:
    """A table's titles and its individuals, as columns of equal length."""

    titles: list[str]
    title_line: int
    columns: list[tuple[str, ...]]
    #: The line of each row.
    lines: list[int]
    #: The line of STRUCTURE's recessive alleles, if it names any.
    recessive: int | None


def find_table(reading: GenotypesBuilder, rows: list[Row], missing: str | None) -> Table:
    rows = _without_phases(rows)
    last = max(rows[-3:], key=lambda row: len(row.cells))
    ends = [row.cells[len(row.cells) // 2 :][-40:] for row in rows[len(rows) // 2 :][-5:]]
    bases = are_bases(ends, missing)
    start = next((i for i, row in enumerate(rows) if _is_individual(row, last, bases, missing)), -1)
    if start < 0:
        raise reading.error(
            f"the format is not recognised: no row holds genotypes. The formats are {_FORMATS}."
        )
    above = [_spaced(row) for row in rows[max(start - 3, 0) : start]]
    header = next((row for row in above[::-1] if _is_header(row, last)), None)
    if header is None and start + 1 < len(rows) and _names_loci(rows[start], last):
        header, start = rows[start], start + 1
    titles = header.cells if header else []
    while start + 1 < len(rows) and _is_about_loci(rows[start], titles, last):
        above.append(rows[start])
        start += 1
    if titles and _LOCUS.fullmatch(titles[0]):
        raise reading.error(
            f"the first column is headed {titles[0]}, so each row seems to be a locus. Transpose "
            "the table, so that each row is an individual.",
            header.line if header else None,
        )
    recessive = next((row.line for row in above if row != header and _is_recessive(row)), None)
    body = rows[start:]
    lines = [row.line for row in body]
    columns = _columns(reading, body, len(titles))
    return Table(titles, header.line if header else lines[0], columns, lines, recessive)


def _spaced(row: Row) -> Row:
    """Split titles that have spaces between them, in a file that otherwise has tabs."""
    filled = _filled(row)
    return Row(row.line, filled[0].split()) if len(filled) == 1 else row


def _filled(row: Row) -> list[str]:
    return list(filter(None, row.cells))


def _without_phases(rows: list[Row]) -> list[Row]:
    """Drop the rows of probabilities that follow each individual's one or two rows."""

    def is_phase(index: int) -> bool:
        cells, before = _filled(_spaced(rows[index])), _filled(rows[index - 1])
        differs = len(cells) < len(before) or ("." in cells[0] and cells[0] != before[0])
        return differs and all(map(_PROBABILITY.fullmatch, cells))

    for step in (2, 3):
        phases = range(len(rows) - 1, step - 2, -step)
        count = next((n for n, index in enumerate(phases) if not is_phase(index)), len(phases))
        if count > 1 and len(rows) - count * step <= 5:
            dropped = set(phases[:count])
            return [row for index, row in enumerate(rows) if index not in dropped]
    return rows


def _is_individual(row: Row, last: Row, bases: bool, missing: str | None) -> bool:
    """Say whether a row is an individual's: mostly alleles, and not much shorter than the last."""
    first = row.cells[0]
    if first != last.cells[0] and (INDIVIDUAL.fullmatch(first) or _LOCUS.fullmatch(first)):
        return False
    filled = [cell for cell in row.cells[1:] if cell][-200:]
    values = [holds_alleles(cell, bases, missing) for cell in filled]
    distances = first == "-1" and len(row.cells) < len(last.cells)
    wide = 2 * len(row.cells) > len(last.cells) and len(filled) + all(values) > 1
    return (
        wide
        and not distances
        and (2 * sum(values) > len(filled) or (values[-1] and 2 * sum(values) + 6 >= len(filled)))
    )


def _is_header(row: Row, last: Row) -> bool:
    cells = _filled(row)
    numbers = all(map(_NUMBER.fullmatch, cells))
    return (
        not (numbers and (cells[0].startswith("-") or len(set(cells)) < len(cells)))
        and cells[0].partition(" ")[0] != "#"
        and 6 * len(row.cells) + 8 >= len(last.cells)
        and len(row.cells) <= len(last.cells) + 8
    )


def _names_loci(row: Row, last: Row) -> bool:
    """Say whether a row that looks like alleles names the loci, as do 101 and 25_134."""
    cells = _filled(row)
    unlabelled = not row.cells[0] and bool(last.cells[0])
    short = len(row.cells) < len(last.cells) and holds_alleles(cells[0], True, None)
    return (unlabelled or short) and len(set(cells)) == len(cells) and _is_header(row, last)


def _is_about_loci(row: Row, titles: list[str], last: Row) -> bool:
    """Say whether a row gives a recessive allele or a distance for each locus."""
    cells = _filled(row)
    if len(cells) >= len(_filled(last)) or not all(map(_NUMBER.fullmatch, cells)):
        return False
    named = len(titles) - titles.count("")
    return len(set(cells)) == 1 or cells[0] == "-1" or len(cells) == named < len(last.cells)


def _is_recessive(row: Row) -> bool:
    cells = _filled(row)
    whole = all(cell.lstrip("-").isdecimal() for cell in cells)
    return whole and cells[0] != "-1" and any(cell == "0" or not is_gap(cell) for cell in cells)


def _columns(reading: GenotypesBuilder, body: list[Row], titles: int) -> list[tuple[str, ...]]:
    """Return the table's columns, padding short rows and refusing those of a wrong length.

    Rows may be short where their last cells were empty, but only under titles that say so.
    """
    usual = Counter(len(r.cells) for r in body).most_common(1)[0][0]
    width = max(len(r.cells) for r in body)
    if not isinstance(body[0], SpacedRow):
        width = max(width, titles)  # no one may be typed at the last locus
    for row in body:
        too_long = len(row.cells) > max(usual, titles + 1)
        if too_long or (len(row.cells) != usual and (isinstance(row, SpacedRow) or not titles)):
            raise reading.error(
                f"this row has {counted(len(row.cells), 'field')}, and most have {usual}. Is a "
                "value missing, or is there a space in a name?",
                row.line,
            )
    return list(zip(*(row.cells + [""] * (width - len(row.cells)) for row in body), strict=True))
