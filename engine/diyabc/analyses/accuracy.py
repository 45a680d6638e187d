"""How biased and how precise are the estimates, for data whose parameters are known?"""

from typing import Any

import numpy as np

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.pseudo_observed import PosteriorSettings, PseudoObserved
from diyabc.arrays import Floats
from diyabc.errors import listing
from diyabc.findings import Code, warning
from diyabc.inference.marginal import Marginal
from diyabc.inference.measures import POINTS, beside_prior, score
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.methods.registry import ESTIMATORS
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.accuracy import Accuracy
from diyabc.results.result import provenance_of
from diyabc.views.accuracy import accuracy_view

_EXPLANATION = """\
Simulates data sets whose parameters are known, and estimates them as for yours. Each measure is
also given for the prior alone: the difference is what the data add.

  bias       mean of (estimate - truth) / truth
  RRMSE      root mean square of the same
  RRMISE     the same over the whole posterior
  RMAD       mean absolute relative error of the posterior
  cover      how often the interval holds the truth
  factor 2   how often the estimate is within a factor of two
"""

ANALYSIS = Analysis(
    "accuracy",
    "Bias and precision",
    "How far off are the estimates?",
    _EXPLANATION,
    accuracy_view,
    ESTIMATORS,
    observed=False,
)


@ANALYSIS.function
def accuracy(
    project: Project,
    scenario: s.OneScenario,
    *,
    tests: s.Tests = 500,
    draw: s.Draw = "prior",
    values: s.TrueValues = None,
    method: s.SeveralMethods = "classical",
    composites: s.Composites = False,
    derived: s.Derived = (),
    statistics: s.Statistics = None,
    seed: s.Seed = 1,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Accuracy:
    """Measure the bias and the precision of a scenario's estimates."""
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    estimators = ESTIMATORS.configured(ESTIMATORS.several(method), settings)
    basis = PosteriorSettings(settings.get("keep"), statistics, source)
    test_sets = PseudoObserved(
        project, "accuracy", tests, seed, monitor, draw, values or {}, threads, basis
    )
    test_sets.warn_of_unused_values([model])
    quantities = Quantities(project, [model], derived, composites)
    reference = ReferenceRows(project, [model], statistics, source, monitor, threads, repeated=True)
    simulated = test_sets.simulate(model)
    true, targets = (
        quantities.evaluate(simulated.parameters),
        reference.in_use(simulated.statistics),
    )

    def scored(marginal: Marginal, test: int, quantity: int) -> Floats:
        return np.asarray(score(marginal, true[test, quantity : quantity + 1])[0])

    #: By method: (test sets, quantities, scores).
    scores, used = {}, {"scenario": model.name, **test_sets.settings}
    for fit in estimators:
        estimator = fit(reference, seed, quantities)
        scores[estimator.name] = np.array(estimator.map_posteriors(targets, scored))
        used |= estimator.settings
    priors = quantities.prior_quantiles(20_001)
    methods = {
        name: {
            quantity: beside_prior(own[:, index], true[:, index], priors[:, index])
            for index, quantity in enumerate(quantities.names)
        }
        for name, own in scores.items()
    }
    findings = reference.findings + test_sets.findings
    if zero := [n for n, column in zip(quantities.names, true.T, strict=True) if not column.all()]:
        message = f"Relative measures of {listing(zero)} leave out true values of 0."
        findings.append(warning(Code.ZERO_TRUTH, message))
    points = {f"{n}_{p}": own[:, :, i] for n, own in scores.items() for i, p in enumerate(POINTS)}
    return Accuracy(
        scenario=model.name,
        tests=tests,
        parameters=next(iter(methods.values())),
        methods=methods,
        labels=quantities.labels(),
        arrays={"true": true, **points},
        findings=findings,
        provenance=provenance_of(reference, **used),
    )
