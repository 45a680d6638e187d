"""A TOML file as the user wrote it: its values, and the line on which each one stands."""

import re
import tomllib
from bisect import bisect_left
from dataclasses import replace
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.project import Key

#: Finding a line takes several parses, so a large file full of errors gets only the first ones'.
_MOST_LINES_PARSED = 400_000


class TomlSource:
    def __init__(self, text: str, path: Path) -> None:
        self._path, self._lines = path, text.split("\n")
        self._lines_left = _MOST_LINES_PARSED
        try:
            self.values = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).rpartition(" (at ")
            line = int(found[0]) if (found := re.search(r"\d+", place)) else len(self._lines)
            raise UserError(
                f"this is not valid TOML: {cause[:1].lower()}{cause[1:]}. Check the quotes, "
                "commas and brackets, and that no key is given twice.",
                path,
                line,
            ) from None
        except (ValueError, RecursionError):
            raise UserError(
                "a number is far too long, or lists are nested too deep.", path
            ) from None

    def locate(self, key: Key, problem: Finding) -> Finding:
        """Give a problem the line of `key`, or of the nearest table above a key that is missing."""
        while _find(self.values, key) is None:
            key, problem = key[:-1], replace(problem, line=None)
        return replace(problem, file=str(self._path), line=self._line(key, problem.line))

    def _line(self, key: Key, line_in_value: int | None) -> int | None:
        if not key or self._lines_left < 0:
            return None
        # Parsers report no positions, so find the shortest start of the file that has the key.
        last = bisect_left(range(len(self._lines) + 1), True, key=lambda n: self._has(n, key))
        first = self._complete_start(last - 1)[0] + 1
        if line_in_value is not None and last > first:
            opens_alone = self._lines[first - 1].rstrip().endswith(('"""', "'''"))
            return min(first + opens_alone + line_in_value - 1, last)
        value = _find(self.values, key)
        if isinstance(key[-1], int) and isinstance(value, str):
            quoted = re.compile(f"[\"']{re.escape(value)}[\"']")
            lines = range(first, last + 1)
            return next((n for n in lines if quoted.search(self._lines[n - 1])), first)
        return first

    def _has(self, lines: int, key: Key) -> bool:
        return _find(self._complete_start(lines)[1], key) is not None

    def _complete_start(self, lines: int) -> tuple[int, dict[str, Any]]:
        """Parse the most lines, up to `lines`, that do not stop inside a value.

        Returns their number, and what they hold.
        """
        self._lines_left -= lines
        while True:
            try:
                return lines, tomllib.loads("\n".join(self._lines[:lines]))
            except tomllib.TOMLDecodeError:  # a value's first line has its key
                lines = next(n for n in reversed(range(lines)) if "=" in self._lines[n])


def _find(value: Any, key: Key) -> Any:
    for part in key:
        try:
            value = value[part]
        except (KeyError, IndexError, TypeError):
            return None
    return value
