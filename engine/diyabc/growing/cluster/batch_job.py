"""Follows one batch job, and tells from the evidence whether it has ended."""

import os
import time
from contextlib import suppress
from pathlib import Path

from diyabc.growing.cluster.job_script import END_MARK, JobFiles

#: A job that has started is dead once its files are unchanged for this long, unless it is listed.
SILENT_SECONDS = 60.0
#: How long a job must be gone from the queue, whose answers may lag or be empty for a moment.
UNLISTED_SECONDS = 10.0
_QUOTED_LINES, _QUOTED_BYTES = 12, 2000


class BatchJob:
    def __init__(self, number: str, files: JobFiles) -> None:
        self.number, self.files = number, files
        self.submitted = time.monotonic()
        #: When it was first seen to run, and to have connected.
        self.started: float | None = None
        self.connected: float | None = None
        #: What the batch system said of its end.
        self.state = ""
        self._listed, self._dropped = False, False
        self._unlisted_since: float | None = None
        self._stamps: list[int | None] = [None, None, None]
        self._changed = self.submitted

    def note_queue(self, ended: dict[str, str] | None) -> None:
        """Take in an answer of `BatchCommands.ended`."""
        now = time.monotonic()
        self._listed = ended is not None and self.number not in ended
        if self._listed:
            self._unlisted_since, self._changed, self.state = None, now, ""
        elif ended is not None:
            self.state = ended[self.number] or self.state
            self._unlisted_since = self._unlisted_since or now
            self._dropped = now - max(self._unlisted_since, self._changed) >= UNLISTED_SECONDS

    def has_ended(self, is_connected: bool) -> bool:
        now = time.monotonic()
        if is_connected:
            self.started, self.connected = self.started or now, self.connected or now
            return False
        if self.connected:  # a worker never connects twice
            return True
        # Times are compared only with each other, since the file server has its own clock.
        files = self.files
        stamps = [_modified(path) for path in (files.log, files.output, files.heartbeat)]
        if stamps != self._stamps:
            self._stamps, self._changed, self._dropped = stamps, now, False
            self.started = self.started or now
        is_silent = bool(self.started) and not self._listed and now - self._changed > SILENT_SECONDS
        return self._dropped or is_silent or self.logged_its_end()

    def logged_its_end(self) -> bool:
        return any(END_MARK in line for line in _last_lines(self.files.log))

    def obituary(self) -> str:
        """Say how the job ended, quote the end of its logs, and say where they are."""
        when = "after" if self.connected else "before"
        state = f" ({self.state})" if self.state else ""
        parts = [f"Job {self.number} ended {when} it connected{state}."]
        for title, path in (("Its log", self.files.log), ("Its output", self.files.output)):
            if lines := _last_lines(path)[-_QUOTED_LINES:]:
                parts += [f"{title}, {path}, ends:", *(f"  {line}" for line in lines)]
        if len(parts) == 1:
            parts.append(
                f"It wrote nothing in its log, {self.files.log}. It may have been cancelled or "
                "killed, or its node may be unable to write in that folder."
            )
        return "\n".join(parts)


def _modified(path: Path) -> int | None:
    # Opening a file makes NFS ask the server, where stat alone may answer from a cache.
    with suppress(OSError), path.open("rb") as file:
        return os.fstat(file.fileno()).st_mtime_ns
    return None


def _last_lines(path: Path) -> list[str]:
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _QUOTED_BYTES, 0))
        lines = file.read(_QUOTED_BYTES).decode(errors="replace").splitlines()
        plain = ("".join(c if c.isprintable() else " " for c in line).rstrip() for line in lines)
        return [line for line in plain if line]
    return []
