"""A scenario's typical course: draws from its priors, and its events in their usual order."""

import numpy as np

from diyabc.model.draws import Draws, UnmetConditions, draw_priors
from diyabc.model.project import Project
from diyabc.model.scenario import Event, Scenario

_DRAWS = 4000


def typical_draws(project: Project, scenario: Scenario) -> Draws:
    """Draw from the scenario's priors, without its conditions if those cannot be met."""
    parameters = project.parameters(scenario)
    try:
        return draw_priors(parameters, project.conditions_on(scenario), _DRAWS)
    except UnmetConditions:
        return draw_priors(parameters, (), _DRAWS)


def typical_order(project: Project, scenario: Scenario) -> list[Event]:
    """Sort the events from the present backward, by the medians of their times."""
    draws = typical_draws(project, scenario)
    return sorted(
        scenario.history.events,
        key=lambda event: float(np.median(event.time.evaluate(draws.values, draws.count))),
    )


def ends_bottleneck(event: Event) -> bool:
    """Say whether the event is written as a bottleneck's end, as in 't-db varNe 2 Nb'."""
    time = event.time
    return any(sign < 0 for _, sign in time.terms) or (bool(time.terms) and time.constant < 0)
