"""Reads a data file, whatever its format."""

from functools import lru_cache
from pathlib import Path

from diyabc.data.genepop import read_genepop
from diyabc.data.genotypes import Genotypes


def read_data_file(path: Path) -> Genotypes:
    status = path.stat() if path.is_file() else None
    return _read(path, status and (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(2)
def _read(path: Path, version: object) -> Genotypes:
    """A project is read again after each edit, and its data seldom change."""
    return read_genepop(path)
