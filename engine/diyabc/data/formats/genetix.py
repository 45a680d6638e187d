"""Reads GENETIX files (Belkhir et al. 2004)."""

import re
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.population_names import population_names
from diyabc.errors import counted, listing
from diyabc.findings import Code
from diyabc.storage.files import read_text

#: A number, which a remark may follow.
_COUNT = re.compile(r"([0-9]{1,7})(?:\s+[^\d\s].*)?")
_ALLELES = re.compile(r"[0-9]{1,3}(\s+[0-9]{1,3})*")
_Lines = list[tuple[int, str]]


def is_genetix(start: str) -> bool:
    """Say whether a text starts with the numbers of loci and of populations, and a locus."""
    lines = [line for _, line in _lines(start)[:4]]
    counts = len(lines) == 4 and all(map(_COUNT.fullmatch, lines[:2]))
    return counts and len(lines[2].split()) < 4 and _declared_alleles(lines[3]) is not None


def _lines(text: str) -> _Lines:
    return [(n, line) for n, line in enumerate(map(str.strip, text.split("\n")), 1) if line]


def _declared_alleles(line: str) -> set[int] | None:
    count, *alleles = map(int, line.split()) if _ALLELES.fullmatch(line) else [-1]
    return set(alleles) if count == len(alleles) else None


def read_genetix(path: Path) -> Genotypes:
    reading = GenotypesBuilder(path, understood={"format": "GENETIX", "missing code": "000"})
    lines = _lines(read_text(path))
    counts = [int(match[1]) for _, line in lines[:2] if (match := _COUNT.fullmatch(line))]
    if len(counts) < 2 or not counts[0]:
        raise reading.error("a GENETIX file starts with the numbers of loci and of populations.", 1)
    count, end = counts[0], 2 + 2 * counts[0]
    names, declared = [line for _, line in lines[2:end:2]], list[set[int]]()
    for number, line in lines[3:end:2]:
        if (own := _declared_alleles(line)) is None:
            raise reading.error(
                f"expected the number of alleles of locus {len(declared) + 1} of {count}, and then "
                "so many alleles.",
                number,
            )
        declared.append(own)
    if len(set(names)) < len(names):  # PGDSpider numbers the SNPs of each contig from 1
        names = [f"{name}_{n}" for n, name in enumerate(names, 1)]
    rows = _read_populations(reading, lines[end:], count)
    reading.require_room(count)
    if (found := len(set(reading.populations))) != counts[1]:
        reading.warn(
            Code.COUNT_MISMATCH,
            f"this line says {counts[1]} populations, and there are {found}.",
            lines[1][0],
        )
    columns = zip(names, zip(*rows, strict=True), strict=True)
    loci, alleles = zip(*(_read_locus(reading, *each) for each in columns), strict=True)
    if strays := [
        f"{allele} at {name}"
        for name, genes, own in zip(names, alleles, declared, strict=True)
        for allele in sorted(set(genes.ravel().tolist()) - own - {MISSING})
    ]:
        reading.warn(
            Code.COUNT_MISMATCH,
            f"some alleles are not among those that the file lists: {listing(strays)}.",
        )
    return reading.finish(loci, np.stack(alleles, axis=1))


def _read_populations(reading: GenotypesBuilder, lines: _Lines, loci: int) -> list[list[str]]:
    """Add the individuals, and return their genotypes. Each population has a name and a size."""
    heads: list[tuple[int, str, int]] = []
    members: list[list[tuple[int, str, list[str]]]] = []
    index = 0
    while index < len(lines):
        number, line = lines[index]
        following = lines[index + 1] if index + 1 < len(lines) else (0, "")
        full = not heads or len(members[-1]) >= heads[-1][2]
        size, individual = _COUNT.fullmatch(following[1]), _individual(line, loci)
        # A line such as 'Site 101' could be either, and then the size before it decides.
        if size and (not individual or (full and len(individual[1][0]) == 3)):
            heads.append((following[0], f"pop{line}" if line.isdecimal() else line, int(size[1])))
            members.append([])
            index += 1
        elif individual and heads:
            members[-1].append((number, *individual))
        else:
            raise reading.error(
                f"expected an individual's name and {counted(loci, 'genotype')} of six digits; or "
                "a population's name, with its size on the next line.",
                number,
            )
        index += 1
    names = population_names(reading, [name for _, name, _ in heads])
    for name, (line_of_size, _, said), own in zip(names, heads, members, strict=True):
        if said != len(own):
            message = f"this line says {said} individuals, and {name} has {len(own)}."
            reading.warn(Code.COUNT_MISMATCH, message, line_of_size)
        for number, label, _ in own:
            reading.add(number, label, name)
    return [genotypes for own in members for *_, genotypes in own]


def _individual(line: str, loci: int) -> tuple[str, list[str]] | None:
    """Return the name and the genotypes on a line, if it is an individual's."""
    words = line.split()
    if len(words) == loci and len(words[0]) == 16:  # a name that fills its ten places
        words[:1] = words[0][:10], words[0][10:]
    name, genotypes = " ".join(words[:-loci]), words[-loci:]
    digits = "".join(genotypes)
    if not (name and digits.isascii() and digits.isdigit() and set(map(len, genotypes)) <= {3, 6}):
        return None
    # Six digits at the end of a longer name are a genotype too many.
    return None if re.search(r"\s[0-9]{6}$", name) else (name, genotypes)


def _read_locus(reading: GenotypesBuilder, name: str, cells: tuple[str, ...]) -> tuple[Locus, Ints]:
    meaning = {cell: (int(cell[:3]), int(cell[3:] or MISSING)) for cell in set(cells)}
    alleles = np.array([meaning[cell] for cell in cells], np.int16)
    widths = {len(cell) for cell in meaning if int(cell)}
    if len(widths) > 1:
        short = next(n for n, cell in enumerate(cells) if len(cell) == 3 and int(cell))
        message = f"'{cells[short]}' at locus {name} is not two alleles of three digits."
        raise reading.error(message, reading.lines[short])
    if widths != {3}:
        return Locus(name), alleles
    reading.warn(
        Code.GUESSED_INHERITANCE,
        f"{name} has one allele for each individual, so it is read as haploid.",
    )
    return Locus(name, Inheritance.HAPLOID), alleles
