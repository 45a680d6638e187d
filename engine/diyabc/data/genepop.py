"""Reads Genepop files (Raymond and Rousset 1995), with the tags that DIYABC adds to them."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Locus, Sample
from diyabc.errors import Problem, UserError, counted
from diyabc.files import read_text

INHERITANCE_TAGS = {
    "A": Inheritance.AUTOSOMAL,
    "H": Inheritance.HAPLOID,
    "M": Inheritance.MITOCHONDRIAL,
}

_POP = re.compile(r"pop[\s,]*|pop([^,]*)", re.IGNORECASE)
_INDIVIDUAL = re.compile(r".*,\s*[0-9]{2,6}(\s.*)?")
_TAG = re.compile(r"(.*?)\s*<\s*([A-Za-z])\s*>")
_SEX_RATIO = re.compile(r"<\s*NM\s*=(.*?)NF\s*>", re.IGNORECASE)
# Some R packages write a missing allele as NA, padded with zeros like a number.
_NO_GENOTYPE = re.compile(r"(0|NA)+")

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


def read_genepop(path: Path) -> Genotypes:
    """Read a file with alleles of two or three digits. Zeros mean a missing genotype."""
    title, *rest = read_text(path).split("\n")
    lines = [(number, text.strip()) for number, text in enumerate(rest, 2) if text.strip()]
    first_pop = _find_first_pop(lines, path)
    loci = _read_loci(lines[:first_pop], path)
    populations = _read_populations(lines[first_pop:], len(loci), path)
    everyone = [one for population in populations for one in population.individuals]
    alleles = np.stack(
        [_read_alleles(everyone, index, locus, path) for index, locus in enumerate(loci)], axis=1
    )
    warnings = _drop_half_missing(alleles, loci, everyone, path)
    ends = np.cumsum([len(population.individuals) for population in populations])
    samples = tuple(
        Sample(name, tuple(one.name for one in population.individuals), part)
        for name, population, part in zip(
            _name_populations(populations), populations, np.split(alleles, ends[:-1]), strict=True
        )
    )
    return Genotypes(title.strip(), loci, samples, _male_share(title, path), warnings)


def _find_first_pop(lines: list[_Line], path: Path) -> int:
    for index, (number, text) in enumerate(lines):
        if match := _POP.fullmatch(text):
            # 'Pop1' is a locus, unless an individual comes next.
            following = lines[index + 1][1] if index + 1 < len(lines) else ""
            if match[1] is None or _INDIVIDUAL.fullmatch(following):
                if index == 0:
                    raise UserError(
                        "no locus is named before 'Pop'. A Genepop file starts with a title "
                        "line, then the names of the loci.",
                        path,
                        number,
                    )
                return index
    raise UserError(
        "no line says 'Pop', so this is not a Genepop file. One holds a title line, the names "
        "of the loci, and a line 'Pop' before each population.",
        path,
    )


def _read_loci(lines: list[_Line], path: Path) -> tuple[Locus, ...]:
    loci: dict[str, Locus] = {}
    for number, text in lines:
        if _INDIVIDUAL.fullmatch(text) and re.search(r"[0-9]{4}\s+[0-9]{4}", text):
            raise UserError("an individual comes before any 'Pop' line. Add one.", path, number)
        for name in filter(None, map(str.strip, text.split(","))):
            name, tag = match.groups() if (match := _TAG.fullmatch(name)) else (name, "A")
            if tag.upper() not in INHERITANCE_TAGS:
                raise UserError(
                    f"locus {name} is tagged <{tag}>, which is not supported. Loci can be "
                    "autosomal <A>, haploid <H> or mitochondrial <M>.",
                    path,
                    number,
                )
            if name in loci:
                raise UserError(f"two loci are called {name}. Rename one.", path, number)
            loci[name] = Locus(name, INHERITANCE_TAGS[tag.upper()])
    if not loci:
        raise UserError("no locus is named before the first 'Pop' line.", path, lines[0][0])
    return tuple(loci.values())


def _read_populations(lines: list[_Line], loci: int, path: Path) -> list[_Population]:
    populations: list[_Population] = []
    for number, text in lines:
        if match := _POP.fullmatch(text):
            label = match[1] or ""
            populations.append(_Population(number, label.strip() if label[:1].isspace() else ""))
            continue
        individuals = populations[-1].individuals
        name, comma, genotypes = text.partition(",")
        if comma:
            individuals.append(_Individual(number, name.strip(), genotypes.split()))
        elif individuals and len(individuals[-1].genotypes) < loci:
            individuals[-1].genotypes += text.split()
        else:
            raise UserError(
                f"expected 'Pop', or a name, a comma and genotypes, but found '{text[:30]}'. "
                "Is the comma after the name missing?",
                path,
                number,
            )
    for population in populations:
        if not population.individuals:
            raise UserError("no individual follows this 'Pop'. Remove it.", path, population.line)
        for one in population.individuals:
            if any("," in genotype for genotype in one.genotypes):
                raise UserError(
                    "there is more than one comma. Put one after the individual's name, and "
                    "separate its genotypes with spaces.",
                    path,
                    one.line,
                )
            if len(one.genotypes) != loci:
                raise UserError(
                    f"'{one.name}' has {counted(len(one.genotypes), 'genotype')}, but the file "
                    f"names {counted(loci, 'locus', 'loci')}. Give one for each locus, with "
                    "zeros where it is missing.",
                    path,
                    one.line,
                )
    return populations


def _read_alleles(everyone: list[_Individual], index: int, locus: Locus, path: Path) -> Ints:
    """Everyone's two alleles at one locus. The locus's commonest code length is the right one."""
    codes = [one.genotypes[index] for one in everyone]
    tally = Counter(codes)
    lengths: Counter[int] = Counter()
    for code, count in tally.items():
        if not _NO_GENOTYPE.fullmatch(code):
            lengths[len(code)] += count
    ploidy = locus.inheritance.ploidy
    digits = 2 if lengths[2 * ploidy] > lengths[3 * ploidy] else 3
    meaning = {}
    for code in tally:
        if _NO_GENOTYPE.fullmatch(code):
            meaning[code] = (MISSING, MISSING)
        elif code.isascii() and code.isdigit() and len(code) == digits * ploidy:
            meaning[code] = (int(code[:digits]), int(code[digits:] or MISSING))
        else:
            one = everyone[codes.index(code)]
            raise UserError(
                f"'{one.name}' has '{code[:12]}' at locus {locus.name}: "
                + _why_not_a_genotype(code, digits, ploidy),
                path,
                one.line,
            )
    return np.array([meaning[code] for code in codes], dtype=np.int16)


def _why_not_a_genotype(code: str, digits: int, ploidy: int) -> str:
    if code.startswith("<["):
        return "DNA sequences are not supported; only microsatellites are."
    if not (code.isascii() and code.isdigit()):
        return "a genotype holds digits only. Write zeros where it is missing."
    alleles = "two alleles" if ploidy == 2 else "one allele"
    advice = f"genotypes of this locus are {alleles} of {digits} digits."
    if ploidy == 2 and len(code) <= 3:
        return f"{advice} If the locus is haploid, put <H> or <M> after its name."
    if len(code) < digits * ploidy:
        return f"{advice} Were leading zeros lost?"
    return f"{advice} Correct it."


def _drop_half_missing(
    alleles: Ints, loci: tuple[Locus, ...], everyone: list[_Individual], path: Path
) -> tuple[Problem, ...]:
    """One allele of two may be a homozygote or a failure, so it cannot count as either."""
    diploid = np.array([locus.inheritance.ploidy == 2 for locus in loci])
    half = ((alleles == MISSING).sum(axis=2) == 1) & diploid
    if not half.any():
        return ()
    alleles[half] = MISSING
    individual, locus = np.argwhere(half)[0]
    message = (
        f"{counted(int(half.sum()), 'genotype')} with one allele of two missing (the first is "
        f"here, at {loci[locus].name}): each counts as wholly missing."
    )
    return (Problem(message, str(path), everyone[individual].line, "warning"),)


def _name_populations(populations: list[_Population]) -> list[str]:
    """Genepop has no names for populations, so take what the individuals' names share."""
    names = []
    for number, population in enumerate(populations, 1):
        identifiers = [one.name for one in population.individuals]
        stem = os.path.commonprefix(identifiers)  # noqa: RUF071 (names, not paths)
        if len(set(identifiers)) > 1:
            stems = Counter(re.split(r"[ _.-]*[0-9]", name)[0] for name in identifiers)
            usual, count = stems.most_common(1)[0]
            stem = stem.rstrip("0123456789").rstrip(" _-.") or usual * (
                2 * count > len(identifiers)
            )
        names.append(population.label or (stem if re.search(r"[^\W\d]", stem) else f"pop{number}"))
    names = [
        " ".join(re.sub(r"[#\x00-\x1f\x7f-\x9f]", " ", name).split()) or "pop" for name in names
    ]
    while len(set(names)) < len(names):
        names = [
            f"{name}_{i}" if names.count(name) > 1 else name for i, name in enumerate(names, 1)
        ]
    return names


def _male_share(title: str, path: Path) -> float:
    match = _SEX_RATIO.search(title)
    if not match:
        return 0.5
    try:
        males_per_female = float(match[1])
    except ValueError:
        males_per_female = 0.0
    if not 1e-6 <= males_per_female <= 1e6:
        raise UserError(
            f"the sex ratio {match[0]} needs a number above 0, as in <NM=1.5NF>.", path, 1
        )
    return males_per_female / (1 + males_per_female)
