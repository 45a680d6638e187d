"""Posteriors of times, turned from generations into years."""

import math
from dataclasses import astuple, replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.summaries import Summary, quantiles, summarise_sample
from diyabc.model.expressions import Expression
from diyabc.model.generation_time import GenerationTime
from diyabc.model.project import Project
from diyabc.model.scenario import Kind, Scenario

_TIMES, _LENGTHS = 1000, 100
_KEEP_UNITS = (np.add, np.subtract, np.negative, np.minimum, np.maximum)


def is_time(expression: Expression, project: Project, scenario: Scenario) -> bool:
    """Say whether an expression is a time parameter, or a sum or difference of such.

    A product is not, since `5*t` may be in years already.
    """
    times = {p.name for p in project.parameters(scenario) if p.kind is Kind.TIME}
    operations = (step for step in expression.steps if isinstance(step, np.ufunc))
    return times.issuperset(expression.names) and all(each in _KEEP_UNITS for each in operations)


def in_years(summary: Summary, values: Floats, weights: Floats, length: GenerationTime) -> Summary:
    """Summarise a time multiplied by an independent, uniform generation time.

    `summary` is that of the weighted sample, in generations. Nothing is drawn at random: evenly
    spaced quantiles of the time are crossed with those of the generation time.
    """
    if length.min == length.max:
        return Summary(*(length.min * each for each in astuple(summary)))
    spread, count = length.max - length.min, _LENGTHS * (1 if summary.sd else 10)
    times = quantiles(values, weights, (np.arange(_TIMES) + 0.5) / _TIMES if summary.sd else [0.5])
    years = np.outer(times, length.min + spread * (np.arange(count) + 0.5) / count).ravel()
    variance = (summary.sd * length.mean) ** 2 + (summary.sd**2 + summary.mean**2) * spread**2 / 12
    crossed = summarise_sample(years, np.ones(len(years)), (years.min(), years.max()))
    return replace(crossed, mean=summary.mean * length.mean, sd=math.sqrt(variance))
