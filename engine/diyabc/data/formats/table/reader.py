"""Reads STRUCTURE files (Pritchard et al. 2000) and plain tables, which are much alike.

Neither says what its rows and columns are, so the modules beside this one work that out.
"""

from dataclasses import replace

import numpy as np

from diyabc.data.formats.table.columns import aligned_titles, count_leading, find_roles
from diyabc.data.formats.table.packing import check_recessive, find_packing, is_unlabelled
from diyabc.data.formats.table.rows import Table, find_table
from diyabc.data.formats.table.titles import ASK, HAPLOIDS, known_titles, locus_names
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.alleles import is_gap
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import GenotypeCells, Packing, finish_table
from diyabc.data.parsing.cells import Row
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.data.parsing.totals import without_totals
from diyabc.errors import counted
from diyabc.findings import Code


def read_tabular(files: DataFiles, rows: list[Row]) -> Genotypes:
    comment = " ".join(rows[0].cells[:20])
    reading = GenotypesBuilder(files.file, comment[2:] if comment.startswith("# Stacks") else "")
    rows = without_totals(reading, rows)
    table = _with_last_title(find_table(reading, rows, files.missing))
    check_recessive(reading, table, files)
    unlabelled = is_unlabelled(table, files)
    packing = find_packing(reading, table, files, unlabelled)
    table = replace(table, titles=aligned_titles(table, packing))
    first = count_leading(reading, table, files, packing, unlabelled)
    columns = table.columns[first:]
    if len(table.titles) > len(table.columns):
        raise reading.error(
            f"there are {len(table.titles):,} titles for {counted(len(table.columns), 'column')}. "
            "Is there a space in a title?",
            table.title_line,
        )
    if first < 0 or not columns or len(columns) % packing.columns:
        raise reading.error(
            f"{counted(len(columns), 'column')} after the first {first} cannot be pairs of "
            f"alleles. All other columns go before them. {ASK} {HAPLOIDS}",
            table.lines[0],
        )
    told = files.leading_columns and len(table.titles) == len(table.columns)
    titles = table.titles[first:] if told else table.titles
    names = locus_names(reading, titles, len(columns), packing.columns, table.title_line)
    roles = files.columns or find_roles(table, first, packing)
    step = 2 if packing is Packing.TWO_ROWS else 1
    details = {role: table.columns[roles.index(role)][::step] for role in roles}
    _add_individuals(reading, table.lines[::step], details)
    if step == 2 and Role.POPULATION in roles:
        _check_rows_agree(reading, table.columns[roles.index(Role.POPULATION)])
    if roles == (Role.INDIVIDUAL,) and not files.columns:
        _check_names_differ(reading)
    reading.understood["format"] = f"STRUCTURE or a table, with {packing}"
    reading.understood["columns"] = ", ".join([*roles, "alleles"])
    if Role.POPULATION not in roles and files.populations is None:
        reading.understood["populations"] = "none in the file; --populations gives a map"
    sexes = details[Role.SEX] if Role.SEX in files.columns else None
    males = np.array([sex.lower() in ("m", "male") for sex in sexes]) if sexes else None
    return finish_table(reading, files, GenotypeCells(names, columns, table.lines, packing), males)


def _with_last_title(table: Table) -> Table:
    """Restore the empty title of the last allele, where only each first allele has one."""
    titles = table.titles
    alternate = "" in titles[known_titles(titles) :] and titles[-2:-1] == [""]
    return replace(table, titles=[*titles, ""]) if alternate else table


def _check_rows_agree(reading: GenotypesBuilder, labels: tuple[str, ...]) -> None:
    pairs = enumerate(zip(labels[::2], labels[1::2], strict=True))
    if odd := [index for index, (first, second) in pairs if second not in ("", first)]:
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"the two rows of {counted(len(odd), 'individual')} name different populations, and "
            "the first is followed. If that column holds something else, give --columns.",
            reading.lines[odd[0]],
        )


def _check_names_differ(reading: GenotypesBuilder) -> None:
    if 1 < len(set(reading.names)) <= len(reading.names) / 2:
        reading.warn(
            Code.GUESSED_LAYOUT,
            "the first column is read as the individual, though its names repeat, and all form one "
            "sample. If it is the population, give --columns population.",
            reading.lines[0],
        )


def _add_individuals(
    reading: GenotypesBuilder, lines: list[int], details: dict[Role, tuple[str, ...]]
) -> None:
    labels = details.get(Role.POPULATION, ("1",) * len(lines))
    numbers = tuple(str(number) for number in range(1, len(lines) + 1))
    names = details.get(Role.INDIVIDUAL, details.get(Role.POPULATION, numbers))
    for line, name, label in zip(lines, names, labels, strict=True):
        if is_gap(label) and label != "0":
            raise reading.error(f"'{name}' has no population. Name one.", line)
        reading.add(line, name, f"pop{label}" if label.isdecimal() else label)
