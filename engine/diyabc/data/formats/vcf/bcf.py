"""Reads the biallelic SNPs of a BCF file, the binary form of VCF, plain or compressed."""

import gzip
import io
import struct
import zlib
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.formats.vcf.calls import (
    ABSENT,
    DEPTH_KEYS,
    GENOTYPE_KEYS,
    KEYS,
    LARGEST,
    NO_CALL,
    POLYPLOID,
    TOO_FEW_DEPTHS,
    UNKNOWN,
    BadCall,
    text_total,
)
from diyabc.data.formats.vcf.depths import PoolRecords
from diyabc.data.formats.vcf.header import LONGEST_RECORD, Header, opened, read_header
from diyabc.data.formats.vcf.records import Record, Records
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import UserError
from diyabc.storage.files import GZIP

#: The bytes of a value of each type: none, three integers, a float and a character.
_SIZES = {0: 0, 1: 1, 2: 2, 3: 4, 5: 4, 7: 1}
_INTEGERS, _FLOAT, _TEXT = (1, 2, 3), 5, 7
_LENGTHS = struct.Struct("<II")
#: CHROM, POS, the bases covered, the alleles, and the individuals and fields in one word.
_SITE = struct.Struct("<iii6xHI")
#: For each field that is used: its key, its type, and its values for each individual.
Layout = tuple[tuple[bytes, int, int], ...]


def is_bcf(path: Path) -> bool:
    """Say whether a file starts as BCF does, once it is decompressed."""
    try:
        with path.open("rb") as file:
            start = file.read(4) if path.is_file() else b""
        if start.startswith(GZIP):
            with gzip.open(path) as stream:
                start = stream.read(4)
    except (OSError, EOFError, zlib.error):
        return False
    return start in (b"BCF\2", b"BCF\4")


def read_bcf(files: DataFiles) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    with opened(reading) as stream:
        start = stream.read(9)
        if start.startswith(b"BCF\4"):
            raise reading.error("this is BCF 1, from samtools 0.1. Convert it to VCF with that.")
        if not start.startswith(b"BCF\2"):
            raise reading.error("this is not a BCF file. Leave out --format.")
        length = int.from_bytes(start[5:], "little")
        text = b"".join(stream.read(min(left, 1 << 20)) for left in range(length, 0, -(1 << 20)))
        if len(start) < 9 or len(text) < length:
            raise reading.error("the file is cut short in its header.")
        header = read_header(reading, ((0, line) for line in text.rstrip(b"\0").splitlines()))
        reading.understood["format"] = f"BCF 2.{start[4]}"
        records = (PoolRecords if files.pools else Records)(reading, files, header, BinaryCalls)
        records.read(
            _records(reading, header, stream, DEPTH_KEYS if files.pools else GENOTYPE_KEYS)
        )
    return records.finish()


def _records(
    reading: GenotypesBuilder, header: Header, stream: io.BufferedIOBase, needed: tuple[bytes, ...]
) -> Iterator[Record[Layout]]:
    used = {index: key for index, key in header.keys.items() if key in KEYS}

    def damaged(number: int) -> UserError:
        return reading.error(f"record {number:,} is damaged, or the file is cut short there.")

    for number in count(1):
        if not (lengths := stream.read(8)):
            return
        try:
            shared, own = _LENGTHS.unpack(lengths)
            if (
                shared + own > LONGEST_RECORD
                or len(data := stream.read(shared + own)) < shared + own
            ):
                raise damaged(number)
            contig, position, covered, alleles, sizes = _SITE.unpack_from(data)
            words, at = [], _SITE.size
            for _ in range(alleles + 1):
                _, length, at = _descriptor(data, at)
                words.append(data[at : at + length].rstrip(b"\0") or b".")
                at += length
            kind, length, at = _descriptor(data, at)
            filters = [_integer(data, at + n * _SIZES[kind], kind) for n in range(min(length, 9))]
            failed = b";".join([header.keys[index] for index in filters if index > 0])
            individuals, fields = sizes & 0xFFFFFF, sizes >> 24
            if at > shared or position < -1 or (fields and individuals != len(header.individuals)):
                raise damaged(number)
            layout, calls = _calls(data, shared, fields, individuals, used, needed)
            name, ref, alt = words[0], words[1], b",".join(words[2:])
            yield (
                0,
                header.contig_names[contig],
                position + 1,
                name,
                ref,
                alt,
                failed,
                layout,
                calls,
                max(covered, 1),
            )
        except (struct.error, LookupError, ValueError):
            raise damaged(number) from None


def _integer(data: bytes, at: int, kind: int) -> int:
    return int.from_bytes(data[at : at + _SIZES[kind]], "little", signed=True)


def _descriptor(data: bytes, at: int) -> tuple[int, int, int]:
    """Return the type and the number of the values that follow, and where they start."""
    length, kind = divmod(data[at], 16)
    if length < 15:
        return kind, length, at + 1
    size = data[at + 1] & 15
    if (length := _integer(data, at + 2, size)) < 0:
        raise ValueError
    return kind, length, at + 2 + _SIZES[size]


def _calls(
    data: bytes,
    at: int,
    fields: int,
    individuals: int,
    used: dict[int, bytes],
    needed: tuple[bytes, ...],
) -> tuple[Layout | None, bytes]:
    """Return the layout of the used fields, or None without any `needed`, and their bytes."""
    layout, parts, called = [], [], False
    for _ in range(fields):
        size = data[at] & 15
        key = used.get(_integer(data, at + 1, size))
        kind, length, start = _descriptor(data, at + 1 + _SIZES[size])
        at = start + _SIZES[kind] * length * individuals
        # A field that the header does not declare as a number is stored as text.
        if key and at > start and (kind in _INTEGERS or key != b"GT"):
            layout.append((key, kind, length))
            parts.append(data[start:at])
            called |= key in needed
    if at > len(data):
        raise ValueError
    return tuple(layout) if called else None, b"".join(parts)


class BinaryCalls:
    """The calls of records that share a layout."""

    def __init__(self, layout: Layout, records: list[bytes], columns: Ints) -> None:
        rows = np.frombuffer(b"".join(records), np.uint8).reshape(len(records), -1)
        individuals = rows.shape[1] // sum(_SIZES[kind] * length for _, kind, length in layout)
        #: Each field's values, (records, individuals, values).
        self._fields: dict[bytes, np.ndarray] = {}
        for key, kind, length in layout:
            own, rows = np.split(rows, [_SIZES[kind] * length * individuals], axis=1)
            dtype = {_FLOAT: "<f4", _TEXT: f"S{length}"}.get(kind, f"<i{_SIZES[kind]}")
            values = own.copy().view(dtype).reshape(len(records), individuals, -1)
            self._fields[key] = values.take(columns, axis=1)

    def has(self, key: bytes) -> bool:
        return key in self._fields

    def genes(self) -> tuple[Ints, Ints]:
        # An allele is stored as (its number + 1) * 2 + its phase; a shorter call is padded with
        # negative values.
        values = self._fields[b"GT"]
        genes = np.where(values < 0, ABSENT, (values >> 1) - 1)
        if genes.shape[2] > 2:
            polyploid = (genes[:, :, 2] != ABSENT) & (genes.max(axis=2) > NO_CALL)
            if polyploid.any():
                raise BadCall(*np.argwhere(polyploid)[0], POLYPLOID)
        first = genes[:, :, 0].copy()
        return first, genes[:, :, 1].copy() if genes.shape[2] > 1 else np.full_like(first, ABSENT)

    def totals(self, key: bytes, wanted: Bools) -> Ints:
        field = self._fields[key]
        values = field.reshape(wanted.size, -1).compress(wanted.ravel(), axis=0)
        if values.dtype.kind == "S":
            texts, which = np.unique(values[:, 0], return_inverse=True)
            return np.array([text_total(text) for text in texts])[which]
        # Missing values and padding are negative integers, or floats that are not numbers.
        with np.errstate(invalid="ignore"):
            known = values >= 0
            totals = np.where(known, values, 0).sum(axis=1).clip(max=LARGEST)
        return np.where(known.any(axis=1), totals, UNKNOWN).astype(np.int32)

    def nth(self, key: bytes, index: Ints) -> Ints:
        field = self._fields[key]
        if field.dtype.kind == "S":
            raise BadCall(0, 0, f"has {key.decode()} as text. Declare it an Integer in the header.")
        if index.max() >= field.shape[2]:
            raise BadCall(index.argmax(), 0, TOO_FEW_DEPTHS)
        values = np.take_along_axis(field, index[:, :, None], axis=2)[:, :, 0]
        with np.errstate(invalid="ignore"):
            return np.where(values >= 0, values, UNKNOWN).astype(np.int32)

    def failed(self) -> Bools:
        texts = self._fields[b"FT"][:, :, 0]
        # The last stands for a missing text.
        return (texts.dtype.kind == "S") & ~np.isin(texts, [b"PASS", b".", b"", b"\7"])
