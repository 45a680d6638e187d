"""How biased and how precise are the estimates, for data whose parameters are known?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.findings import Code, warning
from diyabc.inference.analysis import Analysis
from diyabc.inference.estimator import Estimator, Marginal
from diyabc.inference.forests.forest import Forests
from diyabc.inference.forests.quantiles import QuantileForests
from diyabc.inference.measures import POINTS, ParameterAccuracy, beside_prior, score
from diyabc.inference.methods import Method, compared_methods, require_method
from diyabc.inference.nearest import Neighbours
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Result, Sheet
from diyabc.inference.truths import Basis, Truths
from diyabc.model.overrides import Values
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor


@dataclass(frozen=True, kw_only=True, eq=False)
class Accuracy(Result):
    """`arrays` holds `true`, and each method's estimates as `classical_mean`, `forest_mode` and so
    on: each (test sets, parameters)."""

    kind: ClassVar[str] = "accuracy"
    scenario: str
    tests: int
    #: Those of the first method.
    parameters: dict[str, ParameterAccuracy]
    methods: dict[str, dict[str, ParameterAccuracy]]

    def sheets(self) -> dict[str, Sheet]:
        parts = ("true", *(f"{method}_{point}" for method in self.methods for point in POINTS))
        values = np.stack([self.arrays[part] for part in parts], axis=2).reshape(self.tests, -1)
        columns = [f"{name}_{part}" for name in self.parameters for part in parts]
        return {"tests": (columns, values.tolist())}


@own_cores()
def accuracy(
    project: Project,
    scenario: str | int,
    *,
    tests: int = 500,
    draw: str = "prior",
    values: Values | None = None,
    method: str = "classical",
    keep: int | None = None,
    transform: str | None = None,
    components: int | None = None,
    trees: int | None = None,
    derived: Sequence[str] = (),
    composites: bool = False,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Accuracy:
    """Bias, precision and coverage of a scenario's estimates, on `tests` new data sets."""
    monitor = monitor or Monitor()
    model = project.scenario(scenario)
    used = compared_methods(method)
    require_method(Method.CLASSICAL, used, keep=keep, transform=transform, components=components)
    require_method(Method.FOREST, used, trees=trees)
    basis = Basis(keep, statistics, source)
    truths = Truths(project, "accuracy", tests, seed, monitor, draw, values or {}, threads, basis)
    truths.warn_of_unused_values([model])
    quantities = Quantities(project, [model], derived, composites)
    analysis = Analysis(project, [model], statistics, source, monitor, threads, repeated=True)
    data_sets = truths.data_sets(model)
    true = quantities.evaluate(data_sets.parameters)

    def scored(marginal: Marginal, test: int, quantity: int) -> Floats:
        return np.asarray(score(marginal, true[test, quantity : quantity + 1])[0])

    def judge(batch: list[Neighbours]) -> list[list[Floats]]:
        return [
            [scored(marginal, nearest.target, index) for index, marginal in enumerate(marginals)]
            for nearest, marginals in zip(batch, estimator.posteriors(batch), strict=True)
        ]

    #: By method: (test sets, quantities, scores).
    scores: dict[str, Floats] = {}
    settings: dict[str, Any] = {
        "method": method,
        "derived": list(derived),
        "composites": composites,
    }
    if Method.CLASSICAL in used:
        estimator = Estimator(analysis, quantities, keep, transform, components=components)
        found = analysis.for_each(data_sets.statistics, estimator.keep, judge)
        scores["classical"], settings = np.array(found), settings | estimator.settings
    if Method.FOREST in used:
        forests = Forests(analysis, trees, seed)
        grown = QuantileForests(forests, quantities).posteriors(
            forests.targets(data_sets.statistics)
        )
        found = [
            [scored(m, test, i) for test, m in enumerate(each)] for i, each in enumerate(grown)
        ]
        scores["forest"], settings = np.swapaxes(found, 0, 1), settings | forests.settings
    priors = quantities.prior_quantiles(20_001)
    methods = {
        name: {
            quantity: beside_prior(own[:, index], true[:, index], priors[:, index])
            for index, quantity in enumerate(quantities.names)
        }
        for name, own in scores.items()
    }
    findings = analysis.findings + truths.findings
    if zero := [n for n, column in zip(quantities.names, true.T, strict=True) if not column.all()]:
        message = f"Relative measures of {listing(zero)} leave out true values of 0."
        findings.append(warning(Code.ZERO_TRUTH, message))
    points = {f"{n}_{p}": own[:, :, i] for n, own in scores.items() for i, p in enumerate(POINTS)}
    return Accuracy(
        scenario=model.name,
        tests=tests,
        parameters=methods[used[0]],
        methods=methods,
        arrays={"true": true, **points},
        findings=findings,
        provenance=analysis.provenance(
            scenario=model.name, tests=tests, **truths.settings | settings
        ),
    )
