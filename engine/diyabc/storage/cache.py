"""Keeps files in the user's cache. Losing one costs only time, so no failure here is an error."""

import hashlib
import os
import shutil
from contextlib import suppress
from pathlib import Path

import platformdirs

from diyabc.storage.files import atomic_file

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder(name: str) -> Path | None:
    """Return a folder in the user's cache, which may be read-only, or None if none can be made."""
    root = os.environ.get("DIYABC_CACHE_DIR") or platformdirs.user_cache_dir("diyabc-tui")
    try:
        _make_folder(folder := Path(root) / name)
    except OSError:
        return None
    return folder


def read_entry(path: Path) -> bytes | None:
    """Return what `write_entry` stored, or None if it is missing or has changed in any way."""
    with suppress(OSError, MemoryError):
        if path.is_file():  # a pipe would be waited for
            stored = path.read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, content):
                return content
    return None


def write_entry(path: Path, content: bytes) -> None:
    """Store the content with its checksum, in place of whatever has that name, if possible."""
    with suppress(OSError):
        _make_folder(path.parent)  # it may have been cleaned away since the start
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        with atomic_file(path, durable=False) as temporary:
            temporary.write_bytes(_checksum(path, content) + content)


def _checksum(path: Path, content: bytes) -> bytes:
    """Digest the name too, since one entry's content is damage in another's place."""
    return hashlib.sha256(path.name.encode() + content).digest()


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:  # a file or a dead link has its name
        folder.unlink()
        folder.mkdir(exist_ok=True)
