"""Plain warnings about posteriors that could mislead."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.inference.marginal import Marginal
from diyabc.inference.quantities import Quantity
from diyabc.inference.summaries import quantiles
from diyabc.model.labels import with_label
from diyabc.model.project import Project
from diyabc.model.scenario import Kind, Scenario

#: A posterior whose distribution function is nowhere further than this from the prior's.
_SAME_AS_PRIOR = 0.1
_NOTABLE_SHARE = 0.05


def posterior_findings(
    quantities: Sequence[Quantity],
    marginals: Sequence[Marginal],
    priors: Floats,
    labels: Mapping[str, str],
) -> Iterator[Finding]:
    """Warn of posteriors that leave their prior's range, pile against a bound, or match it.

    `priors` holds evenly spaced quantiles, a column for each quantity.
    """
    unlearnt = []
    for quantity, marginal, prior in zip(quantities, marginals, priors.T, strict=True):
        values, weights = marginal.values, marginal.weights
        low, high = quantity.bounds
        named = with_label(quantity.name, labels)
        outside = weights[(values < low) | (values > high)].sum()
        if outside > 0:
            yield warning(
                Code.OUTSIDE_PRIOR,
                f"{_percent(outside)} of the adjusted values of {named} fall outside its "
                f"prior ({low:g} to {high:g}). The logit transform keeps them inside.",
            )
        if quantity.kind and quantity.kind.is_whole:
            values = np.floor(values + 0.5)
        if _distance(values, weights, prior) < _SAME_AS_PRIOR:
            unlearnt.append(named)
            continue
        ends = zip(("lower", "upper"), quantity.bounds, (1, -1), quantity.wider, strict=True)
        for side, bound, sign, fix in ends:
            if quantity.kind is Kind.INBREEDING and bound in (0, 1):
                continue  # nothing lies beyond
            if quantity.kind and _is_piled(
                sign * (values - bound), weights, sign * (prior - bound)
            ):
                piled = warning(
                    Code.AT_PRIOR_BOUND,
                    f"The posterior of {named} is piled against its prior's {side} bound "
                    f"({bound:g}), so the prior sets that end of it. If values beyond are "
                    "possible, widen the prior and simulate again.",
                    fix=fix,
                )
                yield replace(piled, key=(quantity.name,))
    if unlearnt:
        yield warning(
            Code.UNINFORMED,
            f"The data say almost nothing about {listing(unlearnt, 12)}: the posterior is much "
            "the same as the prior, and should not be reported as a finding.",
        )


def _distance(values: Floats, weights: Floats, prior: Floats) -> float:
    """Return Kolmogorov's distance between a weighted sample and a prior."""
    order = np.argsort(values)
    reached = np.append(0, np.cumsum(weights[order]))[values[order].searchsorted(prior, "right")]
    return float(np.abs(reached - prior.searchsorted(prior, "right") / len(prior)).max())


def _is_piled(inward: Floats, weights: Floats, prior_inward: Floats) -> bool:
    """Say whether a posterior is piled against a bound, from its values' distances to it.

    It is if the density is about at its highest at distance 0, and well above the prior's.
    """
    width = max(float(quantiles(inward, weights, [0.95])[0]), 0) / 8
    edge = weights[inward <= width].sum()
    bins = np.histogram(inward, 7, (width, 8 * width), weights=weights)[0] if width else [0]
    return bool(edge >= 0.9 * max(bins) and edge >= 2 * (prior_inward <= width).mean())


def broken_conditions(
    project: Project, scenarios: Sequence[Scenario], marginals: Mapping[str, Marginal]
) -> Iterator[Finding]:
    """Warn of each condition that a notable share of the adjusted values break.

    The regression moves each parameter on its own, and knows nothing of conditions.
    """
    parameters = project.parameters(scenarios[0])
    values = {
        p.name: p.rounded(marginals[p.name].values) for p in parameters if p.name in marginals
    }
    weights = next(iter(marginals.values())).weights
    for condition in project.conditions_on(scenarios[0]):
        if values.keys() >= set(condition.names):
            share = weights[~condition.holds(values, len(weights))].sum()
            if share >= _NOTABLE_SHARE:
                yield warning(
                    Code.BROKEN_CONDITION,
                    f"{_percent(share)} of the adjusted values break the condition {condition}, "
                    "which the regression does not know of. Each parameter's own summary stands.",
                )


def _percent(share: float) -> str:
    return "Under 1%" if share < 0.01 else f"{share:.0%}"
