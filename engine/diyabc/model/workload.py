"""Estimates how much work a scenario's rows are, so that absurd priors are refused at once."""

import numpy as np

from diyabc import limits
from diyabc.model.draws import Draws
from diyabc.model.project import Coalescence, Project
from diyabc.model.scenario import Action, Kind, Scenario


def too_much_work(project: Project, scenario: Scenario, draws: Draws) -> str | None:
    """What is wrong, if one row in a hundred would pass the limit."""
    history = scenario.history
    values = {
        kind: np.array(
            [s.evaluate(draws.values, draws.count) for s in sums] or np.zeros((1, draws.count))
        )
        for kind in Kind
        for sums in [dict.fromkeys(value for value, own, _ in history.quantities() if own is kind)]
    }
    genes = 2 * sum(len(sample.individuals) for sample in project.data.samples)
    populations, migration = min(len(history.sizes), genes), values[Kind.MIGRATION].max(axis=0)
    drift = 4 * values[Kind.SIZE].max(axis=0) * populations
    # Migration brings lineages together, however distant the last event.
    meeting = 20 * (drift + 1 / np.maximum(migration, 1e-30))
    span = np.minimum(np.ptp(values[Kind.TIME], axis=0), meeting)
    length = drift * (1 + np.log(genes)) + span * populations
    mutation = sum(g.targets * g.parameters[0].prior.max for g in project.groups if g.parameters)
    work = length * mutation + np.minimum(length, span * genes) * migration * len(project.data.loci)
    if project.coalescence is Coalescence.GENERATIONS and any(
        event.action in (Action.MIGRATE, Action.EXPNE) for event in history.events
    ):
        work = work + span * populations * len(project.data.loci)
    if (worst := float(np.quantile(work, 0.99))) <= limits.WORK:
        return None
    return (
        f"the priors imply about {worst:.0e} mutations and migrations for one data set, and at "
        f"most {limits.WORK:.0e} are supported. Lower the largest sizes, times or rates."
    )
