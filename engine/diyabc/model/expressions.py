"""Quantities that users derive from parameters, such as `DB*NS/NF1`. Parsed, never executed."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, suggest
from diyabc.model.sums import NAME, NUMBER

MOST_TOKENS, MOST_DEPTH = 200, 30
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_FUNCTIONS = {
    "log": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
}
_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\S")
Interval = tuple[float, float]


@dataclass(frozen=True)
class Expression:
    text: str
    #: In postfix order: numbers, names of parameters, and operations.
    steps: tuple[float | str | np.ufunc, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    def evaluate(self, values: Mapping[str, Floats | float]) -> Floats:
        return np.asarray(self._run(values, float, lambda operation, given: operation(*given)))

    def bounds(self, ranges: Mapping[str, Interval]) -> Interval:
        """Return an interval that holds every value, given those that hold the parameters."""
        low, high = self._run(ranges, lambda number: (number, number), _apply_to_intervals)
        return float(low), float(high)

    def _run(
        self,
        values: Mapping[str, Any],
        constant: Callable[[float], Any],
        apply: Callable[[np.ufunc, list[Any]], Any],
    ) -> Any:
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, np.ufunc):
                    stack[-step.nin :] = [apply(step, stack[-step.nin :])]
                else:
                    stack.append(values[step] if isinstance(step, str) else constant(step))
        return stack[0]


def _apply_to_intervals(operation: np.ufunc, intervals: list[Interval]) -> Interval:
    """Return an interval that holds every result of an operation on these intervals.

    Every operation is monotonic on each side of 0, so its extremes lie at ends or at 0.
    """
    points = [(low, high, *([-0.0, 0.0] if low < 0 <= high else [])) for low, high in intervals]
    values = np.array([operation(*corner) for corner in product(*points)])
    return (-math.inf, math.inf) if np.isnan(values).any() else (values.min(), values.max())


def parse_expression(text: str) -> Expression:
    tokens = _TOKEN.findall(text.replace("**", "^").replace("×", "*"))
    if len(tokens) > MOST_TOKENS:
        raise UserError(f"an expression can have at most {MOST_TOKENS} names, numbers and signs.")
    parser = _Parser(text, tokens)
    parser.sum(0)
    parser.expect("")
    expression = Expression(text.strip(), tuple(parser.steps))
    if not expression.names:
        raise UserError(f"'{text}' names no parameter.")
    return expression


def parse_named(text: str) -> tuple[str, Expression]:
    """Read 'severity = DB*NS/NF1'. An expression without a name is called by its text."""
    name, equals, formula = text.partition("=")
    if equals and not re.fullmatch(NAME, name.strip()):
        raise UserError(f"'{name.strip()}' is no name. Write one as in severity=DB*NS/NF1.")
    return name.strip(), parse_expression(formula if equals else text)


class _Parser:
    def __init__(self, text: str, tokens: list[str]) -> None:
        self._text, self._tokens = text, ["", *reversed(tokens)]
        self.steps: list[float | str | np.ufunc] = []

    def sum(self, depth: int) -> None:
        self._product(depth)
        while sign := self._take("+", "-"):
            self._product(depth)
            self.steps.append(_OPERATORS[sign])

    def _product(self, depth: int) -> None:
        self._power(depth)
        while sign := self._take("*", "/"):
            self._power(depth)
            self.steps.append(_OPERATORS[sign])

    def _power(self, depth: int) -> None:
        if depth > MOST_DEPTH:
            raise UserError(f"an expression can be nested at most {MOST_DEPTH} deep.")
        if self._take("-"):
            self._power(depth + 1)
            self.steps.append(np.negative)
            return
        self._atom(depth)
        if self._take("^"):
            self._power(depth + 1)
            self.steps.append(np.power)

    def _atom(self, depth: int) -> None:
        token = self._tokens[-1]
        if self._take("("):
            self.sum(depth + 1)
            self.expect(")")
        elif re.fullmatch(NUMBER, token):
            self.steps.append(float(self._tokens.pop()))
        elif not re.fullmatch(NAME, token):
            raise self._error("a number, a parameter or '('")
        elif self._tokens[-2] == "(":
            self._call(depth)
        else:
            self.steps.append(self._tokens.pop())

    def _call(self, depth: int) -> None:
        name = self._tokens.pop()
        if name not in _FUNCTIONS:
            raise UserError(f"'{name}' is not a function. {suggest(name, _FUNCTIONS)}")
        for before in "(,"[: _FUNCTIONS[name].nin]:
            self.expect(before)
            self.sum(depth + 1)
        self.expect(")")
        self.steps.append(_FUNCTIONS[name])

    def _take(self, *tokens: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in tokens else None

    def expect(self, token: str) -> None:
        if self._take(token) is None:
            raise self._error(f"'{token}'" if token else "one of + - * / ^")

    def _error(self, expected: str) -> UserError:
        found = f"'{self._tokens[-1]}'" if self._tokens[-1] else "the end"
        return UserError(f"in '{self._text[:80]}', expected {expected} but found {found}.")
