"""Opens a file whose reading shows as the progress of a long step."""

import io
from pathlib import Path
from typing import Any

from diyabc.progress import report_bytes


class _ReportedFile(io.FileIO):
    _done = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._done += count
        report_bytes(self._done)
        return count


def open_reported(path: Path) -> io.BufferedReader:
    """Open a file to read its bytes. Any read raises `Cancelled` once the step should stop."""
    return io.BufferedReader(_ReportedFile(path))
