"""One HDF5 file that holds a run of consecutive rows. It never changes once written.

Its name holds its rows and the CRC-32 of the whole file, which is tested before HDF5 reads any.
"""

import io
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.files import atomic_file, require_format
from diyabc.version import __version__

FORMAT = 1
Part = Literal["parameters", "statistics"]
Parts = Mapping[Part, tuple[Sequence[str], Floats]]
_NAME = re.compile(r"([0-9]+)-([0-9]+)-([0-9a-f]{8})\.h5")


class Damaged(UserError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            "this part of the table is damaged. Run simulate, which makes just its rows again; "
            "or if the table was imported, import it again.",
            path,
        )


@dataclass(frozen=True)
class Shard:
    """The rows `start` to `stop` (excluded) of a scenario, counted from 0."""

    path: Path
    start: int
    stop: int

    def is_intact(self) -> bool:
        status = self.path.stat()
        return self.path.stem.endswith(_checksum(self.path, status.st_size, status.st_ctime_ns))

    def read(self, part: Part, names: Sequence[str], start: int, stop: int) -> Floats:
        """These columns of the scenario's rows `start` to `stop`."""
        with self._open() as file:
            stored = {name: i for i, name in enumerate(file[f"{part}_names"].asstr()[:])}
            if file[part].shape != (self.stop - self.start, len(stored)):
                raise Damaged(self.path)
            values: Floats = file[part][start - self.start : stop - self.start]
            wanted = [stored[name] for name in names]
            return values if wanted == list(stored.values()) else values.take(wanted, axis=1)

    def attribute(self, name: str) -> Any:
        with self._open() as file:
            return file.attrs[name]

    @contextmanager
    def _open(self) -> Iterator[Any]:
        import h5py

        if not self.is_intact():
            raise Damaged(self.path)
        try:
            # HDF5's locks fail on NFS, and a file that never changes needs none.
            with h5py.File(self.path, "r", locking=False) as file:
                require_format(int(file.attrs["format"]), FORMAT, self.path)
                yield file
        except (OSError, KeyError) as error:
            self.path.stat()  # a shard that has just been merged away is not damaged
            raise Damaged(self.path) from error


@lru_cache(100_000)
def _checksum(path: Path, *version: int) -> str:
    crc = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            crc = zlib.crc32(chunk, crc)
    return f"{crc:08x}"


def list_shards(folder: Path) -> list[Shard]:
    """In order of their first row, and the longer first where two start together."""
    named = ((path, _NAME.fullmatch(path.name)) for path in folder.glob("*.h5"))
    shards = [Shard(path, int(match[1]), int(match[2])) for path, match in named if match]
    return sorted(shards, key=lambda shard: (shard.start, -shard.stop, shard.path))


def distinct_runs(shards: Sequence[Shard]) -> list[tuple[Shard, range]]:
    """Shards may overlap, and then hold the same rows; each row is taken from one."""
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
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_file(
        folder / f"{start:010d}-{stop:010d}-{zlib.crc32(content):08x}.h5"
    ) as temporary:
        temporary.write_bytes(content)
