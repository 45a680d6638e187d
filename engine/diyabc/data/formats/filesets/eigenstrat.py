"""Reads EIGENSTRAT's files: .geno, as text or packed, with .snp and .ind."""

import re
from pathlib import Path

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.filesets.chromosome_codes import EIGENSTRAT_CODES
from diyabc.data.formats.filesets.shared import byte_meanings, finish_fileset, require_parts, unpack
from diyabc.data.formats.filesets.snp_list import fields_by_line, read_snp_list
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.companions import find_fileset, opened_binary
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code
from diyabc.storage.files import first_bytes, read_text

#: A genotype counts the reference allele.
_GENOTYPES = [(2, 2), (1, 2), (1, 1), (MISSING, MISSING)]
_PACKED = byte_meanings(_GENOTYPES, [6, 4, 2, 0])
_DIGITS = np.zeros((256, 1, 2), np.int8)
_DIGITS[list(b"0129"), 0] = _GENOTYPES
_HEADER = re.compile(rb"(T?)GENO\s+(\d{1,12})\s+(\d{1,12})")
#: The header, and each row of packed genotypes, takes at least so many bytes.
_SHORTEST = 48


def read_eigenstrat(files: DataFiles) -> Genotypes:
    if (fileset := find_fileset(files.file)) is None or fileset.kind != "geno":
        raise UserError(
            "EIGENSTRAT data are three files of one name: .geno, with a line of 0, 1, 2 and 9 for "
            "each SNP, .snp and .ind.",
            files.file,
        )
    geno, snp, ind = require_parts(files.file, fileset)
    reading, everyone = GenotypesBuilder(geno), _individuals(ind)
    used = [index for index, (*_, label) in enumerate(everyone) if label != "Ignore"]
    for name, _, label in (everyone[index] for index in used):
        reading.add(0, name, f"pop{label}" if label.isdecimal() else label)
    if ignored := [name for name, _, label in everyone if label == "Ignore"]:
        some = counted(len(ignored), "individual is", "individuals are")
        reading.warn(
            Code.INDIVIDUALS_LEFT_OUT,
            f"{some} marked Ignore in {ind.name}, and so left out: {listing(ignored)}.",
        )
    listed = read_snp_list(snp, name_first=True)
    reading.require_room(len(listed))
    header = _HEADER.match(first_bytes(geno, _SHORTEST))
    reading.understood["format"] = f"EIGENSTRAT ({'packed' if header else 'text'})"
    if header:
        alleles = _read_packed(reading, header, len(everyone), len(listed))
    else:
        alleles = _read_digits(reading, len(everyone), len(listed))
    sexes = [{"M": True, "F": False}.get(everyone[index][1].upper()) for index in used]
    alleles = alleles[used] if ignored else alleles
    return finish_fileset(reading, files, listed, alleles, sexes, EIGENSTRAT_CODES)


def _individuals(path: Path) -> list[list[str]]:
    rows = list(fields_by_line(path))
    for number, fields in rows:
        if len(fields) != 3:
            raise UserError(
                "expected an individual, its sex (M, F or U) and its population.", path, number
            )
    return [fields for _, fields in rows]


def _read_packed(
    reading: GenotypesBuilder, header: re.Match[bytes], individuals: int, snps: int
) -> Ints:
    if (int(header[2]), int(header[3])) != (individuals, snps):
        raise reading.error(
            f"the file declares {int(header[2]):,} individuals and {int(header[3]):,} SNPs, but "
            f"the .ind and .snp files list {individuals:,} and {snps:,}. Was one of them edited?"
        )
    by_snp = not header[1]
    rows, count = (snps, individuals) if by_snp else (individuals, snps)
    width = max(_SHORTEST, -(-count // 4))
    with opened_binary(reading.path) as file:
        file.read(width if by_snp else _SHORTEST)
        content = file.read(rows * width + 1)
    if len(content) != rows * width:
        raise reading.error("the file has not the size that it declares. Is it cut short?")
    return unpack(np.frombuffer(content, np.uint8).reshape(rows, width), count, _PACKED, by_snp)


def _read_digits(reading: GenotypesBuilder, individuals: int, snps: int) -> Ints:
    lines = read_text(reading.path).encode().translate(None, b" \t").split(b"\n")
    for number, line in enumerate(lines, 1):
        if line and (len(line) != individuals or line.translate(None, b"0129")):
            raise reading.error(
                f"expected 0, 1, 2 or 9 for each of the {counted(individuals, 'individual')} of "
                f"the .ind file, but found {counted(len(line), 'character')}: "
                f"'{line[:20].decode(errors='replace')}'.",
                number,
            )
    digits = np.frombuffer(b"".join(lines), np.uint8).reshape(-1, individuals)
    if len(digits) != snps:
        raise reading.error(
            f"the file has {counted(len(digits), 'line')}, but the .snp file lists "
            f"{counted(snps, 'SNP')}. Is one of them cut short?"
        )
    return unpack(digits, individuals, _DIGITS, by_snp=True)
