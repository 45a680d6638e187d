"""Draws from the priors with numpy, for checks and plots that should not wait for a compiler."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.conditions import Block, Condition, independent_blocks
from diyabc.model.priors import Parameter

#: Conditions that hold in none of this many draws count as impossible.
MOST_TRIES = 4_000_000


class UnmetConditions(Exception):
    """No draw met `condition` together with the conditions `earlier`."""

    def __init__(self, condition: Condition, earlier: Sequence[Condition]) -> None:
        self.condition, self.earlier = condition, earlier


@dataclass(frozen=True)
class Draws:
    """`count` draws from the priors, as an array of values for each parameter."""

    values: dict[str, Floats]
    count: int
    #: The share of unconditioned draws that meet all conditions.
    acceptance: float

    def where(self, condition: Condition) -> "Draws":
        """Return only the draws that meet a condition."""
        kept = condition.holds(self.values, self.count)
        values = {name: column[kept] for name, column in self.values.items()}
        return Draws(values, int(kept.sum()), self.acceptance * float(kept.mean()))


_Sampler = Callable[[Parameter, int], Floats]


def draw_priors(
    parameters: Sequence[Parameter],
    conditions: Sequence[Condition],
    count: int,
    extremes: bool = False,
) -> Draws:
    """Return `count` draws that meet the conditions, the same at every call.

    With `extremes`, values often sit on a bound, which finds what is possible but rare. Where
    conditions are very seldom met, the draws that were found are repeated.
    """
    rng = np.random.default_rng(0)

    def sample(parameter: Parameter, size: int) -> Floats:
        probability = rng.uniform(-1, 2, size).clip(0, 1) if extremes else rng.random(size)
        return parameter.rounded(parameter.prior.quantile(probability))

    by_name = {parameter.name: parameter for parameter in parameters}
    values: dict[str, Floats] = {}
    acceptance = 1.0
    for block in independent_blocks(list(by_name), conditions):
        drawn = _draw_block(block, by_name, count, sample)
        values |= drawn.values
        acceptance *= drawn.acceptance
    return Draws(values, count, acceptance)


def _draw_block(
    block: Block, parameters: Mapping[str, Parameter], count: int, sample: _Sampler
) -> Draws:
    parts: list[Draws] = []
    tried = found = furthest = 0
    size = count
    while found < count and tried < max(MOST_TRIES, count):
        # A parameter is drawn only once a condition needs it, so most failures cost little.
        draws = Draws({}, size, 1.0)
        for index, condition in enumerate(block.conditions):
            furthest = max(furthest, index)
            draws = _completed(draws, condition.names, parameters, sample).where(condition)
            if not draws.count:
                break
        parts.append(_completed(draws, block.names, parameters, sample))
        tried, found, size = tried + size, found + draws.count, min(2 * size, 500_000)
    if not found:
        raise UnmetConditions(block.conditions[furthest], block.conditions[:furthest])
    values = {
        n: np.resize(np.concatenate([p.values[n] for p in parts]), count) for n in block.names
    }
    return Draws(values, count, found / tried)


def _completed(
    draws: Draws, names: Sequence[str], parameters: Mapping[str, Parameter], sample: _Sampler
) -> Draws:
    new = {n: sample(parameters[n], draws.count) for n in names if n not in draws.values}
    return Draws(draws.values | new, draws.count, draws.acceptance)
