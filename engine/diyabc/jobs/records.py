"""What running and finished jobs write in `jobs/`, for any process on any node to read.

A record only describes. Nothing in it is ever run.
"""

import json
import os
import socket
import tempfile
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from diyabc.files import atomic_file
from diyabc.progress import Progress

FORMAT = 1
#: A job on another node counts as dead once its record has been unchanged for this long.
SILENT_SECONDS = 60
_KEPT = 20


@dataclass(frozen=True)
class Record:
    #: Names sort in the order in which jobs were submitted.
    name: str
    #: The commands that it runs, in turn.
    steps: list[str]
    #: Jobs of one lane wait for each other; those without a lane wait for none.
    lane: str
    host: str
    pid: int
    #: When the process began, which tells it from a later one with the same number.
    born: float
    #: In seconds since 1970.
    submitted: float
    #: queued, running, done, cancelled, failed or dead.
    state: str = "queued"
    progress: Progress | None = None
    #: The folders, under `results/`, of the results that it has saved.
    results: list[str] = field(default_factory=list)
    error: str | None = None

    @property
    def is_live(self) -> bool:
        return self.state in ("queued", "running")


def new_record(steps: list[str], lane: str, pid: int) -> Record:
    name = f"{time.time_ns() // 1000:017d}-{uuid.uuid4().hex[:6]}"
    return Record(name, steps, lane, _host(), pid, _birth(pid) or 0.0, time.time())


def _host() -> str:
    """Containers may share a host's name, but their processes are numbered apart."""
    with suppress(OSError):
        return f"{socket.gethostname()} {Path('/proc/self/ns/pid').readlink()}"
    return socket.gethostname()


def _birth(pid: int) -> float | None:
    import psutil

    with suppress(psutil.Error, ValueError, OverflowError):
        if (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
            return process.create_time() - psutil.boot_time()
    return None


def job_file(folder: Path, name: str, suffix: str) -> Path:
    return folder / "jobs" / f"{name}.{suffix}"


def write_record(folder: Path, record: Record) -> None:
    (folder / "jobs").mkdir(exist_ok=True)
    with atomic_file(job_file(folder, record.name, "json"), durable=False) as temporary:
        temporary.write_text(json.dumps({"format": FORMAT, **asdict(record)}), encoding="utf-8")


def read_records(folder: Path) -> list[Record]:
    """Oldest first. One whose process has gone without a word is given as dead."""
    records = []
    for path in sorted((folder / "jobs").glob("*.json")):
        if (record := _read(path)) and record.is_live and _is_gone(record, path):
            # It may have finished properly between the two looks.
            record = _read(path)
            if record and record.is_live:
                record = replace(record, state="dead", error=_last_words(path))
        records += [record] if record else []
    return records


def _read(path: Path) -> Record | None:
    import msgspec

    with suppress(OSError, ValueError, msgspec.DecodeError):
        # msgspec's own JSON refuses the undecodable bytes of a path that an error quotes.
        return replace(msgspec.convert(json.loads(path.read_bytes()), Record), name=path.stem)
    return None


def _is_gone(record: Record, path: Path) -> bool:
    if record.host == _host():
        born = _birth(record.pid)
        return born is None or abs(born - record.born) > 2
    try:
        changed = path.stat().st_mtime
    except OSError:
        return True
    # The file server's clock dated the record, and ours may differ from it.
    with suppress(OSError), tempfile.TemporaryFile(dir=path.parent) as probe:
        return os.fstat(probe.fileno()).st_mtime - changed > SILENT_SECONDS
    return time.time() - changed > SILENT_SECONDS


def _last_words(path: Path) -> str:
    words = "It ended without finishing: it was killed, or its machine or disk failed."
    with suppress(OSError, IndexError):
        last = path.with_suffix(".log").read_text(errors="replace").strip().splitlines()[-1]
        return f"{words} It last wrote: {last[:300]}"
    return words


def forget_old_records(folder: Path) -> None:
    for record in [record for record in read_records(folder) if not record.is_live][:-_KEPT]:
        forget_record(folder, record)


def forget_record(folder: Path, record: Record) -> None:
    for suffix in ("log", "stop", "json"):
        with suppress(OSError):
            job_file(folder, record.name, suffix).unlink()
