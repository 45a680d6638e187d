"""Parses large data files once, and keeps their genotypes in the project's cache.

An entry is found by the content of the files, the options of reading and the readers' own source,
so it outlives a move or a copy of the project, and no change to any of those.
"""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import fields, is_dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Origin
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.cache_entry import from_entry, to_entry
from diyabc.progress import long_step
from diyabc.storage.array_cache import Entry, read_arrays, write_arrays
from diyabc.version import source_digest

#: Smaller files are parsed as quickly as a cache is checked.
CACHED_BYTES = 500_000
#: From this size on, reading takes long enough for its progress to be shown.
SLOW_BYTES = 2_000_000

Parser = Callable[[DataFiles], Genotypes]
#: A file's inode, size, and times of change. No write leaves all four as they were.
_Stamp = tuple[int, int, int, int]
#: The entry last used, by its key. With it, `new` need not parse its copy of the files.
_latest: dict[str, Entry] = {}


def cached_genotypes(files: DataFiles, project: Path | None, parse: Parser) -> Genotypes:
    """Return what `parse` makes of the files, from memory or a project's cache where possible."""
    return _read(files, project, parse, tuple(_stamps(files).items()))


def step_on(files: DataFiles | None, stage: str) -> AbstractContextManager[None]:
    """Show that a step is under way, if these files are large enough for it to take long."""
    size = _size(_stamps(files)) if files else 0
    return long_step(stage, size) if size >= SLOW_BYTES else nullcontext()


@cache
def reader_version() -> str:
    """Return a digest of the sources that decide how a file is read."""
    return source_digest("data/**/*", "storage/files", "storage/spreadsheet", "limits", "version")


@lru_cache(2)
def _read(
    files: DataFiles,
    project: Path | None,
    parse: Parser,
    version: tuple[tuple[Path, _Stamp | None], ...],
) -> Genotypes:
    """Read the files. The result is remembered, as a project is read again after each edit."""
    stamps = dict(version)
    if _size(stamps) < CACHED_BYTES or not (digests := _digests(stamps, project)):
        return parse(files)
    key = _key(files, digests)
    stored = read_arrays(project, "genotypes", key) if project else None
    for entry in filter(None, (stored, _latest.get(key))):
        if data := from_entry(entry, files):
            break
    else:
        with (
            step_on(files, f"Reading {files.file.name}"),
            limits.refusing_without_memory(files.file),
        ):
            data = parse(files)
            if _stamps(files) != stamps:  # the key is that of what the files held before
                return data
            entry = to_entry(data, files)
        data = from_entry(entry, files) or data  # packed, it takes a quarter of the memory
    _latest.clear()
    _latest.update({_key(each, digests): entry for each in (files, _with_marker(files, data))})
    if project and entry is not stored:
        write_arrays(project, "genotypes", key, entry)
    return data.coming_from(Origin(project, key))


def _with_marker(files: DataFiles, data: Genotypes) -> DataFiles:
    """Return the options that a new project keeps, with the marker, if they read just the same."""
    if files.marker or any("--marker" in warning.message for warning in data.warnings):
        return files
    return replace(files, marker=data.loci[0].marker)


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    for part in _parts(value) or ():
        yield from _paths(part)


def _parts(value: object) -> list[object] | None:
    if is_dataclass(value):
        return [(field.name, getattr(value, field.name)) for field in fields(value)]
    return list(value) if isinstance(value, tuple | list) else None


def _stamps(files: DataFiles) -> dict[Path, _Stamp | None]:
    """Return the stamp of each file, or None for one that is missing or is no ordinary file."""
    stamps: dict[Path, _Stamp | None] = dict.fromkeys([*files.paths, *_paths(files)])
    for path in stamps:
        with suppress(OSError):
            if path.is_file():
                found = path.stat()
                stamps[path] = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
    return stamps


def _size(stamps: dict[Path, _Stamp | None]) -> int:
    return sum(stamp[1] for stamp in stamps.values() if stamp)


def _key(files: DataFiles, digests: dict[Path, str]) -> str:
    """Return the key of the files' entry, in which the content of each stands for its name."""

    def described(value: object) -> object:
        if (parts := _parts(value)) is not None:
            return list(map(described, parts))
        return digests[value] if isinstance(value, Path) else value

    description = [reader_version(), described(files), list(digests.values())]
    return hashlib.sha256(ascii(description).encode()).hexdigest()


def _digests(stamps: dict[Path, _Stamp | None], project: Path | None) -> dict[Path, str]:
    """Return a digest of each file's content, or none at all if one cannot be read.

    A file whose stamp is known is not read again.
    """
    stored = read_arrays(project, "files", "1") if project else None
    known = stored[0] if stored and isinstance(stored[0], dict) else {}
    digests, settled = {}, {}
    for path, stamp in stamps.items():
        if stamp is None:
            return {}
        is_settled = str(stamp) in known or _is_settled(stamp)
        try:
            digests[path] = known.get(str(stamp)) or _digest(path)
        except OSError:
            return {}
        if is_settled:
            settled[str(stamp)] = digests[path]
    if project and settled != known:
        write_arrays(project, "files", "1", (settled, {}))
    return digests


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_settled(stamp: _Stamp) -> bool:
    """Say whether the disk's clock has ticked since a file changed, so a new change would show."""
    changed, second = stamp[3], 10**9
    tick = second // 50 if changed % second else 2 * second
    return time.time_ns() - changed > tick
