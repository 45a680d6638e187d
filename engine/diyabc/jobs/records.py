"""What running and finished jobs write in `jobs/`, for any process on any node to read.

A record only describes. Nothing in it is ever run.
"""

import json
import os
import re
import socket
import tempfile
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from diyabc.findings import Finding
from diyabc.progress import Progress
from diyabc.storage.files import atomic_file
from diyabc.storage.links import is_inside, is_own_file, make_folder

FORMAT = 1
#: A job on another node counts as dead once its record has been unchanged for this long.
SILENT_SECONDS = 60
_KEPT = 20
_STATES = ("queued", "running", "done", "cancelled", "failed", "dead")
_MOST_BYTES = 100_000
_MOST_UNITS = 10**15
_DAY = 86_400
_RESULT_NAME = re.compile(r"[0-9]+-[a-z-]+")


@dataclass(frozen=True)
class Record:
    """The state, progress and results of one submitted job."""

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
    #: In seconds since 1970; 0 if the record's own time is absurd.
    submitted: float
    #: queued, running, done, cancelled, failed or dead.
    state: str = "queued"
    progress: Progress | None = None
    #: The folders, under `results/`, of the results that it has saved.
    results: list[str] = field(default_factory=list)
    error: str | None = None
    #: The device and inode of the project's folder, which a copy of the project does not share.
    folder_id: str | None = None
    #: What a detached simulation had to say, such as that some of a cluster's jobs died.
    findings: list[Finding] = field(default_factory=list)

    @property
    def is_live(self) -> bool:
        return self.state in ("queued", "running")


def new_record(steps: list[str], lane: str, pid: int) -> Record:
    name = f"{_time_name(time.time_ns())}-{uuid.uuid4().hex[:6]}"
    return Record(name, steps, lane, _host(), pid, _birth(pid) or 0.0, time.time())


def _time_name(nanoseconds: int) -> str:
    return f"{nanoseconds // 1000:017d}"


def _host() -> str:
    """Name this machine and its process namespace.

    Containers may share a host's name, but their processes are numbered apart.
    """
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


def _folder_id(folder: Path) -> str | None:
    with suppress(OSError):
        status = folder.stat()
        return f"{status.st_dev}:{status.st_ino}"
    return None


def write_record(folder: Path, record: Record) -> None:
    make_folder(folder, "jobs")
    values = asdict(replace(record, folder_id=_folder_id(folder)))
    with atomic_file(job_file(folder, record.name, "json"), durable=False) as temporary:
        temporary.write_text(json.dumps({"format": FORMAT, **values}), encoding="utf-8")


def read_records(folder: Path) -> list[Record]:
    """Read the project's job records, oldest first.

    One whose process has gone without a word is given as dead.
    """
    records = []
    paths = (folder / "jobs").glob("*.json") if is_inside(folder / "jobs", folder) else ()
    for path in sorted(paths):
        if (record := _read(path)) and record.is_live and (cause := _why_dead(record, path)):
            # It may have finished properly between the two looks.
            record = _read(path)
            if record and record.is_live:
                record = replace(record, state="dead", error=cause)
        records += [record] if record else []
    # Finished jobs dated in the future would otherwise pass for the latest for ever.
    now = _time_name(time.time_ns() + 10**9 * SILENT_SECONDS)
    return sorted(records, key=lambda r: r.is_live or bool(r.submitted and r.name < now))


def _read(path: Path) -> Record | None:
    import msgspec

    with suppress(OSError, ValueError, RecursionError, msgspec.DecodeError):
        if is_own_file(path, path.parent):
            with path.open("rb") as file:
                # msgspec's own JSON refuses the undecodable bytes of a path that an error quotes.
                record = msgspec.convert(json.loads(file.read(_MOST_BYTES)), Record)
            return _plausible(replace(record, name=path.stem))
    return None


def _plausible(record: Record) -> Record:
    """Drop the values that no job could have written, so that none is shown or acted on."""
    progress = record.progress
    if progress and not (
        0 <= progress.done <= (_MOST_UNITS if progress.total is None else progress.total)
        and (progress.total or 0) <= _MOST_UNITS
        and (progress.rate is None or 1 / _MOST_UNITS < progress.rate < _MOST_UNITS)
        and len(progress.stage + progress.unit) < 500
    ):
        progress = None
    # A fix is a change to the project, which no record may propose.
    return replace(
        record,
        steps=[step[:40] for step in record.steps[:20]],
        submitted=record.submitted if _DAY < record.submitted < time.time() + _DAY else 0.0,
        state=record.state if record.state in _STATES else "dead",
        progress=progress,
        results=list(filter(_RESULT_NAME.fullmatch, record.results)),
        error=record.error and record.error[:2000],
        findings=[replace(each, fix=None) for each in record.findings[:20]],
    )


def _why_dead(record: Record, path: Path) -> str | None:
    """Say why a record that claims to be live is not, if it is not."""
    if record.host == _host():
        born = _birth(record.pid)
        if born is None or abs(born - record.born) > 2:
            return _last_words(path)
        if record.folder_id == _folder_id(path.parent.parent):
            return None
        if record.folder_id:
            return "It was started in another folder, of which this project is a copy."
    return _last_words(path) if _is_silent(path) else None


def _is_silent(path: Path) -> bool:
    try:
        changed = path.stat().st_mtime
    except OSError:
        return True
    now = time.time()
    # The file server's clock dated the record, and ours may differ from it.
    with suppress(OSError), tempfile.TemporaryFile(dir=path.parent) as probe:
        now = os.fstat(probe.fileno()).st_mtime
    # A live job keeps dating its record anew, so a date in the future is as dead as an old one.
    return abs(now - changed) > SILENT_SECONDS


def _last_words(path: Path) -> str:
    words = "It ended without finishing: it was killed, or its machine or disk failed."
    log = path.with_suffix(".log")
    with suppress(OSError, IndexError):
        # A log with a second name may be a hard link to any file.
        if is_own_file(log, path.parent) and (status := log.stat()).st_nlink == 1:
            with log.open("rb") as file:
                file.seek(max(status.st_size - _MOST_BYTES, 0))
                last = file.read(_MOST_BYTES).decode(errors="replace").strip().splitlines()[-1]
            return f"{words} It last wrote: {last[:300]}"
    return words


def forget_old_records(folder: Path) -> None:
    for record in [record for record in read_records(folder) if not record.is_live][:-_KEPT]:
        forget_record(folder, record)


def forget_record(folder: Path, record: Record) -> None:
    if not is_inside(folder / "jobs", folder):
        return
    for suffix in ("log", "stop", "json"):
        with suppress(OSError):
            job_file(folder, record.name, suffix).unlink()
