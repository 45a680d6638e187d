"""What are a scenario's parameters?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.inference.analysis import Analysis, several
from diyabc.inference.cautions import broken_conditions, posterior_cautions
from diyabc.inference.estimator import Estimator
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Result, Sheet
from diyabc.inference.summaries import Summary
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor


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
    #: The expression of each parameter that is derived from others.
    derived: dict[str, str]

    def sheets(self) -> dict[str, Sheet]:
        values = np.column_stack([self.arrays["weights"], self.arrays["posterior"]])
        return {"posterior": (["weight", *self.parameters], values.tolist())}


@own_cores()
def estimate(
    project: Project,
    scenario: str | int | Sequence[str | int],
    *,
    keep: int | None = None,
    transform: str = "logit",
    weighted: bool = True,
    derived: Sequence[str] = (),
    composites: bool = False,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> Estimate:
    """Posteriors from the `keep` nearest rows, adjusted by a local linear regression.

    Several scenarios are pooled, for the parameters that they share.
    """
    scenarios = several(project, [scenario] if isinstance(scenario, str | int) else scenario)
    quantities = Quantities(project, scenarios, derived, composites)
    analysis = Analysis(project, scenarios, statistics, source, monitor or Monitor())
    estimator = Estimator(analysis, quantities, keep, transform, weighted)
    marginals, prior = estimator.of_observed(), quantities.prior_quantiles()
    by_name = dict(zip(quantities.names, marginals, strict=True))
    names = [each.name for each in scenarios]
    return Estimate(
        scenarios=names,
        kept=estimator.keep,
        transform=estimator.transform.value,
        weighted=weighted,
        parameters={name: marginal.summary() for name, marginal in by_name.items()},
        derived={q.name: q.expression.text for q in quantities.all if q.kind is None},
        arrays={
            "posterior": np.column_stack([marginal.values for marginal in marginals]),
            "weights": marginals[0].weights,
            "prior": prior,
        },
        warnings=[
            *analysis.warnings,
            *posterior_cautions(quantities.all, marginals, prior),
            *broken_conditions(project, scenarios, by_name),
        ],
        provenance=analysis.provenance(
            scenario=names,
            keep=estimator.keep,
            transform=estimator.transform.value,
            weighted=weighted,
            derived=list(derived),
            composites=composites,
        ),
    )
