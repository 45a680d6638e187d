"""Rewrites numbers, sums and conditions in the few forms that DIYABC reads correctly."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from diyabc.errors import UserError
from diyabc.model.conditions import Condition
from diyabc.model.priors import Prior
from diyabc.model.scenario import Kind
from diyabc.model.sums import Sum, parse_sum


def number_text(number: float) -> str:
    """Write a number in full and without an exponent."""
    return np.format_float_positional(number + 0.0, trim="-")


def readable_sum(
    value: Sum, kind: Kind, names: Mapping[str, str], fixed: Callable[[Kind, float], str]
) -> Sum:
    """Return the same sum with a parameter first, then what is added, then what is subtracted.

    DIYABC takes a word that starts with a number for that number, and finds no parameter before
    a plus that follows a minus. It takes a rate of 0, and a fraction within a sum, for a name.
    Where a number cannot stand, `fixed` gives the name of a parameter with that value.
    """
    constant = value.constant
    if not value.terms:
        plain = kind.is_whole or constant != 0
        return parse_sum(number_text(constant) if plain else fixed(kind, 0))
    added: list[str] = []
    subtracted: list[str] = []
    for name, coefficient in value.terms:
        # A parameter that cancels out is still a column of the table.
        added += [names[name]] * (coefficient or 1)
        subtracted += [names[name]] * (-coefficient or 1)
    if not added:
        added, constant = [fixed(kind, max(constant, 0))], min(constant, 0)
    if constant:
        word = number_text(abs(constant)) if kind.is_whole else fixed(kind, abs(constant))
        (added if constant > 0 else subtracted).append(word)
    return parse_sum("-".join(["+".join(added), *subtracted]))


def as_comparison(condition: Condition, kind: Kind, names: Mapping[str, str]) -> Condition:
    """Return the comparison of two single parameters that says the same as a condition."""
    terms, least = _as_lower_bound(condition, kind)
    if sorted(terms.values()) != [-1, 1] or least not in ((0, 1) if kind.is_whole else (0,)):
        raise UserError(
            f"DIYABC compares single parameters, so it cannot read {condition}. Compare two "
            "parameters, or one with a number; a gap can be a parameter of its own, as in t1+gap."
        )
    smaller, larger = (parse_sum(names[name]) for name in sorted(terms, key=terms.__getitem__))
    return Condition(larger, smaller, least == 1 if kind.is_whole else condition.strict)


def bounded(prior: Prior, condition: Condition, kind: Kind) -> Prior:
    """Return the prior cut to the values that meet a condition on its parameter alone."""
    terms, least = _as_lower_bound(condition, kind)
    (coefficient,) = terms.values()
    if prior.is_fixed or not coefficient:
        return prior
    bound = least / coefficient
    # Sizes and times are rounded before they are compared, and a half is rounded up.
    if coefficient > 0:
        low = math.ceil(bound) - 0.5 if kind.is_whole else bound
        return replace(prior, min=max(prior.min, low))
    high = math.floor(bound) + 0.499999 if kind.is_whole else bound
    return replace(prior, max=min(prior.max, high))


def _as_lower_bound(condition: Condition, kind: Kind) -> tuple[dict[str, int], float]:
    """Return the coefficients of `larger - smaller`, and the least that their sum may be."""
    terms = Counter(dict(condition.larger.terms))
    terms.subtract(dict(condition.smaller.terms))
    least = condition.smaller.constant - condition.larger.constant
    if kind.is_whole:
        least = math.floor(least) + 1 if condition.strict else math.ceil(least)
    return terms, least
