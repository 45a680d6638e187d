"""Reads the biallelic SNPs of a VCF file, plain or gzipped."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain

from diyabc.data.formats.vcf.calls import DEPTH_KEYS, GENOTYPE_KEYS
from diyabc.data.formats.vcf.depths import PoolRecords
from diyabc.data.formats.vcf.header import LONGEST_RECORD, Header, decoded, opened, read_header
from diyabc.data.formats.vcf.records import Record, Records
from diyabc.data.formats.vcf.text import TextCalls
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles

_CHUNK = 1 << 20
#: The last base of a gVCF's block, in INFO.
_END = re.compile(rb"(?:^|;)END=(\d{1,12})(?:;|$)")


def read_vcf(files: DataFiles) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    with opened(reading) as stream:
        lines = enumerate(_lines(reading, stream), 1)
        header = read_header(reading, lines)
        reading.understood["format"] = f"VCF {header.version}".strip()
        records = (PoolRecords if files.pools else Records)(reading, files, header, TextCalls)
        records.read(_records(reading, header, lines, DEPTH_KEYS if files.pools else GENOTYPE_KEYS))
    return records.finish()


def utf8_chunks(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Yield a file's bytes, turned into UTF-8 if they are UTF-16 or UTF-32, without a BOM."""
    start = stream.read(_CHUNK)
    chunks = chain([start], iter(partial(stream.read, _CHUNK), b""))
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        first = start[:4].decode(encoding, "replace")[:1]
        if first == "\ufeff" or "\0" < first < "\x7f":
            texts = codecs.iterdecode(chunks, encoding, "replace")
            return (text.removeprefix("\ufeff").encode() for text in texts)
    return chain([next(chunks).removeprefix(codecs.BOM_UTF8)], chunks)


def _lines(reading: GenotypesBuilder, stream: io.BufferedIOBase) -> Iterator[bytes]:
    rest = b""
    for chunk in utf8_chunks(stream):
        text = rest + chunk
        *lines, rest = text.split(b"\n" if b"\n" in text else b"\r")
        if len(rest) > LONGEST_RECORD:
            raise reading.error("this is not a VCF file: it has a line of over 50 MB.")
        yield from lines
    # Windows editors of old end a file with Ctrl-Z.
    yield rest.rstrip(b"\x1a")


def _records(
    reading: GenotypesBuilder,
    header: Header,
    lines: Iterator[tuple[int, bytes]],
    needed: tuple[bytes, ...],
) -> Iterator[Record[tuple[bytes, ...]]]:
    tabs = len(header.individuals) - 1
    for number, line in lines:
        fields = line.rstrip().split(b"\t", 9)
        if len(fields) < 10 or fields[9].count(b"\t") != tabs or not fields[1].isdigit():
            if _is_no_record(reading, header, number, line):
                continue
            fields = _untidy_fields(reading, tabs + 10, number, line)
        contig, position, name, ref, alt, _, filters, info, keys, calls = fields
        if len(position) > 12:
            raise reading.error(f"the position {decoded(position[:20])} is too large.", number)
        failed = b"" if filters == b"PASS" else _failed(filters)
        start, end = int(position), b"END=" in info and _END.search(info)
        length = max(int(end[1]) - start + 1, 1) if end else len(ref)
        yield number, contig, start, name, ref, alt, failed, _layout(keys, needed), calls, length


def _is_no_record(reading: GenotypesBuilder, header: Header, number: int, line: bytes) -> bool:
    """Say whether a line is blank, or part of the header of a file that was joined on."""
    text = decoded(line)
    if text.startswith("#CHROM"):
        names = read_header(reading, [(number, line)]).individuals
        if names != header.individuals:
            raise reading.error(
                "a second file starts here, with other individuals or in another order. Join "
                "such files with bcftools merge.",
                number,
            )
    return not text or text.startswith("#")


def _untidy_fields(reading: GenotypesBuilder, count: int, number: int, line: bytes) -> list[bytes]:
    fields = line.rstrip().split(b"\t")
    if len(fields) != count:
        cause = "Is the file cut short?" if len(fields) < count else "Is a name missing there?"
        if len(fields) < count <= len(line.split()):
            cause = "Fields must be parted by tabs."
        raise reading.error(
            f"the line #CHROM has {count} fields, but this one has {len(fields)}. {cause}", number
        )
    try:
        # R and spreadsheets write round numbers as 1e+05.
        position = float(decoded(fields[1]))
    except ValueError:
        position = -1.0
    if position < 0 or not position.is_integer():
        raise reading.error(f"'{decoded(fields[1][:40])}' is not a position.", number)
    return [fields[0], b"%d" % position, *fields[2:9], b"\t".join(fields[9:])]


@lru_cache(256)
def _failed(filters: bytes) -> bytes:
    return b"" if decoded(filters).upper() in ("PASS", ".") else filters or b"?"


@lru_cache(256)
def _layout(keys: bytes, needed: tuple[bytes, ...]) -> tuple[bytes, ...] | None:
    names = tuple(keys.strip(b' "').split(b":"))
    return names if set(needed) & set(names) else None
