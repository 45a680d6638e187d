"""Reads and writes DIYABC's SNP files, in which a genotype counts the reference allele."""

import re
from pathlib import Path

import numpy as np

from diyabc.data.formats.genepop_writer import plain, title_line
from diyabc.data.genotypes import BY_TAG, MISSING, Genotypes, Inheritance, Locus, Marker
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.errors import counted
from diyabc.findings import Code

HEADER = re.compile(r"^\s*IND[\s,;]+SEX[\s,;]+POP", re.IGNORECASE | re.MULTILINE)
_SEPARATORS = str.maketrans(",;", "  ")
_NO_GENOTYPE = 9
#: The two alleles, by ploidy and count of the reference allele; -1 where that count cannot be.
_ALLELES = np.full((3, 10, 2), -1, np.int16)
_ALLELES[:, _NO_GENOTYPE] = _ALLELES[0, 0] = MISSING
_ALLELES[1, :2], _ALLELES[2, :3] = [(2, MISSING), (1, MISSING)], [(2, 2), (1, 2), (1, 1)]


def read_snp(path: Path, text: str) -> Genotypes:
    lines = [
        (number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")
    ]
    start = next((index for index, (_, line) in enumerate(lines[:10]) if HEADER.match(line)), None)
    reading = GenotypesBuilder(path, " ".join(line.strip() for _, line in lines[: start or 0]))
    if start is None:
        raise reading.error("no line starts with IND SEX POP, so this is not a DIYABC SNP file.")
    number, titles = lines[start]
    _, *others = titles.translate(_SEPARATORS).split()
    names, tags = [f"snp{n}" for n in range(1, len(others) - 1)], [t.upper() for t in others[2:]]
    reading.understood |= {"format": "DIYABC's SNP file", "missing code": "9"}
    if tags and min(map(len, tags)) > 1:
        names, tags = others[2:], ["A"] * len(tags)
        message = "the loci are headed by names, not by A, H, X, Y or M: all are read as autosomal."
        reading.warn(Code.GUESSED_INHERITANCE, message, number)
    if wrong := [tag for tag in tags if tag not in BY_TAG]:
        raise reading.error(
            f"each locus is headed A, H, X, Y, Z, W or M, not '{wrong[0][:20]}'.", number
        )
    loci = [Locus(n, BY_TAG[tag], Marker.SNP) for n, tag in zip(names, tags, strict=True)]
    sexed, rows, males = any(BY_TAG[tag].is_sex_linked for tag in set(tags)), [], []
    for number, line in lines[start + 1 :]:
        words = line.translate(_SEPARATORS).split()
        digits = "".join(words[3:])
        if len(words) != 3 + len(loci):
            found = counted(max(len(words) - 3, 0), "genotype")
            named = counted(len(loci), "locus", "loci")
            raise reading.error(f"'{words[0]}' has {found}, but the file heads {named}.", number)
        if len(digits) != len(loci) or digits.strip("0129"):
            wrong = [word for word in words[3:] if word not in ("0", "1", "2", "9")]
            raise reading.error(
                f"'{wrong[0][:20]}' is no genotype: 0, 1, 2, or 9 if missing.", number
            )
        if sexed and words[1].upper() not in ("M", "F"):
            raise reading.error(f"with sex-linked loci, '{words[0]}' needs a sex: M or F.", number)
        reading.add(number, words[0], f"pop{words[2]}" if words[2].isdecimal() else words[2])
        rows.append(np.frombuffer(digits.encode(), np.uint8) - ord("0"))
        males.append(words[1].upper() == "M")
    reading.require_room(len(loci))
    counts = np.array(rows)
    kinds = np.array([list(Inheritance).index(each.inheritance) for each in loci])
    ploidy = np.column_stack([kind.ploidy(np.array(males)) for kind in Inheritance]).astype(
        np.uint8
    )
    alleles = _ALLELES[ploidy[:, kinds], counts]
    if alleles.min() < 0:
        row, locus, _ = np.argwhere(alleles < 0)[0]
        raise reading.error(
            f"'{reading.names[row]}' has {counts[row, locus]} at locus {locus + 1}, which is "
            f"{loci[locus].inheritance}: it has "
            f"{counted(ploidy[row, kinds[locus]], 'gene')} there.",
            reading.lines[row],
        )
    return reading.finish(loci, alleles, np.array(males))


def snp_text(data: Genotypes) -> str:
    """Return a data set as the text of a DIYABC SNP file."""
    lines = [
        f"{title_line(data)} <MAF={data.maf or 'hudson'}>",
        " ".join(["IND", "SEX", "POP", *(locus.inheritance.tag for locus in data.loci)]),
    ]
    for sample in data.samples:
        counts = np.where(
            sample.alleles[:, :, 0] == MISSING, _NO_GENOTYPE, (sample.alleles == 1).sum(axis=2)
        )
        for name, male, row in zip(sample.individuals, sample.males, counts.tolist(), strict=True):
            words = [
                "_".join(plain(text).replace(";", " ").split()) or "_"
                for text in (name, sample.name)
            ]
            lines.append(" ".join([words[0], "FM"[int(male)], words[1], *map(str, row)]))
    return "\n".join(lines) + "\n"
