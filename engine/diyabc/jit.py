"""The one place that sets numba's options. Importing this module imports numba."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature
from numba.extending import intrinsic

from diyabc.storage.cache import cache_folder, read_entry, write_entry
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
    """Keep the calling kernel from being inlined into its own callers.

    A kernel with a hot loop calls this first, and then has the registers to itself.
    """

    def mark(context: Any, builder: Any, *_: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return numba.void(), mark


@intrinsic  # type: ignore[untyped-decorator]
def stopped(_: Any, flag: Any) -> Any:
    """Say whether another thread has set `flag[0]`.

    The read is atomic, since LLVM could move a plain one out of its loop.
    """

    def read(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        address = context.make_array(flag)(context, builder, arguments[0]).data
        value = builder.load_atomic(address, "monotonic", flag.dtype.bitwidth // 8)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return numba.boolean(flag), read


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code for later runs."""
    compiled = numba.njit(**_OPTIONS)(function)
    if folder := _cache_folder():
        compiled._cache = _CodeCache(folder, function.__name__)
    return cast(Function, compiled)


class _CodeCache(NullCache):  # type: ignore[misc]
    """Keeps a function's machine code, in one checked file for each signature.

    numba's own cache runs damaged code unchecked, and fails when it cannot be read or written.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if content := read_entry(self._path(signature, context.codegen())):
            # Whole code can still be unfit for this installation, and numba then compiles it.
            with suppress(Exception):
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that only this process has
            write_entry(self._path(signature, compiled.codegen), dumps(compiled._reduce()))

    def _path(self, signature: Any, codegen: Any) -> Path:
        arguments = [str(argument) for argument in normalize_signature(signature)[0]]
        digest = hashlib.sha256(f"{arguments} {codegen.magic_tuple()}".encode())
        return self._folder / f"{self._name}-{digest.hexdigest()[:16]}.nbc"


def is_loaded(function: Callable[..., Any]) -> bool:
    """Say whether this process has already run an entry kernel."""
    return bool(getattr(function, "signatures", True))


def is_stored(function: Callable[..., Any]) -> bool:
    """Say whether an entry kernel can start without compiling, as far as can be foreseen."""
    if folder := _cache_folder():
        with suppress(OSError):
            return any(map(read_entry, folder.glob(f"{function.__name__}-*.nbc")))
    return False


@cache
def _cache_folder() -> Path | None:
    """Return the user's cache folder for these very sources, libraries and processor, if any.

    Machine code holds that of its callees, so an edit to any kernel outdates it. And nodes of a
    cluster may share a folder without being able to run each other's code.
    """
    processor = (
        numba.config.CPU_NAME or llvm.get_host_cpu_name(),
        llvm.get_host_cpu_features().flatten(),
    )
    tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    digest = hashlib.sha256(f"{build()} {__file__!a} {tools} {processor}".encode())
    return cache_folder(f"kernels-{digest.hexdigest()[:16]}")


@inline_kernel
def indicator(condition: bool) -> float:
    """Return 1.0 if true and 0.0 if not, without a branch. numba has no `float` of a bool."""
    return 1.0 * condition
