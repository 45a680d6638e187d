"""Finds a folder again after it has been renamed or moved, and notices when it is gone."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from diyabc.errors import UserError
from diyabc.findings import Code, Finding

Outcome = TypeVar("Outcome")


class FolderLost(UserError):
    """A project's folder was deleted, or has gone where it cannot be followed."""


class FollowedFolder:
    """The folder that a path named at first, whatever that path names later.

    It can be followed only while it is `held` open, since that keeps its disk from being
    unmounted. At other times its loss is still noticed.
    """

    def __init__(self, path: Path, descriptor: int | None = None) -> None:
        """Remember which folder the path names now.

        A `descriptor` is one that another process held for this folder, and has passed on.
        """
        self._first = self._last = path
        self._first_absolute = Path(os.path.abspath(path))  # noqa: PTH100, to drop any '..'
        self._descriptors = [] if descriptor is None else [descriptor]
        self._inode: int | None = None
        with suppress(OSError):
            self._inode = (path.stat() if descriptor is None else os.fstat(descriptor)).st_ino

    def __reduce__(self) -> tuple[type["FollowedFolder"], tuple[Path]]:
        return FollowedFolder, (self._last,)  # a descriptor means nothing to another process

    @contextmanager
    def held(self) -> Iterator[int | None]:
        """Hold the folder open, so that it is followed if it moves within the `with` block.

        Yields its descriptor, where the system gives one.
        """
        try:
            descriptor = os.open(self.require(), os.O_RDONLY)
        except OSError:
            descriptor = None
        if descriptor is None:
            yield None
            return
        self._descriptors.append(descriptor)
        try:
            yield descriptor
        finally:
            self._find()
            self._descriptors.remove(descriptor)
            os.close(descriptor)

    @property
    def path(self) -> Path:
        """Where the folder is, or was last seen. To write in it, use `require` or `attempt`."""
        self._find()
        return self._last

    def require(self) -> Path:
        """Return where the folder is now, or raise `FolderLost`."""
        if self._find():
            return self._last
        cause = "the project's folder was deleted, or moved where it cannot be followed"
        if self._last.exists():
            cause += ", and another has taken its name"
        message = f"{cause}. Nothing more is stored. Open the project again where it is now."
        raise FolderLost([Finding(message, str(self._last), code=Code.PROJECT_MOVED)])

    def attempt(self, action: Callable[[Path], Outcome]) -> Outcome:
        """Call `action` with the folder's path, and again if it failed as the folder moved."""
        with self.held():
            while True:
                path = self.require()
                try:
                    return action(path)
                except (OSError, UserError):
                    if self.require() == path:
                        raise

    def relocated(self, path: Path) -> Path:
        """Return the present name of a path, which differs if it was in the folder as it moved."""
        now, absolute = self.path, Path(os.path.abspath(path))  # noqa: PTH100
        if now == self._first or not absolute.is_relative_to(self._first_absolute):
            return path
        return now / absolute.relative_to(self._first_absolute)

    def _find(self) -> bool:
        if self._is_at(self._last):
            return True
        # Twice, since it may be renamed again between asking for its name and looking there.
        for descriptor in self._descriptors[:1] * 2:
            with suppress(OSError):
                if self._is_at(path := _path_of(descriptor)):
                    self._last = path
                    return True
        return False

    def _is_at(self, path: Path) -> bool:
        try:
            if held := self._descriptors[:1]:
                return os.path.samestat(path.stat(), os.fstat(held[0]))
            # The number of a network disk changes when it is mounted again.
            return self._inode in (path.stat().st_ino, None)
        except OSError:
            return False


def _path_of(descriptor: int) -> Path:
    if sys.platform == "darwin":
        import fcntl

        return Path(os.fsdecode(fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024)).strip(b"\0")))
    return Path(f"/proc/self/fd/{descriptor}").readlink()
