"""A prior's density, as written and as conditions reshape it."""

from functools import lru_cache

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.draws import UnmetConditions, draw_priors
from diyabc.model.priors import Law, Parameter
from diyabc.model.project import Project
from diyabc.views.blocks import Plot, Series, number

_DRAWS, _BINS = 60_000, 30


@lru_cache(32)
def prior_plot(project: Project, parameter: Parameter) -> Plot:
    prior = parameter.prior
    low, high = parameter.bounds
    written = prior.quantile((np.arange(_DRAWS) + 0.5) / _DRAWS)
    log = prior.law in (Law.LOG_UNIFORM, Law.LOG_NORMAL) and low > 0
    if prior.is_fixed:
        edges = low + (abs(low) or 1) * np.linspace(-0.5, 0.5, _BINS + 2)
    elif parameter.kind.is_whole and high - low <= 2 * _BINS:
        edges, written, log = np.arange(low - 0.5, high + 1), parameter.rounded(written), False
    else:
        edges = (np.geomspace if log else np.linspace)(low, high, _BINS + 1)
    name, drawn = _as_drawn(project, parameter) or ("", written)
    bars, outline = (np.histogram(values, edges)[0] / _DRAWS for values in (drawn, written))
    series = [Series(f"with conditions, in '{name}'" if name else "prior", "bars", edges, bars)]
    series += [Series("as written", "outline", edges, outline)] if name else []
    q05, median, q95 = map(number, np.quantile(drawn, [0.05, 0.5, 0.95]))
    note = str(prior) if prior.is_fixed else f"median {median}, 90% from {q05} to {q95}"
    return Plot(parameter.name, series, parameter.name, "density", note, log)


def _as_drawn(project: Project, parameter: Parameter) -> tuple[str, Floats] | None:
    """Draw a parameter in the scenario that has most conditions on it.

    Returns that scenario's name and the values, or None if there is no condition or they cannot be
    met.
    """
    counts = {
        s: sum(parameter.name in c.names for c in project.conditions_on(s))
        for s in project.drawable
    }
    if not any(counts.values()):
        return None
    scenario = max(counts, key=counts.__getitem__)
    conditions = project.conditions_on(scenario)
    named = [p for p in project.parameters(scenario) if any(p.name in c.names for c in conditions)]
    try:
        return scenario.name, draw_priors(named, conditions, _DRAWS).values[parameter.name]
    except UnmetConditions:
        return None
