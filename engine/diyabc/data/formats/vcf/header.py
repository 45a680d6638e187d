"""Opens a VCF or BCF file, plain or compressed, and reads the header that the two share."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.findings import Code
from diyabc.storage.files import GZIP
from diyabc.storage.reported_file import open_reported

#: The longest line or record, in bytes.
LONGEST_RECORD = 50_000_000
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_ENTRY = re.compile(r'(\w+)=(?:"((?:[^"\\]|\\.)*)"|([^,>]*))')


@dataclass
class Header:
    """What the lines up to #CHROM say."""

    version: str = ""
    individuals: list[str] = field(default_factory=list)
    #: The entries of each ##contig line, by lower-case key.
    contigs: dict[str, dict[str, str]] = field(default_factory=dict)
    #: The contigs, and the IDs of FILTER, INFO and FORMAT lines, by the numbers that BCF uses.
    contig_names: dict[int, bytes] = field(default_factory=dict)
    keys: dict[int, bytes] = field(default_factory=lambda: {0: b"PASS"})


@contextmanager
def opened(reading: GenotypesBuilder) -> Iterator[io.BufferedIOBase]:
    """Yield the file's bytes, decompressed if need be. Damage to it becomes a `UserError`."""
    try:
        with reading.path.open("rb") as file:
            start = file.read(14)
            file.seek(max(0, os.fstat(file.fileno()).st_size - len(_BGZF_END)))
            # bgzip ends its blocks between records, so nothing else shows that some are lost.
            unfinished = start.startswith(GZIP) and start[12:] == b"BC" and file.read() != _BGZF_END
        with open_reported(reading.path) as file:
            yield gzip.GzipFile(fileobj=file) if start.startswith(GZIP) else file
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise reading.error("the compressed file is damaged or cut short.") from None
    except OSError as error:
        raise reading.error(f"the file cannot be read ({error.strerror}).") from None
    if unfinished:
        reading.warn(
            Code.COUNT_MISMATCH,
            "the file lacks the mark with which bgzip ends one, and may be cut short. Check that "
            "its last sites are there.",
        )


def decoded(word: bytes) -> str:
    """Return a name or a line of the file as text, without spaces or quotes around it."""
    try:
        text = word.decode()
    except UnicodeDecodeError:
        text = word.decode("cp1252", errors="replace")
    return text.replace("\xa0", " ").replace("\0", "").strip().strip('"').strip()


def read_header(reading: GenotypesBuilder, lines: Iterable[tuple[int, bytes]]) -> Header:
    """Read numbered lines up to and with the line #CHROM."""
    header, seen, from_plink = Header(), {b"PASS"}, False
    for number, raw in lines:
        if not (line := decoded(raw)):
            continue
        if line.upper().startswith("#CHROM") or not line.startswith("#"):
            header.individuals = _individuals(reading, raw, number or None)
            if raw.decode(errors="replace").rstrip().split("\t")[9:] != header.individuals:
                reading.corrected("names", "individuals match the map despite stray spaces")
            for entries in header.contigs.values() if from_plink else ():
                entries["source"] = "plink"
            return header
        kind, _, value = line[2:].partition("=")
        if kind == "fileformat":
            header.version = "".join(re.findall(r"^VCFv(\d\.\d)", value))
        from_plink |= kind == "source" and value.startswith("PLINKv1")
        if kind not in ("contig", "FILTER", "INFO", "FORMAT"):
            continue
        entries = {key.lower(): quoted or bare for key, quoted, bare in _ENTRY.findall(value)}
        name, given = entries.pop("id", "").strip(), entries.pop("idx", "")[:10]
        if kind == "contig" and name not in header.contigs:
            index = int(given) if given.isdecimal() else len(header.contigs)
            header.contigs[name], header.contig_names[index] = entries, name.encode()
        elif kind != "contig" and name.encode() not in seen:
            header.keys[int(given) if given.isdecimal() else len(seen)] = name.encode()
            seen.add(name.encode())
    raise reading.error("the file ends before the line #CHROM. Is it empty, or cut short?")


def _individuals(reading: GenotypesBuilder, line: bytes, number: int | None) -> list[str]:
    titles = [decoded(title) for title in line.rstrip().split(b"\t")]
    if not titles[0].upper().startswith("#CHROM"):
        raise reading.error("expected the line #CHROM, with the names of individuals.", number)
    if len(titles) < 8:
        raise reading.error("the columns of a VCF file must be parted by tabs.", number)
    if len(titles) < 10:
        raise reading.error("the file lists sites, but no individuals or genotypes.", number)
    return titles[9:]
