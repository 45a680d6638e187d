"""Reads Genepop files (Raymond and Rousset 1995), with DIYABC's tags and sequences."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.genepop_alleles import read_locus
from diyabc.data.genotypes import BY_TAG, Genotypes, Locus
from diyabc.data.parsing.alleles import are_bases, without_code
from diyabc.data.parsing.assemble import GenotypesBuilder, distinct_names
from diyabc.data.parsing.cell_genotypes import GenotypeCells, Packing, finish_table
from diyabc.data.parsing.cells import Row
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import counted
from diyabc.findings import Code

POP = re.compile(r"pop[\s,;]*|pop([^,]*)", re.IGNORECASE)
_INDIVIDUAL = re.compile(r"[^,]*,\s*([0-9]{2,6}(\s.*)?|<\[.*)")
_TAG = re.compile(r"<\s*([A-Za-z])\s*>$")

_Line = tuple[int, str]


@dataclass
class _Individual:
    line: int
    name: str
    genotypes: list[str]


@dataclass
class _Population:
    line: int
    label: str
    individuals: list[_Individual] = field(default_factory=list)


def read_genepop(files: DataFiles, text: str) -> Genotypes:
    """Read a file with alleles of two or three digits. Zeros mean a missing genotype."""
    title, *rest = text.split("\n")
    lines = [(number, line.strip()) for number, line in enumerate(rest, 2) if line.strip()]
    return _read(GenotypesBuilder(files.file, title.strip()), files, lines, padded=False)


def read_spreadsheet_genepop(files: DataFiles, rows: list[Row]) -> Genotypes:
    """Read a Genepop file that was saved from a spreadsheet.

    A spreadsheet puts each genotype in a cell, and drops its leading zeros.
    """
    title = " ".join(rows[0].cells).strip() if rows[0].line == 1 else ""
    lines, in_body = [], False
    for line, cells in rows[rows[0].line == 1 :]:
        first, rest = cells[0].rstrip(", "), [cell for cell in cells[1:] if cell != ","]
        if not rest and POP.fullmatch(first):
            in_body = in_body or len(first) == 3
            lines.append((line, first))
        elif in_body:
            lines.append((line, f"{first}, {' '.join(c.removesuffix('.0') or '0' for c in rest)}"))
        else:
            lines.append((line, ",".join(cells)))
    return _read(GenotypesBuilder(files.file, title), files, lines, padded=True)


def _read(
    reading: GenotypesBuilder, files: DataFiles, lines: list[_Line], padded: bool
) -> Genotypes:
    reading.understood |= {"format": "Genepop", "missing code": files.missing or "0"}
    first_pop = _find_first_pop(reading, lines)
    named = _read_loci(reading, lines[:first_pop])
    populations = _read_populations(reading, lines[first_pop:], len(named))
    for name, population in zip(_name_populations(populations), populations, strict=True):
        for one in population.individuals:
            reading.add(one.line, one.name, name)
    reading.require_room(len(named))
    columns = list(zip(*(one.genotypes for p in populations for one in p.individuals), strict=True))
    if not any(tagged for _, tagged in named) and are_bases(columns[-20:], files.missing):
        names = [locus.name for locus, _ in named]
        cells = GenotypeCells(names, columns, reading.lines, Packing.ONE_CELL)
        return finish_table(reading, files, cells)
    if files.missing:
        widths = (3 if any(len(code) > 4 for code in set(column)) else 2 for column in columns)
        columns = [
            tuple(without_code(column, files.missing, width))
            for column, width in zip(columns, widths, strict=True)
        ]
    digits = _digits_before_saving(reading, columns) if padded else None
    loci: list[Locus] = []
    alleles: list[Ints] = []
    for (locus, tagged), codes in zip(named, columns, strict=True):
        found, genes = read_locus(reading, locus, tagged, codes, digits)
        loci.append(found)
        alleles.append(genes)
    return reading.finish(loci, np.stack(alleles, axis=1))


def _digits_before_saving(reading: GenotypesBuilder, columns: list[tuple[str, ...]]) -> int:
    codes = {code for column in columns for code in column if code.strip("0")}
    if any(len(code) > 4 for code in codes):
        return 3
    if len(codes) > 1 and all(re.fullmatch("[1-4]00[1-4]", code) for code in codes):  # SNPs
        return 3
    if codes and all(len(code) == 4 and code[1] == "0" for code in codes):
        raise reading.error(
            f"a spreadsheet has dropped leading zeros, and '{min(codes)}' could be alleles of two "
            "digits or of three. Save the cells as text."
        )
    return 2


def _find_first_pop(reading: GenotypesBuilder, lines: list[_Line]) -> int:
    for index, (number, text) in enumerate(lines):
        if match := POP.fullmatch(text):
            # 'Pop1' is a locus, unless an individual comes next.
            following = lines[index + 1][1] if index + 1 < len(lines) else ""
            if match[1] is None or _INDIVIDUAL.fullmatch(following):
                if index == 0:
                    raise reading.error(
                        "no locus is named before 'Pop'. A Genepop file starts with a title "
                        "line, then the names of the loci.",
                        number,
                    )
                return index
    raise reading.error(
        "no line says 'Pop', so this is not a Genepop file. One holds a title line, the names "
        "of the loci, and a line 'Pop' before each population."
    )


def _read_loci(reading: GenotypesBuilder, lines: list[_Line]) -> list[tuple[Locus, bool]]:
    """Return each locus, and whether it has a tag."""
    loci: dict[str, tuple[Locus, bool]] = {}
    for number, text in lines:
        if _INDIVIDUAL.fullmatch(text) and re.search(r"[0-9]{4}\s+[0-9]{4}", text):
            raise reading.error("an individual comes before any 'Pop' line. Add one.", number)
        # Tabs part names only where commas do not, and a tag may follow one.
        for name in filter(
            None, map(str.strip, re.split("," if "," in text else r"\t(?!\s*<)", text))
        ):
            tag = _TAG.search(name)
            locus = Locus(name[: tag.start()].strip() if tag else name)
            if tag and tag[1].upper() not in BY_TAG:
                raise reading.error(
                    f"locus {locus.name} is tagged <{tag[1]}>. The tags are <A> autosomal, <H> "
                    "haploid, <X>, <Y>, <Z>, <W> and <M> mitochondrial.",
                    number,
                )
            if locus.name in loci:
                raise reading.error(f"two loci are called {locus.name}. Rename one.", number)
            inheritance = BY_TAG[tag[1].upper()] if tag else locus.inheritance
            loci[locus.name] = replace(locus, inheritance=inheritance), bool(tag)
    if not loci:
        raise reading.error("no locus is named before the first 'Pop' line.", lines[0][0])
    return list(loci.values())


def _read_populations(
    reading: GenotypesBuilder, lines: list[_Line], loci: int
) -> list[_Population]:
    populations: list[_Population] = []
    for number, text in lines:
        if match := POP.fullmatch(text):
            label = match[1] or ""
            populations.append(_Population(number, label.strip() if label[:1].isspace() else ""))
            continue
        individuals = populations[-1].individuals
        name, comma, genotypes = text.partition(",")
        if "," in genotypes:
            raise reading.error(
                "there is more than one comma. Put one after the individual's name, and "
                "separate its genotypes with spaces.",
                number,
            )
        if comma:
            individuals.append(_Individual(number, name.strip(), genotypes.split()))
        elif individuals and len(individuals[-1].genotypes) < loci:
            individuals[-1].genotypes += text.split()
        else:
            raise reading.error(
                f"expected 'Pop', or a name, a comma and genotypes, but found '{text[:30]}'. "
                "Is the comma after the name missing?",
                number,
            )
    for population in populations:
        if not population.individuals:
            message = "no individual follows this 'Pop', so it makes no sample."
            reading.warn(Code.EMPTY_POPULATION, message, population.line)
        for one in population.individuals:
            if len(one.genotypes) != loci:
                raise reading.error(
                    f"'{one.name}' has {counted(len(one.genotypes), 'genotype')}, but the file "
                    f"names {counted(loci, 'locus', 'loci')}. Give one for each locus, with "
                    "zeros where it is missing; the first line is a title, and names no locus.",
                    one.line,
                )
    return [population for population in populations if population.individuals]


def _name_populations(populations: list[_Population]) -> list[str]:
    """Name each population by its label, or else by what its individuals' names share.

    Genepop itself has no names for populations.
    """
    names = []
    for number, population in enumerate(populations, 1):
        identifiers = [one.name for one in population.individuals]
        stem = os.path.commonprefix(identifiers)  # noqa: RUF071 (names, not paths)
        if len(set(identifiers)) > 1:
            stems = Counter(re.split(r"[0-9]", name)[0].rstrip(" _-.") for name in identifiers)
            usual, count = stems.most_common(1)[0]
            common = usual if 2 * count > len(identifiers) else ""
            stem = stem.rstrip("0123456789").rstrip(" _-.") or common
        names.append(population.label or (stem if re.search(r"[^\W\d]", stem) else f"pop{number}"))
    return distinct_names(names)
