"""Conditions between parameters, such as `t2 > t1`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from diyabc.arrays import Bools, Floats
from diyabc.errors import UserError
from diyabc.model.sums import Sum, parse_sum


@dataclass(frozen=True)
class Condition:
    """A constraint on parameters: `larger > smaller`, or `larger >= smaller` if not strict."""

    larger: Sum
    smaller: Sum
    strict: bool

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.larger.names + self.smaller.names))

    def holds(self, values: Mapping[str, Floats], draws: int) -> Bools:
        larger, smaller = self.larger.evaluate(values, draws), self.smaller.evaluate(values, draws)
        return larger > smaller if self.strict else larger >= smaller

    def __str__(self) -> str:
        operator = ">" if self.strict else ">="
        if self.larger.terms:
            return f"{self.larger} {operator} {self.smaller}"
        return f"{self.smaller} {operator.replace('>', '<')} {self.larger}"


def parse_condition(text: str) -> Condition:
    compact = re.sub(r"\s*([-+<>=])\s*", r"\1", text.strip().replace("≥", ">=").replace("≤", "<="))
    parts = re.split(r"(<=|>=|<|>)", compact)
    if len(parts) != 3 or not all(parts):
        raise UserError(
            f"'{text}' is not a condition. Make one comparison with <, >, <= or >=, "
            "as in 't2 > t1'."
        )
    left, operator, right = parse_sum(parts[0]), parts[1], parse_sum(parts[2])
    if not left.terms and not right.terms:
        raise UserError(f"the condition '{text}' names no parameter. Remove it.")
    larger, smaller = (left, right) if operator[0] == ">" else (right, left)
    return Condition(larger, smaller, strict=len(operator) == 1)


@dataclass(frozen=True)
class Block:
    """Parameters that conditions tie together, and so must be redrawn together."""

    names: tuple[str, ...]
    conditions: tuple[Condition, ...]


def independent_blocks(names: Sequence[str], conditions: Sequence[Condition]) -> list[Block]:
    """Split the parameters into sets that no condition joins.

    Redrawing each set alone gives the same distribution as redrawing all, in far fewer draws.
    """
    tied = {name: frozenset([name]) for name in names}
    for condition in conditions:
        joined = frozenset().union(*(tied[name] for name in condition.names))
        tied.update(dict.fromkeys(joined, joined))
    return [
        Block(
            tuple(name for name in names if name in members),
            tuple(condition for condition in conditions if condition.names[0] in members),
        )
        for members in dict.fromkeys(tied.values())
    ]
