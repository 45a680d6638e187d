"""Times, sizes and rates as scenarios write them: sums and differences such as `t1-db`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError

NAME = r"[^\W\d]\w*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TERM = re.compile(rf"([+-]?)(?:({NUMBER})|({NAME}))")


@dataclass(frozen=True)
class Sum:
    """A constant plus parameters, each with a whole coefficient."""

    constant: float
    terms: tuple[tuple[str, int], ...]
    text: str = field(compare=False)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.terms)

    def evaluate(self, values: Mapping[str, Floats], draws: int) -> Floats:
        total = np.full(draws, self.constant)
        for name, coefficient in self.terms:
            total += coefficient * values[name]
        return total

    def __str__(self) -> str:
        return self.text


def parse_sum(text: str) -> Sum:
    constant, position = 0.0, 0
    coefficients: dict[str, int] = {}
    while position < len(text) or position == 0:
        term = _TERM.match(text, position)
        if term is None or (position > 0 and not term[1]):
            raise UserError(
                f"'{text}' is not a number, a parameter, or a sum or difference of these "
                "(such as t1-db)."
            )
        sign = -1 if term[1] == "-" else 1
        if term[2]:
            constant += sign * float(term[2])
        else:
            coefficients[term[3]] = coefficients.get(term[3], 0) + sign
        position = term.end()
    if not math.isfinite(constant):
        raise UserError(f"'{text}' is too large a number.")
    return Sum(constant, tuple(coefficients.items()), text)
