"""How biased and how precise are the estimates, for data whose parameters are known?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.inference.analysis import Analysis
from diyabc.inference.estimator import Estimator, Marginal
from diyabc.inference.measures import POINTS, Measures, measures, score
from diyabc.inference.nearest import Neighbours
from diyabc.inference.quantities import Quantities
from diyabc.inference.results import Result, Sheet
from diyabc.inference.truths import Truths
from diyabc.model.overrides import Values
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor


@dataclass(frozen=True)
class ParameterAccuracy(Measures):
    #: The same measures with the prior in place of each posterior.
    prior: Measures


@dataclass(frozen=True, kw_only=True, eq=False)
class Accuracy(Result):
    """`arrays` holds `true`, `mean`, `median` and `mode`, each (test sets, parameters)."""

    kind: ClassVar[str] = "accuracy"

    scenario: str
    tests: int
    parameters: dict[str, ParameterAccuracy]

    def sheets(self) -> dict[str, Sheet]:
        parts = ("true", *POINTS)
        values = np.stack([self.arrays[part] for part in parts], axis=2).reshape(self.tests, -1)
        return {
            "tests": ([f"{n}_{part}" for n in self.parameters for part in parts], values.tolist())
        }


@own_cores()
def accuracy(
    project: Project,
    scenario: str | int,
    *,
    tests: int = 500,
    draw: str = "prior",
    values: Values | None = None,
    keep: int | None = None,
    transform: str = "logit",
    derived: Sequence[str] = (),
    composites: bool = False,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Accuracy:
    """Bias, precision and coverage of a scenario's estimates, on `tests` new data sets."""
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    truths = Truths(
        project,
        "accuracy",
        tests,
        seed,
        monitor,
        draw,
        values or {},
        threads,
        keep,
        statistics,
        source,
    )
    quantities = Quantities(project, [model], derived, composites)
    analysis = Analysis(project, [model], statistics, source, monitor, repeated=True)
    estimator = Estimator(analysis, quantities, keep, transform)
    data_sets = truths.data_sets(model)
    true = quantities.evaluate(data_sets.parameters)

    def judge(batch: list[Neighbours]) -> list[list[Floats]]:
        return [
            [score(m, true[nearest.target, i : i + 1])[0] for i, m in enumerate(marginals)]
            for nearest, marginals in zip(batch, estimator.posteriors(batch), strict=True)
        ]

    scores = np.array(analysis.for_each(data_sets.statistics, estimator.keep, judge, threads))
    priors = quantities.prior_quantiles(20_001)
    parameters = {}
    for index, name in enumerate(quantities.names):
        prior = Marginal(priors[:, index], np.full(len(priors), 1 / len(priors)))
        parameters[name] = ParameterAccuracy(
            **vars(measures(scores[:, index], true[:, index])),
            prior=measures(score(prior, true[:, index]), true[:, index]),
        )
    warnings = analysis.warnings + truths.warnings
    if zero := [name for name, column in zip(parameters, true.T, strict=True) if not column.all()]:
        warnings.append(f"Relative measures of {listing(zero)} leave out true values of 0.")
    return Accuracy(
        scenario=model.name,
        tests=tests,
        parameters=parameters,
        arrays={"true": true, **{point: scores[:, :, i] for i, point in enumerate(POINTS)}},
        warnings=warnings,
        provenance=analysis.provenance(
            scenario=model.name,
            tests=tests,
            **truths.settings,
            keep=estimator.keep,
            transform=estimator.transform.value,
            derived=list(derived),
            composites=composites,
        ),
    )
