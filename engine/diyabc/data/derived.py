"""Keeps what is worked out from all the genotypes of a large data set, in its project's cache."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from diyabc.data.genotypes import Genotypes
from diyabc.storage.array_cache import keep_newest, read_arrays, write_arrays
from diyabc.version import source_digest

Value = TypeVar("Value")
#: Enough to go back and forth among a few choices of samples and loci.
_MOST_ENTRIES = 24


def derived(compute: Callable[..., Value], data: Genotypes, *settings: object) -> Value:
    """Return `compute(data, *settings)`, from the project's cache if the data came from there.

    The value must be an array or plain JSON, and must not depend on the names of samples. Settings
    are told apart by their `repr`.
    """
    if data.origin is None or (project := data.origin.project) is None:
        return compute(data, *settings)
    module = compute.__module__.partition(".")[2].replace(".", "/")
    description = [data.origin.key, _version(module), compute.__qualname__, settings]
    key = hashlib.sha256(ascii(description).encode()).hexdigest()
    if entry := read_arrays(project, f"derived-{key[:16]}", key):
        return cast(Value, entry[1].get("array", entry[0]))
    value: Any = compute(data, *settings)
    entry = (None, {"array": value}) if isinstance(value, np.ndarray) else (value, {})
    write_arrays(project, f"derived-{key[:16]}", key, entry)
    keep_newest(project, "derived-" + "[0-9a-f]" * 16, _MOST_ENTRIES)
    return cast(Value, value)


@cache
def _version(module: str) -> str:
    return source_digest(module, "statistics/flatten")
