"""Opens the HDF5 files of shards and results for reading, whoever else has them open."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

#: How h5py's files begin: HDF5's signature, and version 0 of the superblock.
_SIGNATURE = b"\x89HDF\r\n\x1a\n\0"
_WRITE_FLAG = 20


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
    if start.startswith(_SIGNATURE) and start[_WRITE_FLAG : _WRITE_FLAG + 1] == b"\1":
        return start[:_WRITE_FLAG] + b"\0" + start[_WRITE_FLAG + 1 :]
    return start
