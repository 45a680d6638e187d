"""Opens the HDF5 files of shards and results for reading, whoever else has them open."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_WORD = 0xFFFFFFFF


@contextmanager
def read_hdf5(stream: BinaryIO) -> Iterator[Any]:
    """Yield the `h5py.File` in a stream. Raises `ValueError` unless it holds all its own arrays.

    Given a name instead, HDF5 would take locks, which fail on NFS; and without locks it refuses
    a file that the user has open with them.
    """
    import h5py

    with h5py.File(stream, "r") as file:
        for name in file:
            # HDF5 has links of its own, by which an array can stand for any file on the machine.
            array = file[name] if isinstance(file.get(name, getlink=True), h5py.HardLink) else None
            if not isinstance(array, h5py.Dataset) or array.external or array.is_virtual:
                raise ValueError(f"'{name}' is not an array stored in this file")
        yield file


def as_closed(start: bytes) -> bytes:
    """Return the first bytes of an HDF5 file as they are when no program has it open to write.

    Merely opening it with "r+" or "a" sets a flag in its superblock, which stays if that program
    is killed. A checksum of the file must not take that for damage.
    """
    if len(start) < 48 or not start.startswith(_SIGNATURE):
        return start
    if start[8] < 2:
        return start[:20] + b"\0" + start[21:] if start[20] == 1 else start
    if start[11] != 1 or start[44:48] != _superblock_checksum(start[:44]):
        return start
    closed = start[:11] + b"\0" + start[12:44]
    return closed + _superblock_checksum(closed) + start[48:]


def _superblock_checksum(fields: bytes) -> bytes:
    """Compute Bob Jenkins's lookup3 hash, which HDF5 uses and h5py does not offer."""

    def rotated(word: int, bits: int) -> int:
        return (word << bits | word >> 32 - bits) & _WORD

    a = b = c = 0xDEADBEEF + len(fields)
    blocks = list(struct.iter_unpack("<3I", fields + bytes(-len(fields) % 12)))
    for number, (x, y, z) in enumerate(blocks, 1):
        a, b, c = (a + x) & _WORD, (b + y) & _WORD, (c + z) & _WORD
        if number < len(blocks):
            for bits in (4, 6, 8, 16, 19, 4):
                a, b, c = b, (c + b) & _WORD, ((a - c) & _WORD) ^ rotated(c, bits)
    for bits in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, ((c ^ b) - rotated(b, bits)) & _WORD, a
    return struct.pack("<I", b)
