"""The one family of errors that users can cause, and fix."""

import errno
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from pathlib import Path
from typing import Literal, TypeVar

Choice = TypeVar("Choice", bound=StrEnum)


@dataclass(frozen=True)
class Problem:
    """Something wrong or doubtful in the user's input, and where it is."""

    message: str
    file: str | None = None
    line: int | None = None
    severity: Literal["error", "warning"] = "error"
    #: A condition on the priors that would remove the problem, if there is one.
    condition: str | None = None
    #: The setting of the project file that it concerns, where an editor needs to know.
    key: tuple[str | int, ...] = ()

    def __post_init__(self) -> None:
        # Messages quote users' words, and a damaged file may hold a very long one.
        object.__setattr__(
            self, "message", re.sub(r"(\S{40})\S{260,}(\S{5})", r"\1…\2", self.message)
        )

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else None]
        return ": ".join(filter(None, [", ".join(filter(None, place)), self.message]))


class UserError(Exception):
    """The input is wrong. `problems` lists each cause with its place."""

    def __init__(
        self,
        cause: str | Iterable[Problem],
        file: Path | str | None = None,
        line: int | None = None,
    ) -> None:
        if isinstance(cause, str):
            cause = [Problem(cause, None if file is None else str(file), line)]
        self.problems = tuple(cause)
        super().__init__("\n".join(map(str, self.problems)))


def system_error(error: OSError) -> str:
    """What the system refused, and what to do about it."""
    place = f"{Path(error.filename).parent}: " if isinstance(error.filename, str) else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"{place}the disk or your quota is full. What was stored is intact: make room, and "
            "run the same command again."
        )
    if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
        return (
            f"{place}this folder is read-only for you. Change its permissions, or work on a copy."
        )
    return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the choice nearest to a misspelt word, or else lists the choices."""
    known = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean '{known[close[0]]}'?"
    return f"Choose from: {listing(known.values(), 12)}." if known else "Remove it."


def named_choice(choices: type[Choice], word: str, what: str) -> Choice:
    """The choice that a word names, in any case."""
    if found := next((choice for choice in choices if choice.lower() == word.lower()), None):
        return found
    raise UserError(f"'{word}' is no {what}. {suggest(word, choices)}")


def listing(names: Iterable[object], most: int = 6) -> str:
    """Names separated by commas, cut short so that a message stays readable."""
    words = [str(name) for name in names]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 locus', '30 loci'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
