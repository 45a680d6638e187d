"""One HDF5 file that holds a run of consecutive rows. It never changes once written."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.files import atomic_file, require_format
from diyabc.version import __version__

FORMAT = 1
Part = Literal["parameters", "statistics"]
_NAME = re.compile(r"([0-9]+)-([0-9]+)\.h5")
_CHUNK_VALUES = 1 << 16


@dataclass(frozen=True)
class Shard:
    """The rows `start` to `stop` (excluded) of a scenario, counted from 0."""

    path: Path
    start: int
    stop: int

    def read(self, part: Part, names: Sequence[str], start: int, stop: int) -> Floats:
        """These columns of the scenario's rows `start` to `stop`."""
        with self._open() as file:
            stored = {name: i for i, name in enumerate(file[f"{part}_names"].asstr())}
            if file[part].shape != (self.stop - self.start, len(stored)):
                raise OSError("wrong number of rows")
            values: Floats = file[part][start - self.start : stop - self.start]
            wanted = [stored[name] for name in names]
            return values if wanted == list(stored.values()) else values.take(wanted, axis=1)

    def attribute(self, name: str) -> Any:
        with self._open() as file:
            return file.attrs[name]

    @contextmanager
    def _open(self) -> Iterator[Any]:
        import h5py

        try:
            # HDF5's locks fail on NFS, and a file that never changes needs none.
            with h5py.File(self.path, "r", locking=False) as file:
                require_format(int(file.attrs["format"]), FORMAT, self.path)
                yield file
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            raise UserError(
                "this part of the table is damaged. Remove the file and simulate again, which "
                "makes just its rows anew.",
                self.path,
            ) from error


def list_shards(folder: Path) -> list[Shard]:
    """In order of their first row, and the longer first where two start together."""
    named = ((path, _NAME.fullmatch(path.name)) for path in folder.glob("*.h5"))
    shards = [Shard(path, int(match[1]), int(match[2])) for path, match in named if match]
    return sorted(shards, key=lambda shard: (shard.start, -shard.stop))


def distinct_runs(shards: Sequence[Shard]) -> list[tuple[Shard, range]]:
    """Shards may overlap, and then hold the same rows; each row is taken from one."""
    runs, end = [], 0
    for shard in shards:
        if shard.stop > end:
            runs.append((shard, range(max(shard.start, end), shard.stop)))
            end = shard.stop
    return runs


def write_shard(
    folder: Path,
    start: int,
    parts: Mapping[Part, tuple[Sequence[str], Floats]],
    attributes: Mapping[str, object],
) -> None:
    """Store the names and values of both parts, for the rows from `start` on."""
    import h5py

    stop = start + len(parts["statistics"][1])
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{start:010d}-{stop:010d}.h5"
    with atomic_file(path) as temporary, h5py.File(temporary, "w", locking=False) as file:
        file.attrs.update(format=FORMAT, version=__version__, first_row=start, **attributes)
        for part, (names, values) in parts.items():
            file[f"{part}_names"] = np.array(names, h5py.string_dtype())
            rows = min(len(values), 1 + _CHUNK_VALUES // max(len(names), 1))
            checksummed = {"chunks": (rows, len(names)), "fletcher32": True} if names else {}
            file.create_dataset(part, data=values, **checksummed)
