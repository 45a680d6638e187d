"""The one family of errors that users can cause, and fix."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

from diyabc.findings import Code, Finding

Named = TypeVar("Named", bound=StrEnum)


class UserError(Exception):
    """The input is wrong. `problems` lists each cause with its place."""

    def __init__(
        self,
        cause: str | Iterable[Finding],
        file: Path | str | None = None,
        line: int | None = None,
    ) -> None:
        if isinstance(cause, str):
            cause = [Finding(cause, None if file is None else str(file), line)]
        self.problems = tuple(cause)
        super().__init__("\n".join(map(str, self.problems)))


@contextmanager
def coded(code: Code) -> Iterator[None]:
    """Give this code to the errors raised inside that have no more exact one."""
    try:
        yield
    except UserError as error:
        error.problems = tuple(with_code(problem, code) for problem in error.problems)
        raise


def with_code(problem: Finding, code: Code) -> Finding:
    """Return the finding with this code, unless it already has a more exact one."""
    return replace(problem, code=code) if problem.code == Code.BAD_INPUT else problem


def system_error(error: OSError) -> str:
    """Return a message that says what the system refused, and what to do about it."""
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
    """Return a sentence that names the choice nearest to a misspelt word, or lists them all."""
    known = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean '{known[close[0]]}'?"
    return f"Choose from: {listing(known.values(), 12)}." if known else "Remove it."


def named_choice(choices: type[Named], word: str, what: str) -> Named:
    """Return the choice that a word names, ignoring case, or raise `UserError`."""
    if found := next((choice for choice in choices if choice.lower() == word.lower()), None):
        return found
    raise UserError(f"'{word}' is no {what}. {suggest(word, choices)}")


def listing(names: Iterable[object], most: int = 6) -> str:
    """Join names with commas, cut short after `most` so that a message stays readable."""
    words = [str(name) for name in names]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Return a number with its noun in the singular or plural: '1 locus', '30 loci'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def joined(names: Iterable[str], most: int = 4) -> str:
    """Join names as a sentence does, as in 'A, B and C', cut short if they are many."""
    *others, last = words = list(dict.fromkeys(names))
    if len(words) > most:
        return listing(words, most - 1)
    return f"{', '.join(others)} and {last}" if others else last
