"""Puts the posterior's dates, sizes and rates on a scenario's events."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from diyabc.errors import joined
from diyabc.findings import Code
from diyabc.inference.summaries import Summary, summarise_sample
from diyabc.inference.years import in_years
from diyabc.model.conditions import Condition
from diyabc.model.labels import parameter_labels
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Event, Scenario
from diyabc.model.sums import Sum
from diyabc.model.typical import ends_bottleneck
from diyabc.results.estimates import Estimate, Posteriors
from diyabc.results.fitted_history import (
    FittedEvent,
    FittedHistory,
    FittedPopulation,
    FittedValue,
)

#: What happens in an event whose time is no parameter with a label; the most telling first.
_HAPPENINGS = {
    Action.SPLIT: "cross that founded {first}",
    Action.MERGE: "split of {all}",
    Action.SAMPLE: "sample {sample}",
    Action.MIGRATE: "change in gene flow into {first}",
    Action.EXPNE: "start of the change in size of {first}",
    Action.VARNE: "change in size of {first}",
}


def fit_history(project: Project, scenario: Scenario, result: Posteriors) -> FittedHistory:
    """Summarise each time, size and rate of the one scenario that `result` is about."""
    weights, joint = result.arrays["weights"], isinstance(result, Estimate)
    # Columns of quantiles rise together, which would make a difference such as t-db too certain.
    rng = np.random.default_rng(0)
    columns = {
        name: column if joint else rng.permutation(column)
        for name, column in zip(result.parameters, result.arrays["posterior"].T, strict=True)
    }
    for parameter in project.parameters(scenario):
        if parameter.prior.is_fixed:
            columns[parameter.name] = np.full(len(weights), parameter.bounds[0])
    no_scale = result.has(Code.NO_SCALE)
    length = None if no_scale else project.generation_time

    @cache
    def summary(value: Sum) -> Summary:
        if (name := _lone_name(value)) in result.parameters:
            return result.parameters[name]
        values = value.evaluate(columns, len(weights))
        if values.min() == values.max():
            return Summary(*(0.0 if i == 3 else float(values[0]) for i in range(10)))  # 3 is sd
        return summarise_sample(values, weights)

    def fitted(value: Sum, own: Summary | None = None, unit: float = 1.0) -> FittedValue:
        own = own or summary(value)
        terms = [e for name in value.names if (e := result.monte_carlo_error.get(name))]
        median, low, high = (
            unit * math.hypot(*(getattr(each, key) for each in terms))
            for key in ("median", "q050", "q950")
        )
        return FittedValue(str(value), own.median, own.q050, own.q950, (median, low, high))

    @cache
    def years(time: Sum) -> FittedValue | None:
        if length is None:
            return None
        values = time.evaluate(columns, len(weights))
        return fitted(time, in_years(summary(time), values, weights, length), length.mean)

    history, samples = scenario.history, project.data.names
    times = {event.time: summary(event.time) for event in history.events}
    places = _possible_times(history.events, project.conditions_on(scenario), times)
    events = sorted(history.events, key=lambda event: places[event.time])
    names = {p: f"unsampled {p}" for p in range(1, len(history.sizes) + 1)}
    names |= {e.populations[0]: samples[e.sample - 1] for e in reversed(events) if e.sample}
    labels = parameter_labels(project, scenario)

    def label(time: Sum) -> str:
        if (name := _lone_name(time)) in labels:
            return labels[name]
        level = [event for event in events if event.time == time]
        event = min(level, key=lambda each: list(_HAPPENINGS).index(each.action))
        who = [names[population] for population in event.populations]
        if event.action is Action.VARNE and ends_bottleneck(event):
            return f"end of the bottleneck of {who[0]}"
        taken = joined([samples[e.sample - 1] for e in level if e.sample] or [""])
        return _HAPPENINGS[event.action].format(first=who[0], all=joined(who), sample=taken)

    return FittedHistory(
        scenario.name,
        [FittedPopulation(names[p], fitted(size)) for p, size in enumerate(history.sizes, 1)],
        [
            FittedEvent(
                action=event.action.value,
                populations=list(event.populations),
                label=label(event.time),
                time=fitted(event.time),
                drawn_at=places[event.time],
                years=years(event.time),
                value=fitted(event.value) if event.value else None,
                sample=samples[event.sample - 1] if event.sample else "",
            )
            for event in events
        ],
        length,
        no_scale,
        joint,
    )


def _lone_name(value: Sum) -> str:
    alone = not value.constant and len(value.terms) == 1 and value.terms[0][1] == 1
    return value.names[0] if alone else ""


def _possible_times(
    events: Sequence[Event], conditions: Sequence[Condition], times: Mapping[Sum, Summary]
) -> dict[Sum, float]:
    """Give each time its median, moved as far as it takes to keep the events in a possible order.

    Nothing happens to a population before it exists, conditions hold, and fixed times stay.
    """
    pairs = [(a.time, b.time) for a in events for b in events if b.ends in a.populations]
    pairs += [(c.smaller, c.larger) for c in conditions if times.keys() >= {c.smaller, c.larger}]
    places = {time: summary.median for time, summary in times.items()}
    held = {time for time, summary in times.items() if not summary.sd}
    for _ in range(2 * len(times)):
        for recent, old in pairs:
            if places[recent] <= places[old]:
                continue
            if old in held:
                places[recent] = places[old]
                held.add(recent)
            else:
                places[old] = places[recent]
    return places
