"""What estimates have in common, whichever method made them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from diyabc.arrays import Floats
from diyabc.findings import Finding
from diyabc.inference.analysis import Analysis
from diyabc.inference.cautions import posterior_cautions
from diyabc.inference.estimator import Marginal
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.monte_carlo import noisy_medians
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Result
from diyabc.inference.summaries import Summary
from diyabc.model.scale import scale_findings


@dataclass(frozen=True, kw_only=True, eq=False)
class Posteriors(Result):
    """`arrays` holds `posterior` (values, parameters), its `weights`, and `prior`, which has
    evenly spaced quantiles of each parameter's prior from its least to its greatest value."""

    kind: ClassVar[str] = "estimate"
    scenarios: list[str]
    parameters: dict[str, Summary]
    #: The expression of each parameter that is derived from others.
    derived: dict[str, str]
    #: For each scenario, the p-value of the test of fit.
    fit: dict[str, float] = field(default_factory=dict)
    #: The standard deviation of each of `parameters` over other tables of the same size.
    monte_carlo_error: dict[str, Summary] = field(default_factory=dict)
    #: Where nothing sets the scale, those of `parameters` that do not depend on it.
    scale_free: list[str] = field(default_factory=list)


def described(
    analysis: Analysis,
    quantities: Quantities,
    marginals: Sequence[Marginal],
    errors: Sequence[Summary],
    prior: Floats,
    more: Iterable[Finding] = (),
) -> dict[str, Any]:
    """Give the fields of `Posteriors` that follow from the marginals, with their findings."""
    names, fit = quantities.names, scenario_fits(analysis)
    summaries = {name: each.summary() for name, each in zip(names, marginals, strict=True)}
    by_name = dict(zip(names, errors, strict=True))
    no_scale = scale_findings(analysis.project, analysis.scenarios)
    return {
        "scenarios": list(fit),
        "parameters": summaries,
        "derived": quantities.derived,
        "fit": fit,
        "monte_carlo_error": by_name,
        "scale_free": quantities.scale_free() if no_scale else [],
        "findings": [
            *misfit(fit, list(fit)),
            *no_scale,
            *noisy_medians(summaries, by_name),
            *analysis.findings,
            *posterior_cautions(quantities.all, marginals, prior),
            *more,
        ],
    }
