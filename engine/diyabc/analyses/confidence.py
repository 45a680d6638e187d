"""How often is the wrong scenario chosen, for data whose scenario is known?"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from diyabc.analyses import settings as s
from diyabc.analyses.compare import competing
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.pseudo_observed import PosteriorSettings, PseudoObserved
from diyabc.arrays import Floats, Ints
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.inference.summaries import wilson_interval
from diyabc.methods.registry import CHOOSERS
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.confidence import Confidence, MethodErrors, ScenarioErrors
from diyabc.results.result import provenance_of
from diyabc.views.confidence import confidence_view

_EXPLANATION = """\
Simulates data sets whose scenario is known, and chooses a scenario for each as for yours.

A scenario's type I error is how often it is missed when true. Its type II error is how often it
is chosen when another is true: the figure to quote for the scenario that you chose. Test sets
from the posterior give the errors for data like yours. Choose both methods to see which does better
on your own problem.
"""

ANALYSIS = Analysis(
    "confidence",
    "Confidence in the choice",
    "How often is the wrong scenario chosen?",
    _EXPLANATION,
    confidence_view,
    CHOOSERS,
    observed=False,
)


@ANALYSIS.function
def confidence(
    project: Project,
    *,
    tests: s.Tests = 500,
    draw: s.Draw = "prior",
    values: s.TrueValues = None,
    method: s.SeveralMethods = "classical",
    scenarios: s.Scenarios = None,
    statistics: s.Statistics = None,
    seed: s.Seed = 1,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Confidence:
    """Measure how often the wrong scenario is chosen."""
    monitor, models = monitor or Monitor(), competing(project, scenarios)
    choosers = CHOOSERS.configured(CHOOSERS.several(method), settings)
    basis = PosteriorSettings(None, statistics, source)
    test_sets = PseudoObserved(
        project, "confidence", tests, seed, monitor, draw, values or {}, threads, basis
    )
    test_sets.warn_of_unused_values(models)
    reference = ReferenceRows(project, models, statistics, source, monitor, threads, repeated=True)
    targets = reference.in_use(np.concatenate([test_sets.simulate(m).statistics for m in models]))
    used, found = {"scenarios": reference.names, **test_sets.settings}, []
    for fit in choosers:
        chooser = fit(reference, seed)
        found.append(chooser.choose(targets))
        used |= chooser.settings
    choices = {name: each for own in found for name, each in own.items()}
    weights = np.array([model.weight for model in models])
    errors = {
        name: count_errors(each.chosen.reshape(len(models), tests), reference.names, weights)
        for name, each in choices.items()
    }
    return Confidence(
        scenarios=errors[list(found[0])[-1]].scenarios,
        methods=errors,
        tests=tests,
        arrays={
            n: each.probabilities.reshape(len(models), tests, -1) for n, each in choices.items()
        },
        findings=reference.findings + test_sets.findings,
        provenance=provenance_of(reference, **used),
    )


def count_errors(chosen: Ints, names: Sequence[str], weights: Floats) -> MethodErrors:
    """Count a method's type I and type II errors, and its confusion matrix.

    `chosen` holds the index of the chosen scenario, by (true scenario, test set).
    """
    scenarios, tests = chosen.shape
    confusion = np.array([np.bincount(row, minlength=scenarios) for row in chosen])
    right = np.diag(confusion)
    type1 = _shares(tests - right, tests)
    type2 = _shares(confusion.sum(axis=0) - right, tests * (scenarios - 1))
    errors = [ScenarioErrors(n, *a, *b) for n, a, b in zip(names, type1, type2, strict=True)]
    return MethodErrors(
        errors, confusion.tolist(), float(np.average(1 - right / tests, weights=weights))
    )


def _shares(counts: Ints, trials: int) -> list[tuple[float, tuple[float, float]]]:
    lows, highs = wilson_interval(counts.astype(np.float64), trials)
    each = zip(counts.tolist(), lows.tolist(), highs.tolist(), strict=True)
    return [(count / trials, (low, high)) for count, low, high in each]
