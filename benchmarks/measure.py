"""Times whole commands, start-up and writing included."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float


def measure(*command, **options):
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, status
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')[-2000:]}")
    return Cost(
        seconds,
        usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
        usage.ru_utime + usage.ru_stime,
    )


def ours(*arguments, **options):
    return measure(sys.executable, "-m", "diyabc_tui", *arguments, **options)


def earlier(clone, scratch):
    """Return the options with which `ours` runs the version in another clone."""
    path = f"{clone}/engine{os.pathsep}{clone}"
    return {"env": os.environ | {"PYTHONPATH": path}, "cwd": scratch}
