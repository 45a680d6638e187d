"""How many threads to use."""

import os

from diyabc.errors import UserError


def thread_count(wanted: int | None) -> int:
    """`wanted`, or by default the number of cores that this process may use."""
    if wanted is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not 1 <= wanted <= 1024:
        raise UserError(f"the number of threads should be from 1 to 1,024, not {wanted}.")
    return wanted
