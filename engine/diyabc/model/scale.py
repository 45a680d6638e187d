"""Whether anything sets the scale of a scenario's sizes and times, and what is measured if not.

Without a mutation rate for SNPs, multiplying every size and time by one number changes nothing that
they show. Only something known in individuals or generations can tie that number down.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Marker
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Scenario
from diyabc.model.sums import Sum
from diyabc.model.typical import ends_bottleneck, typical_draws, typical_order

#: A value is tightly known if the central 95% of its prior spans no more than this factor.
_TIGHT = 2.0

NO_SCALE = (
    "SNPs alone do not measure sizes or times, only their ratios: the numbers of individuals and "
    "generations here come from the priors. To set the scale, give {} on the Mutation screen, "
    "fix a size or a date that you know, or add dated samples or another kind of marker."
)
_LOOSE_RATE = (
    "The mutation rate is known only within a factor of {:,g}, and SNPs measure sizes and times "
    "only as products with it. So their intervals are at least that wide, unless their own priors "
    "cut them short. Ratios, and θ = 4Nµ, do not suffer."
)


def scale_findings(project: Project, scenarios: Sequence[Scenario]) -> list[Finding]:
    """Return a warning if nothing sets the scale of sizes and times in any one scenario."""
    if all(has_scale(project, scenario) for scenario in scenarios):
        return []
    if rates := _snp_rates(project):
        return [warning(Code.LOOSE_RATE, _LOOSE_RATE.format(float(f"{rates[1] / rates[0]:.2g}")))]
    needed = "the bases surveyed and their mutation rate"
    if project.data.invariant_sites:
        needed = "the mutation rate (the file holds the bases surveyed)"
    return [warning(Code.NO_SCALE, NO_SCALE.format(needed))]


def _snp_rates(project: Project) -> list[float]:
    """Return the ends of the central 95% of the SNPs' mutation rate, if they have one."""
    rates = project.snps.parameters if project.snps else ()
    return [end for rate in rates for end in rate.prior.quantile(np.array([0.025, 0.975]))]


def has_scale(project: Project, scenario: Scenario) -> bool:
    """Say whether anything sets the absolute scale of a scenario's sizes and times.

    Another kind of marker does, and so does a tightly known size, date, migration rate or
    mutation rate of SNPs.
    """
    if any(group.marker is not Marker.SNP and group.columns for group in project.groups):
        return True
    if (ends := _snp_rates(project)) and ends[1] <= _TIGHT * ends[0]:
        return True
    draws, history = typical_draws(project, scenario), scenario.history

    def drawn(value: Sum) -> Floats:
        return value.evaluate(draws.values, draws.count)

    # A founder group's size and the length of its bottleneck measure only each other.
    sizes = [drawn(size) for size in history.sizes] + [
        drawn(event.value)
        for event in history.events
        if event.value
        and event.action in (Action.VARNE, Action.EXPNE)
        and not ends_bottleneck(event)
    ]
    rates = [drawn(e.value) for e in history.events if e.value and e.action is Action.MIGRATE]
    latest = np.min([drawn(e.time) for e in history.events if e.action is Action.SAMPLE], axis=0)
    # Nor does a date help if too little drift can have passed since for the SNPs to show.
    genes = 2 * max(sample.size for sample in project.data.samples)
    loci = len(project.simulated_data.loci)
    shortest = np.quantile(sizes, 0.025) * 2 * math.sqrt(2 / loci) / genes
    dates = [drawn(event.time) - latest for event in history.events]
    dates = [date for date in dates if np.median(date) >= shortest]
    return any(map(_is_tight, [*sizes, *rates, *dates]))


def _is_tight(values: Floats) -> bool:
    low, high = np.quantile(values, [0.025, 0.975])
    return bool(low > 0 and high <= _TIGHT * low)


def scale_free_ratios(project: Project, scenario: Scenario) -> list[str]:
    """Write what SNPs do measure, as expressions: the drift t/2N along each stretch of constant
    size, and each size over the ancestor's."""
    history, events = scenario.history, typical_order(project, scenario)
    sizes, since = dict(enumerate(history.sizes, 1)), dict[int, Sum]()
    seen, drifts = list(history.sizes), []
    for event in events:
        for population in event.populations:
            since.setdefault(population, event.time)
        resized = event.action in (Action.VARNE, Action.EXPNE)
        if population := event.populations[0] if resized else event.ends or 0:
            if span := _difference(event.time, since[population]):
                drifts.append(f"{span}/(2*{_bracketed(str(sizes[population]))})")
            since[population] = event.time
        if resized and event.value:
            sizes[population] = event.value
            seen.append(event.value)
    ended = {event.ends for event in events}
    ancestor = next(size for population, size in sizes.items() if population not in ended)
    ratios = [
        f"{_bracketed(str(size))}/{_bracketed(str(ancestor))}" for size in seen if size != ancestor
    ]
    return list(dict.fromkeys([*drifts, *ratios]))


def _difference(later: Sum, earlier: Sum) -> str:
    """Write one time less another, or nothing if they are the same."""
    terms = Counter(dict(later.terms))
    terms.subtract(dict(earlier.terms))
    return _bracketed("".join(_signed(terms, later.constant - earlier.constant)).removeprefix("+"))


def _signed(terms: Counter[str], constant: float) -> Iterator[str]:
    for name, times in terms.most_common():
        yield f"{'+' if times > 0 else '-'}{name}" * abs(times)
    yield f"{constant:+.0f}" if constant else ""


def _bracketed(text: str) -> str:
    return f"({text})" if "+" in text or "-" in text else text
