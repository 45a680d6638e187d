"""What are a scenario's parameters?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.inference.analysis import Analysis
from diyabc.inference.regression import adjust, whiten
from diyabc.inference.results import Result
from diyabc.inference.summaries import Summary, summarise_sample
from diyabc.inference.transforms import Scale, Transform, widened_bounds
from diyabc.model.draws import draw_priors
from diyabc.model.project import Project
from diyabc.progress import Monitor

ESTIMATE_FLOOR = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate(Result):
    """`arrays` holds `posterior` (rows kept, parameters), its `weights`, and `prior`, which has
    evenly spaced quantiles of each parameter's prior from its least to its greatest value."""

    kind: ClassVar[str] = "estimate"

    scenarios: list[str]
    kept: int
    transform: str
    weighted: bool
    parameters: dict[str, Summary]


def estimate(
    project: Project,
    scenario: str | int,
    *,
    keep: int | None = None,
    transform: str = "logit",
    weighted: bool = True,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> Estimate:
    """Posteriors from the `keep` nearest rows, adjusted by a local linear regression."""
    monitor, chosen = monitor or Monitor(), Transform.named(transform)
    model = project.scenario(scenario)
    parameters = project.free_parameters(model)
    if not parameters:
        raise UserError(f"every parameter of '{model.name}' is fixed: there is none to estimate.")
    names = [parameter.name for parameter in parameters]
    analysis = Analysis(project, [scenario], statistics, source, monitor)
    keep = analysis.rows_for_regression(keep, ESTIMATE_FLOOR)
    monitor.begin("Finding the nearest rows")
    nearest = analysis.nearest_to_observed(keep)
    values = analysis.search.parameters(names, [nearest.rows])[0]
    if chosen is Transform.LOG:
        _require_positive(names, values)
    scale = Scale(chosen, *np.transpose([widened_bounds(p) for p in parameters]))
    design = whiten(nearest.differences, nearest.weights)
    adjusted = scale.back(adjust(design, scale.forward(values)))
    weights = nearest.weights if weighted else np.ones(keep)
    bounds = [p.bounds if chosen.is_bounded else (-np.inf, np.inf) for p in parameters]
    prior = draw_priors(project.parameters(model), project.conditions_on(model), 200_000).values
    return Estimate(
        scenarios=[model.name],
        kept=keep,
        transform=chosen.value,
        weighted=weighted,
        parameters={
            name: summarise_sample(column, weights, ends)
            for name, column, ends in zip(names, adjusted.T, bounds, strict=True)
        },
        arrays={
            "posterior": np.clip(adjusted, *np.transpose(bounds)),
            "weights": weights / weights.sum(),
            "prior": np.column_stack([np.sort(prior[name])[_QUANTILES] for name in names]),
        },
        warnings=analysis.warnings,
        provenance=analysis.provenance(),
    )


_QUANTILES = np.linspace(0, 199_999, 1001).astype(int)


def _require_positive(names: Sequence[str], values: Floats) -> None:
    for name, least in zip(names, values.min(axis=0), strict=True):
        if least <= 0:
            raise UserError(f"{name} can be {least:g}, which has no logarithm. Use the logit.")
