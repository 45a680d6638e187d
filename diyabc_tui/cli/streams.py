"""Standard output and error that show control characters as text, and never stop the work."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from diyabc.display import visible_lines

#: The reader has left, as `head` does, or the stream was closed from the start.
_CLOSED = (errno.EPIPE, errno.ECONNRESET, errno.EBADF)


class _Proxy:
    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


class _Unfailing(_Proxy):
    """Discards all text from the first write that fails, and keeps that `failure`."""

    failure: OSError | None = None

    def write(self, text: str) -> int:
        self._attempt(self.stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self.stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self.failure = self.failure or error
            # Python flushes once more as it ends, and child processes inherit the descriptor.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self.stream.fileno())


class _Visible(_Proxy):
    """A stream that spells out control characters.

    Covers what libraries print, such as a usage error that quotes an argument.
    """

    def write(self, text: str) -> int:
        self.stream.write(visible_lines(text))
        return len(text)


def styled(stream: TextIO) -> TextIO:
    """Return the stream that lets our own colours through. Its text must be visible already."""
    return cast(TextIO, stream.stream) if isinstance(stream, _Visible) else stream


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guard both streams, and afterwards exit with 1 if output that was wanted is lost."""
    _open_missing_streams()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a server's locale may lack our characters
    out, err = _Unfailing(sys.stdout), _Unfailing(sys.stderr)
    with redirect_stdout(cast(TextIO, _Visible(out))), redirect_stderr(cast(TextIO, _Visible(err))):
        try:
            yield
        except SystemExit as ending:
            out.flush()
            if out.failure and out.failure.errno not in _CLOSED:
                err.write(
                    f"error: standard output could not be written ({out.failure.strerror}). "
                    "The command ran to its end, and what it saves is saved.\n"
                )
                ending.code = ending.code or 1
            raise
        finally:
            out.flush()
            err.flush()


def _open_missing_streams() -> None:
    """Fill the descriptors that `>&-` leaves free, or else a table's file would be given one."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            stream = open(os.devnull, mode, encoding="utf-8")  # noqa: PTH123, SIM115
            os.set_inheritable(stream.fileno(), True)
            setattr(sys, name, stream)
