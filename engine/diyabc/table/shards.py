"""One HDF5 file that holds a run of consecutive rows. It never changes once written.

Its name holds its rows and the CRC-32 of the whole file, which is tested before HDF5 reads any.
"""

import errno
import io
import os
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.storage.files import atomic_file, require_format
from diyabc.storage.hdf5 import as_closed, read_hdf5
from diyabc.storage.links import is_own_table, link_error, make_folder
from diyabc.version import __version__

FORMAT = 1
Part = Literal["parameters", "statistics"]
Parts = Mapping[Part, tuple[Sequence[str], Floats]]
_NAME = re.compile(r"([0-9]+)-([0-9]+)-([0-9a-f]{8})\.h5")


class Damaged(UserError):
    """A shard fails its checksum, or does not hold the rows that it should."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            "this part of the table is damaged. Run simulate, which makes just its rows again; "
            "or if the table was imported, import it again.",
            path,
        )


@contextmanager
def stale_as_missing() -> Iterator[None]:
    """Raise `FileNotFoundError` for ESTALE, which NFS gives for a file removed by another node."""
    try:
        yield
    except OSError as error:
        if error.errno != errno.ESTALE:
            raise
        raise FileNotFoundError(errno.ENOENT, error.strerror, error.filename) from error


@dataclass(frozen=True)
class Shard:
    """The rows `start` to `stop` (excluded) of a scenario, counted from 0."""

    path: Path
    start: int
    stop: int

    @stale_as_missing()
    def is_intact(self) -> bool:
        """Say whether the file still has the checksum that its name records."""
        status = self.path.stat()
        return self.path.stem.endswith(_checksum(self.path, status.st_size, status.st_ctime_ns))

    @stale_as_missing()
    def read(self, part: Part, names: Sequence[str], start: int, stop: int) -> Floats:
        """Read these columns of the scenario's rows `start` to `stop`."""
        with self._open() as file:
            stored = {name: i for i, name in enumerate(file[f"{part}_names"].asstr()[:])}
            if file[part].shape != (self.stop - self.start, len(stored)):
                raise Damaged(self.path)
            values: Floats = file[part][start - self.start : stop - self.start]
            wanted = [stored[name] for name in names]
            return values if wanted == list(stored.values()) else values.take(wanted, axis=1)

    @stale_as_missing()
    def attribute(self, name: str) -> Any:
        with self._open() as file:
            return file.attrs[name]

    @contextmanager
    def _open(self) -> Iterator[Any]:
        if not self.is_intact():
            raise Damaged(self.path)
        try:
            with self.path.open("rb") as stream, read_hdf5(stream) as file:
                require_format(int(file.attrs["format"]), FORMAT, self.path)
                yield file
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            if isinstance(error, OSError) and error.errno:
                raise  # the system's refusal says nothing about the content
            # HDF5 may hide the error of a shard that has just been merged away. Unlike stat,
            # opening asks an NFS server rather than the cache.
            self.path.open("rb").close()
            raise Damaged(self.path) from error


@lru_cache(100_000)
def _checksum(path: Path, *version: int) -> str:
    with path.open("rb") as file:
        crc = zlib.crc32(as_closed(file.read(1 << 10)))
        while chunk := file.read(1 << 20):
            crc = zlib.crc32(chunk, crc)
    return f"{crc:08x}"


def list_shards(folder: Path) -> list[Shard]:
    """List a table's shards by first row, and the longer first where two start together.

    Pipes, and links out of the project, are no shards.
    """
    shards, project = [], folder.parent.parent
    if is_own_table(folder, project):
        for entry in _entries(folder):
            if (match := _NAME.fullmatch(entry.name)) and _is_own_file(entry, project):
                shards.append(Shard(folder / entry.name, int(match[1]), int(match[2])))
    return sorted(shards, key=lambda shard: (shard.start, -shard.stop, shard.path))


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    for _ in range(2):  # after ESTALE, NFS looks the folder up afresh
        try:
            with os.scandir(folder) as entries:
                return list(entries)
        except OSError as error:
            if error.errno != errno.ESTALE:
                break
    return []


def _is_own_file(entry: os.DirEntry[str], project: Path) -> bool:
    with suppress(OSError):
        return entry.is_file() and (not entry.is_symlink() or is_own_table(Path(entry), project))
    return False


def require_own_table(folder: Path) -> None:
    """Refuse a table's folder that is a link out of its project."""
    if not is_own_table(folder, folder.parent.parent):
        raise link_error(folder)


def distinct_runs(shards: Sequence[Shard]) -> list[tuple[Shard, range]]:
    """Pair shards with the rows to take from them, so that each row is taken from just one.

    Shards may overlap, and then hold the same rows.
    """
    runs, end = [], 0
    for shard in shards:
        if shard.stop > end:
            runs.append((shard, range(max(shard.start, end), shard.stop)))
            end = shard.stop
    return runs


def write_shard(folder: Path, start: int, parts: Parts, attributes: Mapping[str, object]) -> None:
    """Store the names and values of both parts, for the rows from `start` on."""
    import h5py

    # Made in memory, since HDF5 does not recover from a full disk.
    with h5py.File(image := io.BytesIO(), "w") as file:
        file.attrs.update(format=FORMAT, version=__version__, first_row=start, **attributes)
        for part, (names, values) in parts.items():
            file[f"{part}_names"] = np.array(names, h5py.string_dtype())
            file[part] = values
    stop, content = start + len(parts["statistics"][1]), image.getbuffer()
    make_folder(folder.parent.parent, folder.parent.name)
    require_own_table(folder)
    folder.mkdir(exist_ok=True)
    with atomic_file(
        folder / f"{start:010d}-{stop:010d}-{zlib.crc32(content):08x}.h5"
    ) as temporary:
        temporary.write_bytes(content)
