"""Infer population history from genetic data by Approximate Bayesian Computation.

`__all__` is the public API, described in docs/python.md. Submodules are internal.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from diyabc.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """Return a name of the public API, loading the whole engine only at its first use.

        Importing any one submodule does not load it.
        """
        is_submodule = name.isidentifier() and find_spec(f"diyabc.{name}")
        if is_submodule or name not in ("__all__", *(api := import_module("diyabc.api")).__all__):
            raise AttributeError(f"module 'diyabc' has no attribute '{name}'")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return __getattr__("__all__")
