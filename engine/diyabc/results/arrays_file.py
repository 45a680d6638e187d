"""Writes a result's `arrays.h5`, and reads it back with a check for damage."""

import csv
import io
import math
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from diyabc.findings import Code, Finding, warning
from diyabc.results.result import Result
from diyabc.storage.hdf5 import as_closed, read_hdf5
from diyabc.storage.links import is_own_file


def arrays_bytes(arrays: Mapping[str, Any], format: int) -> bytes:
    """Make the file in memory, since HDF5 does not recover from a full disk."""
    import h5py

    with h5py.File(image := io.BytesIO(), "w") as file:
        file.attrs["format"] = format
        file.update(arrays)
    return image.getvalue()


def checksum(content: bytes) -> str:
    """Return the CRC-32, as the names of shards give it."""
    return f"{zlib.crc32(as_closed(content)):08x}"


def read_arrays(content: bytes, expected: object) -> dict[str, Any]:
    """Read the arrays of an `arrays.h5`, and raise `ValueError` if it is damaged.

    With no `expected` checksum, only the file's structure can show damage.
    """
    if expected is not None and checksum(content) != expected:
        raise ValueError("the checksum differs")
    try:
        with read_hdf5(io.BytesIO(content)) as file:
            if any(array.nbytes > len(content) for array in file.values()):
                raise ValueError("an array is larger than its file")
            return {name: array[()] for name, array in file.items()}
    except Exception as error:  # h5py has no one family of errors for a damaged file
        raise ValueError("the file cannot be read") from error


def csv_disagreements(result: Result, folder: Path) -> list[Finding]:
    """Compare the arrays of a result that has no checksum with the CSV files saved beside them.

    It is only a warning, since the CSV file may be the one that was changed.
    """
    findings = []
    for name, (columns, rows) in result.sheets().items():
        path, saved = folder / f"{name}.csv", []
        with suppress(OSError, csv.Error):
            if is_own_file(path, folder):
                saved = list(csv.reader(io.StringIO(path.read_text("utf-8", errors="replace"))))
        if saved[:1] == [list(columns)] and any(
            _differ(value, text)
            for row, line in zip(rows, saved[1:], strict=False)
            for value, text in zip(row, line, strict=False)
        ):
            message = (
                f"The numbers in arrays.h5 differ from those in {path.name}, so one of the two "
                "was damaged or edited. Run the analysis again."
            )
            findings.append(warning(Code.DAMAGED_RESULT, message))
    return findings


def _differ(value: Any, text: str) -> bool:
    with suppress(TypeError, ValueError):
        # A CSV file may give only the digits of single precision.
        return text != str(value) and not math.isclose(value, float(text), rel_tol=1e-6)
    return False
