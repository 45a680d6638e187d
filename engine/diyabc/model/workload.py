"""Estimates how much work a scenario's rows are, so that absurd priors are refused at once."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diyabc import limits
from diyabc.arrays import Floats
from diyabc.model.draws import Draws
from diyabc.model.migration_graph import MigrationGraph, reachable
from diyabc.model.project import Coalescence, Project
from diyabc.model.scenario import Action, Event, Kind, Scenario

#: The share of rows that may pass the limit.
_RARE = 0.01
#: Draws are followed event by event until either of these is reached.
_MOST_DRAWS, _MOST_EVENTS = 100, 2000
#: A link that a lineage takes with less than this chance in a period is ignored.
_NEGLIGIBLE = 1e-6
#: After so many mean waits, lineages are taken to have met.
_SURELY = 20

#: The rate at which lineages move from p to q, for each link (p, q).
_Flows = dict[tuple[int, int], float]


class _Course(NamedTuple):
    """What becomes of one locus's lineages in one draw."""

    #: The generations until they have all met, or else until the last event.
    span: float
    migrations: float
    #: The generations of that span in which nothing could bring them all together.
    apart: float


def too_much_work(project: Project, scenario: Scenario, draws: Draws) -> str | None:
    """Say what is wrong, if one row in a hundred would pass the limit."""
    history, loci = scenario.history, len(project.simulated_data.loci)
    columns = {s: s.evaluate(draws.values, draws.count) for s, _, _ in history.quantities()}
    values = {
        kind: np.array([columns[s] for s in sums] or np.zeros((1, draws.count)))
        for kind in Kind
        for sums in [dict.fromkeys(value for value, own, _ in history.quantities() if own is kind)]
    }
    genes = 2 * sum(sample.size for sample in project.data.samples)
    populations = min(len(history.sizes), genes)
    drift = 4 * values[Kind.SIZE].max(axis=0) * populations
    coalescing = drift * (1 + np.log(genes))
    mutation = sum(g.targets * g.parameters[0].prior.max for g in project.groups if g.parameters)
    stepwise = project.coalescence is Coalescence.GENERATIONS and any(
        event.action in (Action.MIGRATE, Action.EXPNE) for event in history.events
    )

    def work(coalescing: Floats, span: Floats, migrations: Floats) -> Floats:
        lasting = span * populations
        return (coalescing + lasting) * mutation + (migrations + lasting * stepwise) * loci

    # At worst, lineages migrate at the highest rate and stay apart until the last event.
    span, fastest = np.ptp(values[Kind.TIME], axis=0), values[Kind.MIGRATION].max(axis=0)
    moves = np.minimum(coalescing + span * populations, span * genes) * fastest
    suspects = np.flatnonzero(work(coalescing, span, moves) > limits.WORK)
    if len(suspects) <= _RARE * draws.count:
        return None
    followed = suspects[: min(_MOST_DRAWS, max(_MOST_EVENTS // len(history.events), 5))]
    courses = []
    for draw in followed:
        timeline = [
            (columns[e.time][draw], e, 0.0 if e.value is None else columns[e.value][draw])
            for e in history.events
        ]
        courses.append(_follow(timeline, genes, drift[draw], coalescing[draw]))
    span, moves, apart = np.array(courses).T
    found = work(coalescing[followed], span, moves)
    worst = float(np.quantile(found, 1 - _RARE * draws.count / len(suspects)))
    if worst <= limits.WORK:
        return None
    draw = int(np.argmin(abs(found - worst)))
    remedy = "Lower the largest sizes, times or rates."
    if apart[draw] > coalescing[followed[draw]]:
        remedy = (
            f"Some lineages cannot meet the others for {apart[draw]:.0e} generations: join their "
            "populations sooner, or lower the largest times or rates."
        )
    return (
        f"the priors imply about {worst:.0e} mutations and migrations for one data set, and at "
        f"most {limits.WORK:.0e} are supported. {remedy}"
    )


def _follow(
    timeline: list[tuple[float, Event, float]], genes: int, drift: float, coalescing: float
) -> _Course:
    """Follow lineages back through the events, each given with its time and its value.

    Migration brings them together however distant the last event, but only while it links all the
    populations that hold some, and only once the oldest sample has been taken.
    """
    span = apart = early = steady = fastest = 0.0
    to_go = 1.0
    for length, occupied, flows, all_sampled in _periods(timeline):
        meeting = _meeting_time(occupied, flows, drift) if all_sampled else math.inf
        lived = min(length, to_go * meeting)
        span, to_go = span + lived, to_go - length / meeting
        # Beyond twice what drift alone takes, it is the links that keep them waiting.
        apart += lived if meeting > max(length, 2 * _SURELY * drift) else 0
        # A lineage takes a one-way link once. Each group keeps one that goes to and fro.
        rates: dict[int, float] = {}
        group = MigrationGraph(occupied, flows).group if flows else {}
        for (p, q), rate in flows.items():
            if group[p] == group[q]:
                rates[group[p]] = max(rates.get(group[p], 0.0), rate)
        rate = max(rates.values(), default=0.0)
        early, fastest = early + lived * genes * rate, max(fastest, rate)
        steady += lived * sum(rates.values())
        if to_go <= 0:
            break
    return _Course(span, min(early, coalescing * fastest + steady), apart)


def _periods(
    timeline: list[tuple[float, Event, float]],
) -> Iterator[tuple[float, set[int], _Flows, bool]]:
    """Yield each period between events: its length, the populations that may hold lineages at its
    start, the links that those may take, and whether every sample has been taken."""
    timeline = sorted(timeline, key=lambda entry: entry[0])
    samples = sum(event.action is Action.SAMPLE for _, event, _ in timeline)
    occupied: set[int] = set()
    flows: _Flows = {}
    now = timeline[0][0]
    for time, event, value in timeline:
        if time > now and occupied:
            used = {link: rate for link, rate in flows.items() if rate * (time - now) > _NEGLIGIBLE}
            reach = reachable(occupied, used)
            used = {link: rate for link, rate in used.items() if link[0] in reach}
            yield time - now, occupied, used, not samples
            occupied = reach
        now = time
        if event.action is Action.SAMPLE:
            occupied, samples = occupied | set(event.populations), samples - 1
        elif event.action is Action.MIGRATE:
            flows[event.populations[0], event.populations[1]] = value
        elif event.ends is not None:
            flows = {link: rate for link, rate in flows.items() if event.ends not in link}
            if event.ends in occupied:
                occupied = (occupied | set(event.populations)) - {event.ends}


def _meeting_time(occupied: set[int], flows: _Flows, drift: float) -> float:
    """Return the generations by which all lineages have met: the weakest link needed decides."""
    if len(occupied) == 1 and not flows:
        return _SURELY * drift
    # Trying one rate of each order of magnitude is precise enough.
    weakest = {math.floor(math.log10(rate)): rate for rate in sorted(flows.values(), reverse=True)}
    for least in weakest.values():
        links = [link for link, rate in flows.items() if rate >= least]
        if len(MigrationGraph(occupied, links).dead_ends) == 1:
            return _SURELY * (drift + 1 / least)
    return math.inf
