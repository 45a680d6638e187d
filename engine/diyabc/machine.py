"""The cores and the memory that this process may really use."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

from diyabc.errors import UserError

_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_MOST_THREADS = 1024


def thread_count(wanted: int | None = None) -> int:
    """Return the number of threads to use.

    That is `wanted`, or else the least of what CPU affinity, control groups and the scheduler
    allow.
    """
    if wanted is not None:
        if not 1 <= wanted <= _MOST_THREADS:
            raise UserError(f"the number of threads should be from 1 to 1,024, not {wanted}.")
        return wanted
    affinity = getattr(os, "sched_getaffinity", None)
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    for folder in _control_groups("cpu"):
        quota = _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2:
            limits.append(math.ceil(quota[0] / quota[1]))
    # Slurm, PBS and SGE, which do not always enforce what they allocate.
    for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS"):
        if (allocated := os.environ.get(name, "")).isdecimal():
            limits.append(int(allocated))
    return max(min(limits), 1)


def spare_memory() -> int:
    """Return the bytes that could still be taken without swapping or passing a limit."""
    import psutil

    used = psutil.Process().memory_info()
    spare = [psutil.virtual_memory().available]
    for folder in _control_groups("memory"):
        limits = _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
        spare += [limit - used.rss for limit in limits]
    if os.name == "posix":
        import resource

        for kind, taken in (
            (resource.RLIMIT_AS, used.vms),
            (resource.RLIMIT_DATA, getattr(used, "data", used.rss)),
        ):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                spare.append(limit - taken)
    return max(int(min(spare)), 0)


def _control_groups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's cgroup and of those above it, for v1 and v2."""
    for line in _read(_MEMBERSHIP).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            root, own = _CGROUPS / (controllers and controller), Path(group.lstrip("/"))
            yield from (root / part for part in (own, *own.parents))


def _numbers(path: Path) -> list[int]:
    """Return the numbers in a cgroup file; none if it sets no limit ('max 100000' or '-1')."""
    words = _read(path).split()
    return list(map(int, words)) if all(word.isdecimal() for word in words) else []


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
