"""Typed access to the values of a project file, with errors that name the setting."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from diyabc.errors import Named, UserError, named_choice, suggest, with_code
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Key, Locator

#: The code of an error, by the section that it is in.
_CODES: dict[str | int, Code] = {
    "data": Code.BAD_DATA,
    "samples": Code.BAD_DATA,
    "scenarios": Code.BAD_SCENARIO,
    "priors": Code.BAD_PRIOR,
    "derived": Code.BAD_PRIOR,
    "groups": Code.BAD_LOCI,
}


@dataclass(frozen=True)
class Setting:
    """One value of the file, None if absent. All settings of a file share `problems`."""

    value: Any
    locate: Locator
    key: Key = ()
    problems: list[Finding] = field(default_factory=list)

    def __getitem__(self, name: str) -> "Setting":
        return self._child(name, self._table().get(name))

    def _child(self, part: str | int, value: object) -> "Setting":
        return Setting(value, self.locate, (*self.key, part), self.problems)

    @property
    def name(self) -> str:
        return next((part for part in reversed(self.key) if isinstance(part, str)), "")

    def error(self, message: str) -> UserError:
        """Make an error that points to this setting's place in the file."""
        return UserError([self._placed(Finding(message))])

    def warn(self, code: Code, message: str) -> None:
        self.report(warning(code, message))

    def report(self, finding: Finding) -> None:
        """Record a finding at this setting's place in the file, and carry on."""
        self.problems.append(self._placed(finding))

    def _placed(self, finding: Finding) -> Finding:
        code = _CODES.get(self.key[0] if self.key else "", Code.BAD_SETTING)
        return self.locate(self.key, with_code(finding, code))

    @contextmanager
    def reporting(self, about: str = "") -> Iterator[None]:
        """Record an error raised inside and carry on, so that one reading finds every problem.

        An error that has no file yet is placed at this setting, and starts with `about`.
        """
        try:
            yield
        except UserError as error:
            for problem in error.problems:
                if problem.file is None:
                    problem = self._placed(replace(problem, message=about + problem.message))
                self.problems.append(problem)

    def _expect(self, kinds: tuple[type, ...], what: str, default: Any = None) -> Any:
        if self.value is None:
            if default is None:
                raise self.error(f"'{self.name}' is missing. Add it, as {what}.")
            return default
        if not isinstance(self.value, kinds) or isinstance(self.value, bool):
            raise self.error(f"'{self.name}' should be {what}, not {str(self.value)[:40]!r}.")
        return self.value

    def _table(self) -> Mapping[str, Any]:
        return self._expect((dict,), "a table of settings", {}) or {}

    def text(self, default: str | None = None) -> str:
        return str(self._expect((str,), "text in quotes", default))

    def number(self, default: float | None = None) -> float:
        value = self._expect((int, float), "a number", default)
        if abs(value) > 1e100 or math.isnan(value):
            raise self.error(f"'{self.name}' should be a finite number.")
        return float(value)

    def whole(self, low: int, high: int, default: int | None = None) -> int:
        """Return the value as a whole number from `low` to `high`, or raise `UserError`."""
        what = f"a whole number from {low} to {high:,}"
        value = self._expect((int,), what, default)
        if not low <= value <= high:
            raise self.error(f"'{self.name}' should be {what}, not {value}.")
        return int(value)

    def flag(self, default: bool) -> bool:
        if not isinstance(self.value, bool | None):
            raise self.error(f"'{self.name}' should be true or false.")
        return default if self.value is None else self.value

    def choice(self, choices: type[Named], default: Named | None = None) -> Named:
        word = self.text(default)
        try:
            return named_choice(choices, word, self.name)
        except UserError as error:
            raise self.error(str(error)) from None

    def items(self) -> list["Setting"]:
        """Return the elements of a list; none if it is absent."""
        values = self._expect((list,), "a list", [])
        return [self._child(index, value) for index, value in enumerate(values)]

    def entries(self) -> list["Setting"]:
        """Return the entries of a table; none if it is absent."""
        return [self[name] for name in self._table()]

    def only(self, *names: str) -> "Setting":
        """Report any key of this table that is not among `names`."""
        for entry in self.entries():
            if entry.name not in names:
                unknown = f"'{entry.name}' is not a setting here. {suggest(entry.name, names)}"
                self.problems.extend(entry.error(unknown).problems)
        return self
