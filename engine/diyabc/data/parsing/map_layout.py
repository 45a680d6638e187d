"""Splits a map of populations into cells, and recognises its columns by titles or content."""

import csv
import re
import zipfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from diyabc.data.parsing.alleles import is_gap
from diyabc.data.parsing.cells import Row, workbook_rows
from diyabc.data.parsing.files import Role
from diyabc.data.parsing.names import clean_name, loose_name
from diyabc.errors import UserError, counted
from diyabc.storage.files import read_text

SEXES = {"m": True, "male": True, "f": False, "female": False}
#: Titles as `loose_name` gives them, the surest first.
_TITLES = {
    Role.INDIVIDUAL: "iid individual individuals individualid ind indiv indivs indv indid indname "
    "id sampleid samplename sample samples specimen specimenid name",
    Role.POPULATION: "population populations pop pops popid popname populationid populationname "
    "deme strata stratum locality location site group cluster colony breed fid",
    Role.SEX: "sex gender",
}
_WORD = re.compile(r'"[^"]*"|\S+')
_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+")


@dataclass(frozen=True)
class MapLayout:
    """A map's rows, without its titles, and the position of the column that has each role."""

    rows: list[Row]
    titles: list[str]
    columns: dict[Role, int]
    #: Columns that could as well be the population's, where nothing says which is.
    rivals: tuple[int, ...] = ()
    #: Whether the column of sexes is known to be one, so that PLINK's 1 and 2 can be read.
    sure_of_sex: bool = False

    def cell(self, row: Row, role: Role) -> str:
        return _cell(row, self.columns[role]) if role in self.columns else ""

    def __str__(self) -> str:
        return ", ".join(
            f"{at + 1} {role}" + (f" ('{self.titles[at]}')" if self.titles[at:] else "")
            for role, at in sorted(self.columns.items(), key=lambda pair: pair[1])
        )


def map_rows(path: Path) -> list[Row]:
    """Return the rows of a map, from text or a workbook, with their names cleaned."""
    is_workbook = path.is_file() and zipfile.is_zipfile(path)
    rows = workbook_rows(path) if is_workbook else _text_rows(path, read_text(path))
    cleaned = [Row(line, [clean_name(cell) for cell in cells]) for line, cells in rows]
    return [row for row in cleaned if any(row.cells)]


def _text_rows(path: Path, text: str) -> list[Row]:
    """Split a map at the separator that most of its lines hold.

    Unlike genotypes, it may have only two columns, and its last one may hold spaces.
    """
    lines = [
        (number, line.rstrip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.lower().startswith("sep=")
    ]
    body = [line for _, line in lines if not line.lstrip().startswith("#")]
    separator = next((s for s in "\t;," if 2 * sum(s in line for line in body) > len(body)), "")
    if separator == "\t" and all(_mixes_tabs_and_spaces(line) for line in body):
        separator = ""

    def split(number: int, line: str) -> Row:
        if not separator or separator not in line:
            return Row(number, _WORD.findall(line))
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise UserError(f"this line cannot be split: {error}.", path, number) from None
        return Row(number, [cell.strip() for cell in cells])

    rows = [split(*each) for each in lines]
    return _without_doubled_tabs(rows) if separator == "\t" else rows


def _without_doubled_tabs(rows: list[Row]) -> list[Row]:
    """Drop the empty cells of rows whose tabs only line columns up; keep those that are gaps."""
    filled = [Row(row.line, list(filter(None, row.cells))) for row in rows]
    widest = max(len(row.cells) for row in filled if not "".join(row.cells).startswith("#"))
    if not rows[0].cells[0]:  # as above the row numbers that pandas writes
        return rows
    return [new if len(old.cells) > widest else old for old, new in zip(rows, filled, strict=True)]


def _mixes_tabs_and_spaces(line: str) -> bool:
    words = line.split()
    return line.count("\t") < 2 and len(words) == 3 and words[2].lower() in SEXES


def map_layout(
    path: Path, rows: list[Row], given: Sequence[Role] = (), individuals: Collection[str] = ()
) -> MapLayout:
    """Work out which column is which, unless their roles are `given`.

    The names of the data's `individuals`, if they are known, settle which column holds those.
    """
    titles, rows = _without_titles(rows, individuals)
    width = max((len(row.cells) for row in rows), default=0)
    if width < 2:
        line = rows[0].line if rows else None
        raise UserError("each line should hold an individual and its population.", path, line)
    if given:
        if len(given) > width:
            cause = f"--map-columns names {len(given)}, but it has {counted(width, 'column')}."
            raise UserError(cause, path)
        named = {role: at for at, role in enumerate(given)}
        named.pop(Role.OTHER, None)
        return MapLayout(rows, titles, named, sure_of_sex=True)
    distinct = dict.fromkeys(tuple(row.cells) for row in rows)
    values = [[cells[at] if cells[at:] else "" for cells in distinct] for at in range(width)]
    columns = {role: at for role, at in _titled(titles).items() if at < width}
    if not titles and _is_fam(values):
        columns = {Role.POPULATION: 0, Role.INDIVIDUAL: 1, Role.SEX: 4}
    sure_of_sex = Role.SEX in columns
    columns[Role.INDIVIDUAL] = _individual_column(values, columns, individuals)
    free = [at for at in range(width) if at not in columns.values()]
    sexed = [at for at in free if _holds_sexes(values[at])]
    if sexed and not sure_of_sex and (Role.POPULATION in columns or len(free) > 1):
        columns[Role.SEX] = sexed[-1]
        free.remove(sexed[-1])
    if Role.POPULATION in columns:
        return MapLayout(rows, titles, columns, sure_of_sex=sure_of_sex)
    if not free:
        raise UserError("no column holds populations. Add one, or give --map-columns.", path)
    grouping = [at for at in free if _holds_groups(values[at], values[columns[Role.INDIVIDUAL]])]
    columns[Role.POPULATION], *rivals = grouping or free[:1]
    return MapLayout(rows, titles, columns, tuple(rivals), sure_of_sex)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _titled(cells: Sequence[str]) -> dict[Role, int]:
    loose = [loose_name(cell) for cell in cells]
    found = {role: [t for t in known.split() if t in loose] for role, known in _TITLES.items()}
    return {role: loose.index(titles[0]) for role, titles in found.items() if titles}


def _without_titles(rows: list[Row], individuals: Collection[str]) -> tuple[list[str], list[Row]]:
    """Part a map's titles, if it has any, from its other rows. Comments are left out."""
    body = [row for row in rows if not row.cells[0].startswith("#")]
    start = next((n for n, row in enumerate(body) if sum(map(bool, row.cells)) > 1), 0)
    if not (body := body[start:]):
        return [], []
    first, rest = body[0], body[1:]
    # A population may be called "pop", but a title does not come again in its column.
    titled = [
        at
        for at in _titled(first.cells).values()
        if all(_cell(row, at) != first.cells[at] for row in rest)
    ]
    if titled and not any(cell in individuals for cell in first.cells):
        # R writes no title above its row numbers.
        numbered = all(r.cells[0].isdecimal() and len(r.cells) > len(first.cells) for r in rest)
        return [""] * numbered + first.cells, rest
    for row in reversed([row for row in rows if row.line < first.line]):
        cells = [cell for cell in (row.cells[0].lstrip("# "), *row.cells[1:]) if cell]
        if len(cells) == len(first.cells) and len(_titled(cells)) > 1:
            return cells, body
    return [], body


def _is_fam(values: list[list[str]]) -> bool:
    """Say whether columns are PLINK's: family, individual, father, mother, sex and phenotype."""
    return (
        len(values) == 6
        and "0" in values[2]
        and "0" in values[3]
        and set(values[4]) <= {"0", "1", "2", "-9"}
    )


def _individual_column(
    values: list[list[str]], known: dict[Role, int], individuals: Collection[str]
) -> int:
    """Choose the column that names most of the data's individuals, or else most distinct names."""

    def merit(at: int) -> tuple[int, bool, bool]:
        names = set(values[at])
        matched = sum(name in individuals for name in names)
        titled = known.get(Role.INDIVIDUAL) == at
        return matched, titled, 10 * len(names) > 8 * len(values[at])

    taken = [at for role, at in known.items() if role is not Role.INDIVIDUAL]
    return max([at for at in range(len(values)) if at not in taken] or [0], key=merit)


def _holds_sexes(cells: list[str]) -> bool:
    filled = [cell.lower() for cell in cells if not is_gap(cell)]
    read = sum(cell in SEXES for cell in filled)
    return read > 0 and 2 * read >= len(filled)


def _holds_groups(cells: list[str], names: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) < len(filled) and not (
        cells == names or all(_DECIMAL.fullmatch(cell) for cell in filled)
    )
