"""The one place that sets numba's options. Importing this module imports numba."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import intrinsic

from diyabc.machine import cache_folder
from diyabc.version import build

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (`_nrt`) a kernel that allocates does not compile, and passing arrays
# between kernels costs no reference counting. `fastmath` stays off: rows must be reproducible.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

#: A cast to int64. In a kernel `int()` leaves a uint64 unsigned, and sums with it become floats.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    # Unless it is given, numba takes `forceinline` from whichever caller it compiles first.
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=False, **_OPTIONS)(function)
    return cast(Function, compiled)


def inline_kernel(function: Function) -> Function:
    """Compile a small, hot function into each of its callers."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)


@intrinsic  # type: ignore[untyped-decorator]
def not_inlined(_: Any) -> Any:
    """Called first by a kernel with a hot loop, which then has the registers to itself."""

    def mark(context: Any, builder: Any, *_: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return numba.void(), mark


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code for later runs."""
    folder = _cache_folder()
    # numba reads the folder while it decorates; other code in the process keeps its own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def is_loaded(function: Callable[..., Any]) -> bool:
    """Whether this process has already run an entry kernel."""
    return bool(getattr(function, "signatures", True))


def is_stored(function: Callable[..., Any]) -> bool:
    """Whether an entry kernel can start without compiling, as far as can be told beforehand."""
    folder = _cache_folder()
    return folder is not None and any(folder.glob(f"*/*.{function.__name__}-*.nbc"))


@cache
def _cache_folder() -> Path | None:
    """The user's cache folder for these very sources and this processor, if it can be written.

    numba notices an edit to a cached function's own file, but not to the files of its callees.
    And nodes of a cluster that shared a folder could overwrite each other's machine code.
    """
    processor = (
        numba.config.CPU_NAME or llvm.get_host_cpu_name(),
        llvm.get_host_cpu_features().flatten(),
    )
    digest = hashlib.sha256(f"{build()} {__file__} {numba.__version__} {processor}".encode())
    return cache_folder(f"kernels-{digest.hexdigest()[:16]}")


@inline_kernel
def indicator(condition: bool) -> float:
    """1 or 0, without a branch. numba has no `float` of a bool."""
    return 1.0 * condition
