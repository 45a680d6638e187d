"""What are a scenario's parameters?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.inference.analysis import Analysis, several
from diyabc.inference.cautions import broken_conditions
from diyabc.inference.estimator import Estimator
from diyabc.inference.forests.estimate import ForestEstimate, estimate_by_forest
from diyabc.inference.forests.forest import Forests
from diyabc.inference.methods import Method, chosen_method, require_method
from diyabc.inference.posteriors import Posteriors, described
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Sheet
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate(Posteriors):
    """The rows of `arrays["posterior"]` are a sample of the joint posterior."""

    method: str = "classical"
    kept: int
    transform: str
    weighted: bool

    def sheets(self) -> dict[str, Sheet]:
        values = np.column_stack([self.arrays["weights"], self.arrays["posterior"]])
        return {"posterior": (["weight", *self.parameters], values.tolist())}


@own_cores()
def estimate(
    project: Project,
    scenario: str | int | Sequence[str | int],
    *,
    method: str = "classical",
    keep: int | None = None,
    transform: str | None = None,
    weighted: bool = True,
    components: int | None = None,
    trees: int | None = None,
    derived: Sequence[str] = (),
    composites: bool = False,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Estimate | ForestEstimate:
    """Posteriors from the `keep` nearest rows, adjusted by a local regression; or from forests.

    Several scenarios are pooled, for the parameters that they share.
    """
    scenarios = several(project, [scenario] if isinstance(scenario, str | int) else scenario)
    quantities = Quantities(project, scenarios, derived, composites, ratios=True)
    monitor = monitor or Monitor()
    analysis = Analysis(project, scenarios, statistics, source, monitor, threads)
    used = chosen_method(method, analysis.tables, len(analysis.observed))
    require_method(
        Method.CLASSICAL,
        [used],
        keep=keep,
        transform=transform,
        unweighted=not weighted,
        components=components,
    )
    require_method(Method.FOREST, [used], trees=trees)
    names = [each.name for each in scenarios]
    settings = {
        "scenario": names,
        "method": used.value,
        "derived": list(derived),
        "composites": composites,
    }
    if used is Method.FOREST:
        forests = Forests(analysis, trees, seed)
        return estimate_by_forest(analysis, forests, quantities, settings)
    estimator = Estimator(analysis, quantities, keep, transform, weighted, components)
    (marginals, errors), prior = estimator.with_errors(), quantities.prior_quantiles()
    by_name = dict(zip(quantities.names, marginals, strict=True))
    broken = broken_conditions(project, scenarios, by_name)
    return Estimate(
        **described(analysis, quantities, marginals, errors, prior, broken),
        kept=estimator.keep,
        transform=estimator.transform.value,
        weighted=weighted,
        arrays={
            "posterior": np.column_stack([marginal.values for marginal in marginals]),
            "weights": marginals[0].weights,
            "prior": prior,
        },
        provenance=analysis.provenance(**settings, **estimator.settings, weighted=weighted),
    )
