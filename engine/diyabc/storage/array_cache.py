"""Keeps arrays in a project's `cache` folder. Losing them costs only time, so nothing fails."""

import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from diyabc.errors import UserError
from diyabc.storage.files import atomic_file
from diyabc.storage.links import is_inside, is_own_file, make_folder

FOLDER = "cache"
#: Values that JSON can hold, and arrays by name.
Entry = tuple[Any, Mapping[str, Any]]
_HEADER = "header.json"


def read_arrays(project: Path, name: str, key: str) -> Entry | None:
    """Return what `write_arrays` stored with this key, or None if that is missing or damaged."""
    path = project / FOLDER / f"{name}.npz"
    if not is_own_file(path, project):
        return None
    # Damage shows as any of a dozen kinds of error, from zipfile, json and numpy.
    with suppress(Exception), zipfile.ZipFile(path) as archive:
        if any(member.compress_type != zipfile.ZIP_STORED for member in archive.infolist()):
            return None  # not ours, and it could swell to any size
        header = json.loads(archive.read(_HEADER))
        if header["key"] == key:
            return header["values"], {each: _read(archive, each) for each in header["arrays"]}
    return None


def _read(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(f"{name}.npy") as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        if member.read(1):  # only at a member's end is its checksum compared
            raise ValueError("the array is shorter than its file")
    return array


def write_arrays(project: Path, name: str, key: str, entry: Entry) -> None:
    """Store an entry with its checksums, in place of whatever has that name, if possible."""
    values, arrays = entry
    header = json.dumps({"key": key, "values": values, "arrays": list(arrays)})
    with (
        suppress(OSError, UserError),
        atomic_file(make_folder(project, FOLDER) / f"{name}.npz", durable=False) as temporary,
        zipfile.ZipFile(temporary, "x") as archive,
    ):
        archive.writestr(_HEADER, header)
        for each, array in arrays.items():
            with archive.open(f"{each}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def keep_newest(project: Path, pattern: str, count: int) -> None:
    """Remove all but the newest entries whose names fit a pattern."""
    with suppress(OSError):
        if is_inside(project / FOLDER, project):
            paths = (project / FOLDER).glob(f"{pattern}.npz")
            for path in sorted(paths, key=lambda path: -path.lstat().st_mtime_ns)[count:]:
                path.unlink()
