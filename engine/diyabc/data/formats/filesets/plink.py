"""Reads PLINK's files: .bed with .bim and .fam, or .ped with .map."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.filesets.chromosome_codes import PLINK_CODES
from diyabc.data.formats.filesets.shared import byte_meanings, finish_fileset, require_parts, unpack
from diyabc.data.formats.filesets.snp_list import (
    is_base,
    read_snp_list,
    unlisted_snps,
)
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.biallelic import MANY_ALLELES, two_alleles
from diyabc.data.parsing.companions import BED_MAGIC, Fileset, find_fileset, opened_binary
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code
from diyabc.storage.files import first_bytes, read_text

#: The second allele of the .bim file is the reference, as PLINK 2 has it.
_BED = byte_meanings([(2, 2), (MISSING, MISSING), (1, 2), (1, 1)], [0, 2, 4, 6])
_SEXES = {"1": True, "M": True, "2": False, "F": False}
_MISSING_CODES = ("0", "N", "-", ".", "?", "-9", "NA")
_NOT_A_BASE = 255
#: Six columns between tabs, the last two a sex and a phenotype. Stacks leaves spaces in the names.
_TABBED = re.compile(r"(?: *\S[^\t]*\t){4}(?:-9|[0-2MF])\t(?:[-.0-9]+|NA)(?:\t|\s*$)")


def read_plink(files: DataFiles) -> Genotypes:
    path = files.file
    if (fileset := find_fileset(path)) is None or fileset.kind == "geno":
        if first_bytes(path, 2) == BED_MAGIC:
            raise UserError(
                "these are PLINK's packed genotypes. A .bed file is read with the .bim and .fam "
                "files of the same name; make them from a .pgen file with plink2 --make-bed.",
                path,
            )
        fileset = Fileset("ped", path, None)
    if fileset.kind == "bed":
        return _read_bed(files, *require_parts(path, fileset))
    return _read_ped(files, fileset.genotypes or require_parts(path, fileset)[0], fileset.snps)


def _pedigree_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number, and its six columns followed by the rest of it."""
    lines = [
        (number, line)
        for number, line in enumerate(read_text(path).split("\n"), 1)
        if line.lstrip()[:1] not in ("", "#")
    ]
    separator = "\t" if all(_TABBED.match(line) for _, line in lines) else None
    for number, line in lines:
        yield number, [field.strip() for field in line.split(separator, 6)]


def _read_bed(files: DataFiles, bed: Path, bim: Path, fam: Path) -> Genotypes:
    reading = GenotypesBuilder(fam, understood={"format": "PLINK (bed, bim and fam)"})
    rows = list(_pedigree_rows(fam))
    for number, fields in rows:
        if len(fields) < 6:
            raise reading.error(
                "expected a family, an individual, its father, mother, sex and phenotype.", number
            )
    sexes = _add_individuals(reading, files, rows)
    reading = replace(reading, path=bed, lines=[0] * len(rows))
    listed = read_snp_list(bim)
    reading.require_room(len(listed))
    with opened_binary(bed) as file:
        magic = file.read(3)
        if magic not in (BED_MAGIC + b"\0", BED_MAGIC + b"\1"):
            raise reading.error(
                "this does not start as PLINK's .bed files do. Write it again with --make-bed."
            )
        by_snp = magic[2] == 1
        lines, count = (len(listed), len(rows)) if by_snp else (len(rows), len(listed))
        size = lines * -(-count // 4)
        content = file.read(size + 1)
    if len(content) != size:
        raise reading.error(
            f"the file is too {'short' if len(content) < size else 'long'} for the "
            f"{counted(len(rows), 'individual')} of {fam.name} and the "
            f"{counted(len(listed), 'SNP')} of {bim.name}. Is it damaged, or was one edited?"
        )
    packed = np.frombuffer(content, np.uint8).reshape(lines, -1)
    # Up to three lost lines leave the size the same, but their genotypes are still there.
    if count % 4 and len(np.unique(packed[:, -1] >> 2 * (count % 4))) > 1:
        raise reading.error(
            f"the file holds more genotypes than {(fam if by_snp else bim).name} has lines. Were "
            "some deleted? Remove individuals and SNPs with PLINK itself."
        )
    alleles = unpack(packed, count, _BED, by_snp)
    return finish_fileset(reading, files, listed, alleles, sexes, PLINK_CODES)


def _read_ped(files: DataFiles, ped: Path, snps: Path | None) -> Genotypes:
    reading = GenotypesBuilder(ped)
    reading.understood["format"] = f"PLINK (ped {'and' if snps else 'without a'} map)"
    listed = read_snp_list(snps) if snps else None
    missing = (files.missing,) if files.missing else _MISSING_CODES
    reading.understood["missing code"] = missing[0]
    count, rows, genes = len(listed or ()), [], []
    for number, fields in _pedigree_rows(ped):
        own = _symbols(fields[6], missing, count) if len(fields) > 6 else b""
        count = count or len(own) // 2
        if not own or len(own) != 2 * count:
            wanted = f"the {counted(count, 'SNP')} of {snps.name}" if snps else "each SNP"
            raise reading.error(
                f"expected six columns, and then two alleles for {wanted}, but found "
                f"{counted(len(own), 'allele')}.",
                number,
            )
        rows.append((number, fields[:6]))
        genes.append(own)
    sexes = _add_individuals(reading, files, rows)
    reading.require_room(count)
    symbols = np.frombuffer(b"".join(genes), np.uint8).reshape(len(rows), -1, 2)
    del genes
    alleles, biallelic = two_alleles(symbols)
    if not files.missing:
        _require_zero_missing(reading, alleles)
    if listed is None:
        listed = unlisted_snps(len(biallelic))
        reading.warn(
            Code.GUESSED_INHERITANCE,
            "no .map file lies beside this one, so every SNP is read as autosomal, at an unknown "
            "place.",
        )
    indel = (symbols.max(axis=0) == _NOT_A_BASE).any(axis=1)
    faults = {"that are not SNPs": indel | listed.faults.get("that are not SNPs", False)}
    faults[MANY_ALLELES] = ~biallelic
    return finish_fileset(reading, files, listed, alleles, sexes, PLINK_CODES, faults)


def _symbols(text: str, missing: tuple[str, ...], loci: int) -> bytes:
    """Return a byte for each allele on a line."""

    def code(allele: str) -> int:
        if allele in missing:
            return MISSING
        return ord(allele.upper()) if allele.isascii() and is_base(allele) else _NOT_A_BASE

    text = text.rstrip()
    if not (text.isascii() and text[1::2].isspace() and len(text[::2].split()) == 1):
        words = text.split()
        if len(words) != loci or set(map(len, words)) != {2} or not text.isascii():
            return bytes(map({word: code(word) for word in set(words)}.__getitem__, words))
        text = " ".join("".join(words))  # compound genotypes, as in AG
    return text[::2].encode().translate(bytes(code(chr(byte)) for byte in range(256)))


def _require_zero_missing(reading: GenotypesBuilder, alleles: Ints) -> None:
    half = sum(int(((own[:, 0] == MISSING) & (own[:, 1] != MISSING)).sum()) for own in alleles)
    if half > max(5, alleles.size / 2 / 20):
        raise reading.error(
            f"{half:,} genotypes have 0, which means missing, beside another allele. If 0 is an "
            "allele, say what is missing, as in --missing 9."
        )


def _add_individuals(
    reading: GenotypesBuilder, files: DataFiles, rows: list[tuple[int, list[str]]]
) -> list[bool | None]:
    """Add the individuals of a pedigree, each family as a population, and return their sexes."""
    families, ids = ([fields[column] for _, fields in rows] for column in (0, 1))
    # A family for each individual is what PLINK writes when it knows of none.
    alone = list(Counter(families).values()).count(1)
    grouped = alone <= len(rows) / 2 and set(families) != {"0"}
    # An individual's name need only be distinct within its family.
    prefixed = len(set(ids)) < len(set(zip(families, ids, strict=True)))
    for (number, _), family, name in zip(rows, families, ids, strict=True):
        population = f"pop{family}" if family.isdecimal() else family
        reading.add(
            number, f"{family}_{name}" if prefixed else name, population if grouped else "pop"
        )
    if files.populations is None:
        reading.understood["populations"] = "the family IDs" if grouped else "none in the file"
        if rows and not grouped:
            reading.warn(
                Code.GUESSED_LAYOUT,
                "the family IDs do not group the individuals, so all are read as one population. "
                "Give --populations FILE to part them.",
            )
    known = set(zip(families, ids, strict=True))
    if children := [
        name
        for name, (_, (family, _, father, mother, *_)) in zip(reading.names, rows, strict=True)
        if any(parent != "0" and (family, parent) in known for parent in (father, mother))
    ]:
        reading.warn(
            Code.RELATIVES,
            f"{counted(len(children), 'individual has', 'individuals have')} a parent in the "
            f"file: {listing(children, 3)}. Samples are simulated as unrelated, so keep only the "
            "founders.",
        )
    return [_SEXES.get(fields[4].upper()) for _, fields in rows]
