"""How often is the wrong scenario chosen, for data whose scenario is known?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.analysis import Analysis, RegressionSize
from diyabc.inference.choice import direct_choice, logistic_choice, wilson_interval
from diyabc.inference.compare import LOGISTIC_FLOOR, competing
from diyabc.inference.forests.forest import Forests
from diyabc.inference.forests.voting import Voting
from diyabc.inference.methods import Method, compared_methods, require_method
from diyabc.inference.nearest import Neighbours
from diyabc.inference.results import Result, Sheet
from diyabc.inference.truths import Basis, Truths
from diyabc.model.overrides import Values
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor

#: By method, each test set's probabilities and its chosen scenario.
_Choices = dict[str, tuple[Floats, Ints]]


@dataclass(frozen=True)
class ScenarioErrors:
    name: str
    #: The share of its own test sets where it is not chosen, and the 95% interval.
    type1: float
    type1_interval: tuple[float, float]
    #: The share of the other scenarios' test sets where it is chosen.
    type2: float
    type2_interval: tuple[float, float]


@dataclass(frozen=True)
class MethodErrors:
    scenarios: list[ScenarioErrors]
    #: Test sets by true scenario (rows) and chosen scenario (columns).
    confusion: list[list[int]]
    #: The mean of the type I errors, weighted by the scenarios' prior probabilities.
    error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Confidence(Result):
    """`arrays` holds for each method its probabilities: (true scenario, test set, scenario)."""

    kind: ClassVar[str] = "confidence"

    #: The errors of the logistic choice, or of the forest's if that is the only one.
    scenarios: list[ScenarioErrors]
    methods: dict[str, MethodErrors]
    tests: int

    def sheets(self) -> dict[str, Sheet]:
        names = [scenario.name for scenario in self.scenarios]
        columns = [f"{method}_{n}" for method in self.methods for n in range(1, len(names) + 1)]
        values = np.concatenate([self.arrays[method] for method in self.methods], axis=2).tolist()
        rows = [[name, *row] for name, part in zip(names, values, strict=True) for row in part]
        return {"tests": (["true_scenario", *columns], rows)}


@own_cores()
def confidence(
    project: Project,
    *,
    tests: int = 500,
    draw: str = "prior",
    values: Values | None = None,
    method: str = "classical",
    direct: int | None = None,
    logistic: int | None = None,
    lda: bool = False,
    components: int | None = None,
    trees: int | None = None,
    scenarios: Sequence[str | int] | None = None,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Confidence:
    """Errors of scenario choice, on `tests` new data sets of each scenario."""
    monitor, models = monitor or Monitor(), competing(project, scenarios)
    used, basis = compared_methods(method), Basis(None, statistics, source)
    require_method(
        Method.CLASSICAL, used, direct=direct, logistic=logistic, lda=lda, components=components
    )
    require_method(Method.FOREST, used, trees=trees)
    truths = Truths(project, "confidence", tests, seed, monitor, draw, values or {}, threads, basis)
    truths.warn_of_unused_values(models)
    analysis = Analysis(project, models, statistics, source, monitor, threads, repeated=True)
    names, weights = [m.name for m in models], np.array([m.weight for m in models])
    settings = {"tests": tests, **truths.settings, "method": method, "scenarios": names}
    targets = np.concatenate([truths.data_sets(model).statistics for model in models])
    choices: _Choices = {}
    if Method.CLASSICAL in used:
        direct = analysis.rows_for_direct(direct)
        size = analysis.regression_size(logistic, components, LOGISTIC_FLOOR)
        choices |= _by_nearest_rows(analysis, targets, direct, size, lda)
        settings |= {"direct": direct, "logistic": size.keep, "lda": lda, **size.settings}
    if Method.FOREST in used:
        forests = Forests(analysis, trees, seed)
        voting = Voting(forests, forests.scenario, forests.targets(targets))
        choices["forest"] = voting.probabilities, voting.winners
        settings |= forests.settings
    methods = {
        name: count_errors(chosen.reshape(len(models), tests), names, weights)
        for name, (_, chosen) in choices.items()
    }
    return Confidence(
        scenarios=(methods.get("logistic") or methods["forest"]).scenarios,
        methods=methods,
        tests=tests,
        arrays={
            name: given.reshape(len(models), tests, -1) for name, (given, _) in choices.items()
        },
        findings=analysis.findings + truths.findings,
        provenance=analysis.provenance(**settings),
    )


def _by_nearest_rows(
    analysis: Analysis,
    targets: Floats,
    direct: int,
    size: RegressionSize,
    lda: bool,
) -> _Choices:
    factors = analysis.factors

    def choose(nearest: Neighbours) -> tuple[Floats, Floats, Floats]:
        analysis.monitor.raise_if_cancelled()
        few, many = nearest.closest(direct), nearest.closest(size.keep)
        closeness = np.bincount(few.scenario, few.weights, len(factors)) * factors
        fitted = logistic_choice(many, factors, lda, size.components)
        return direct_choice(few, factors).probability, fitted.probability, closeness

    keep = max(direct, size.keep)
    found = analysis.for_each(targets, keep, lambda batch: list(map(choose, batch)))
    shares, fitted, closeness = np.array(found).swapaxes(0, 1)
    # Equal shares go to the scenario whose rows are closer, and not to the one listed first.
    tied = shares >= shares.max(axis=1, keepdims=True) - 1e-12
    return {
        "direct": (shares, np.where(tied, closeness, -1).argmax(axis=1)),
        "logistic": (fitted, fitted.argmax(axis=1)),
    }


def count_errors(chosen: Ints, names: Sequence[str], weights: Floats) -> MethodErrors:
    """`chosen` is (true scenario, test set)."""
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
