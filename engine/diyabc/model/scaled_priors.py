"""Places the priors of sizes, times and migration around the size that the diversity implies."""

import math
from collections.abc import Iterable, Mapping

from diyabc.model.diversity import Diversity
from diyabc.model.priors import Law, Prior
from diyabc.model.scenario import Action, History, Kind
from diyabc.model.typical import ends_bottleneck

#: As `set` takes it, the change that moves a project's priors to the scale of its diversity.
RESCALE = "rescale=priors"
#: A prior that spans less than this factor is taken to hold something that the user knows.
_BROAD = 20
#: A prior that ends this factor below the largest size is that of a recent date or a small size.
_MINOR = 5
#: Where the implied sizes span more than this factor, priors are uniform in their logarithms.
_WIDE = 10
#: Templates subtract up to 9 generations from a time.
_LEAST_TIME, _LEAST_SIZE, _LARGEST = 10, 2, 1e11


def scaled_priors(
    histories: Iterable[History], priors: Mapping[str, Prior], diversity: Diversity | None
) -> dict[str, Prior]:
    """Return new priors for those that are broad guesses, and none if the diversity is unknown.

    Dates of samples, and the sizes and lengths of bottlenecks, do not follow from the diversity.
    """
    if diversity is None:
        return {}
    histories = list(histories)
    kept = {name for history in histories for name in _unscaled(history)}
    kinds = {n: k for h in histories for n, k in h.parameters.items() if n in priors.keys() - kept}
    largest = max((priors[n].max for n, kind in kinds.items() if kind is Kind.SIZE), default=0)
    usual, minor = _ranges(diversity)
    return {
        name: (minor if prior.max * _MINOR <= largest else usual).get(kind, usual[kind])
        for name, kind in kinds.items()
        if kind in usual and (prior := priors[name]).max > _BROAD * prior.min
    }


def _unscaled(history: History) -> Iterable[str]:
    for event in history.events:
        yield from (n for n, sign in event.time.terms if sign < 0 or event.action is Action.SAMPLE)
        if event.value and event.action is Action.VARNE and ends_bottleneck(event):
            yield from event.value.names


def _ranges(diversity: Diversity) -> tuple[dict[Kind, Prior], dict[Kind, Prior]]:
    """Return the usual prior of each kind, and those of small sizes and recent dates."""
    low, high = map(on_grid, diversity.size_range)
    mean = sum(diversity.within) / len(diversity.within)
    smallest = min(low / 30, low * min(diversity.within) / mean / 3)
    largest = max(high * 4, high * max(diversity.within) / mean * 2.5)
    # Two samples that split t generations ago have a pooled size of over t / 4.
    oldest = max(largest, high * diversity.pooled / mean * 4)
    spread = max(high / low, max(diversity.within) / min(diversity.within))

    def between(start: float, end: float, least: float, most: float = _LARGEST) -> Prior:
        start = min(max(on_grid(start), least), most / 100)
        return Prior(Law.LOG_UNIFORM, start, min(max(on_grid(end), 30 * start), most))

    def up_to(start: float, end: float, least: float) -> Prior:
        prior = between(start, end, least)
        if spread > _WIDE:
            return prior
        return Prior(Law.UNIFORM, max(prior.max / 1000, least), prior.max)

    usual = {
        Kind.SIZE: up_to(smallest, largest, _LEAST_SIZE),
        Kind.TIME: up_to(low / 30, oldest, _LEAST_TIME),
        Kind.MIGRATION: between(0.03 / high, 30 / low, 0, 0.1),
    }
    minor = {
        Kind.SIZE: up_to(low / 300, high, _LEAST_SIZE),
        Kind.TIME: up_to(_LEAST_TIME, high / 3, _LEAST_TIME),
    }
    return usual, minor


def on_grid(value: float) -> float:
    """Round to 1, 3, 10, 30 and so on. The data then say little through the priors' ends."""
    power, half = divmod(round(2 * math.log10(value)), 2)
    return float(f"{3 if half else 1}e{power}")
