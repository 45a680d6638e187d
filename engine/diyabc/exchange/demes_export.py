"""Writes a scenario, at one set of values, as a Demes model (Gower et al. 2022)."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from diyabc.analyses.estimate import estimate
from diyabc.errors import UserError, listing
from diyabc.model.overrides import Values, with_values
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Event, Scenario
from diyabc.progress import Monitor
from diyabc.storage.files import atomic_file, require_target


def export_demes(
    project: Project,
    scenario: str | int,
    path: Path | str,
    *,
    values: Values | None = None,
    monitor: Monitor | None = None,
) -> dict[str, float]:
    """Write a scenario as a Demes model, and return the parameter values used.

    Parameters that `values` lacks take their posterior medians.
    """
    import demes

    model, path, given = project.scenario(scenario), Path(path), dict(values or {})
    require_target(path, ".yml" if path.suffix == ".yml" else ".yaml")
    priors = with_values(project, model, given).priors
    if free := [name for name in model.history.parameters if not priors[name].is_fixed]:
        try:
            found = estimate(project, model.name, monitor=monitor).parameters
        except UserError as error:
            cause = error.problems[0].message
            raise UserError(
                f"{listing(free)} need values, or else a posterior, but {cause}"
            ) from None
        given |= {f"{model.name}:{name}": found[name].median for name in free}
    fixed = with_values(project, model, given).parameters(model)
    used = {p.name: p.bounds[0] for p in fixed if p.name in model.history.parameters}
    with atomic_file(path) as temporary:
        demes.dump(demes.Builder.fromdict(_graph(project, model, used)).resolve(), temporary)
    return used


@dataclass
class _Deme:
    """One population's sizes and parents. Times run backward, so it 'begins' at its recent end."""

    name: str
    size: float
    #: From the recent end on: each epoch's recent time, recent size and older size.
    epochs: list[list[float]] = field(default_factory=list)
    end: float = math.inf
    parents: dict[int, float] = field(default_factory=dict)


def _graph(project: Project, scenario: Scenario, used: Mapping[str, float]) -> dict[str, Any]:
    history, arrays = scenario.history, {name: np.array([value]) for name, value in used.items()}

    def of(value: Any) -> float:
        return float(value.evaluate(arrays, 1)[0])

    events = sorted(history.events, key=lambda event: of(event.time))
    present = min(of(events[0].time), 0)  # Demes has no negative times
    timed = [(of(e.time) - present, e, of(e.value) if e.value else 0.0) for e in events]
    names = _deme_names(project, scenario)
    demes = {p: _Deme(names[p], of(size)) for p, size in enumerate(history.sizes, 1)}
    for time, event, value in timed:
        _apply(demes, time, event, value)
    lasting = {p: d for p, d in demes.items() if d.epochs[0][0] < d.end}

    def ancestors(parents: Mapping[int, float], time: float) -> dict[int, float]:
        """Return each ancestor's share, passing through populations that end at that very time."""
        found: dict[int, float] = {}
        for p, share in parents.items():
            further = {p: 1.0} if demes[p].end > time else ancestors(demes[p].parents, time)
            for q, part in further.items():
                found[q] = found.get(q, 0) + share * part
        return {p: share for p, share in found.items() if share > 0}

    samples = []
    for time, event, _ in sorted(
        (each for each in timed if each[1].sample), key=lambda each: each[1].sample
    ):
        sample = project.data.samples[event.sample - 1]
        homes = ancestors({event.populations[0]: 1}, time)
        if len(homes) > 1:
            raise UserError(
                f"{sample.name} is sampled at the instant of its admixture, which Demes cannot say."
            )
        samples.append(
            {
                "name": sample.name,
                "deme": names[min(homes)],
                "time": time,
                "individuals": sample.size,
            }
        )
    return {
        "description": f"{project.title}: {scenario.name}",
        "time_units": "generations",
        "metadata": {"samples": samples},
        "demes": [
            _deme(deme, {names[p]: share for p, share in ancestors(deme.parents, deme.end).items()})
            for deme in sorted(lasting.values(), key=lambda deme: -deme.end)
        ],
        "migrations": _migrations(demes, timed),
    }


def _deme_names(project: Project, scenario: Scenario) -> dict[int, str]:
    names = {p: f"pop{p}" for p in range(1, len(scenario.history.sizes) + 1)}
    for event in reversed([event for event in scenario.history.events if event.sample]):
        name = re.sub(r"\W", "_", project.data.names[event.sample - 1])
        if name.isidentifier() and name not in names.values():
            names[event.populations[0]] = name
    return names


def _apply(demes: dict[int, _Deme], time: float, event: Event, value: float) -> None:
    for population in event.populations:
        deme = demes[population]
        deme.epochs = deme.epochs or [[time, deme.size, deme.size]]
    first = demes[event.populations[0]]
    if event.action in (Action.VARNE, Action.EXPNE) and first.end == math.inf:
        if event.action is Action.EXPNE:
            first.epochs[-1][2] = value
        first.epochs.append([time, value, value])
    elif event.action is Action.MERGE:
        demes[event.populations[1]].end = time
        demes[event.populations[1]].parents = {event.populations[0]: 1}
    elif event.action is Action.SPLIT:
        first.end = time
        first.parents = dict(zip(event.populations[1:], (value, 1 - value), strict=True))


def _deme(deme: _Deme, ancestors: Mapping[str, float]) -> dict[str, Any]:
    older = [*(epoch[0] for epoch in deme.epochs[1:]), deme.end]
    epochs = [
        {"end_time": time, "end_size": size, "start_size": older_size}
        for (time, size, older_size), until in zip(deme.epochs, older, strict=True)
        if until > time
    ]
    origin = {
        "start_time": deme.end,
        "ancestors": list(ancestors),
        "proportions": list(ancestors.values()),
    }
    return {"name": deme.name, "epochs": epochs[::-1], **(origin if ancestors else {})}


def _migrations(
    demes: dict[int, _Deme], timed: list[tuple[float, Event, float]]
) -> list[dict[str, Any]]:
    """List the periods of migration as Demes writes them.

    Demes looks forward: migrants come from the source, which is where lineages go.
    """
    changes, found = [each for each in timed if each[1].action is Action.MIGRATE], []
    for index, (time, event, rate) in enumerate(changes):
        dest, source = (demes[population] for population in event.populations)
        later = (
            when
            for when, other, _ in changes[index + 1 :]
            if other.populations == event.populations
        )
        until = min(next(later, math.inf), dest.end, source.end)
        if rate > 0 and until > time:
            found.append(
                {
                    "source": source.name,
                    "dest": dest.name,
                    "rate": rate,
                    "start_time": until,
                    "end_time": time,
                }
            )
    return found
