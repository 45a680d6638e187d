"""Which scenario fits the data?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.inference.analysis import Analysis, several
from diyabc.inference.choice import Choice, direct_choice, logistic_choices
from diyabc.inference.forests.compare import ForestComparison, Groups, compare_by_forest
from diyabc.inference.forests.forest import Forests
from diyabc.inference.methods import Method, chosen_method, require_method
from diyabc.inference.results import Result
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.parallel import own_cores
from diyabc.progress import Monitor

LOGISTIC_FLOOR = 3000


@dataclass(frozen=True)
class ScenarioProbability:
    """Posterior probabilities with their 95% intervals, which reflect simulation noise only."""

    name: str
    prior: float
    direct: float
    direct_interval: tuple[float, float]
    logistic: float
    logistic_interval: tuple[float, float]


@dataclass(frozen=True)
class Curve:
    """How the probabilities depend on the number of rows kept."""

    kept: list[int]
    #: For each scenario's name, its probability at each number kept.
    probabilities: dict[str, list[float]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison(Result):
    kind: ClassVar[str] = "compare"
    method: str = "classical"

    scenarios: list[ScenarioProbability]
    direct_kept: int
    logistic_kept: int
    direct_curve: Curve
    logistic_curve: Curve

    @property
    def best(self) -> ScenarioProbability:
        """The scenario with the highest logistic probability."""
        return max(self.scenarios, key=lambda scenario: scenario.logistic)


@own_cores()
def compare(
    project: Project,
    *,
    method: str = "classical",
    direct: int | None = None,
    logistic: int | None = None,
    lda: bool = False,
    trees: int | None = None,
    groups: Groups | None = None,
    scenarios: Sequence[str | int] | None = None,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> Comparison | ForestComparison:
    """The scenarios' probabilities, from the `direct` and `logistic` nearest rows or a forest."""
    monitor = monitor or Monitor()
    analysis = Analysis(
        project, competing(project, scenarios), statistics, source, monitor, threads
    )
    used = chosen_method(method, analysis.tables, len(analysis.observed))
    require_method(Method.CLASSICAL, [used], direct=direct, logistic=logistic, lda=lda)
    require_method(Method.FOREST, [used], trees=trees, groups=groups or None)
    if used is Method.FOREST:
        forests = Forests(analysis, trees, seed)
        return compare_by_forest(analysis, forests, groups or {})
    return _by_nearest_rows(analysis, direct, logistic, lda)


def _by_nearest_rows(
    analysis: Analysis, direct: int | None, logistic: int | None, lda: bool
) -> Comparison:
    direct = analysis.rows_for_direct(direct)
    logistic = analysis.rows_for_regression(logistic, LOGISTIC_FLOOR)
    nearest = analysis.nearest_to_observed(max(direct, logistic))
    factors = analysis.factors
    shares = {k: direct_choice(nearest.closest(k), factors) for k in _steps(direct, 100, 1)}
    steps = _steps(logistic, 10, min(3 * analysis.fewest_for_regression, logistic))[::-1]
    analysis.monitor.begin("Fitting regressions", len(steps), "fits")
    fits = {}
    for keep, fit in zip(steps, logistic_choices(nearest, steps, factors, lda), strict=True):
        fits[keep] = fit
        analysis.monitor.step()
    names = [scenario.name for scenario in analysis.scenarios]
    total = sum(scenario.weight for scenario in analysis.scenarios)
    return Comparison(
        scenarios=[
            ScenarioProbability(
                s.name, s.weight / total, *_of(shares[direct], i), *_of(fits[logistic], i)
            )
            for i, s in enumerate(analysis.scenarios)
        ],
        direct_kept=direct,
        logistic_kept=logistic,
        direct_curve=_curve(shares, names),
        logistic_curve=_curve(fits, names),
        warnings=[
            *analysis.warnings,
            *_fit_warnings(fits[logistic], names, logistic),
            *_disagreement(shares[direct].probability, fits[logistic].probability, names),
        ],
        provenance=analysis.provenance(direct=direct, logistic=logistic, lda=lda, scenarios=names),
    )


def competing(project: Project, wanted: Sequence[str | int] | None) -> list[Scenario]:
    if len(scenarios := several(project, wanted)) < 2:
        raise UserError("choosing among scenarios takes two or more. Add another scenario.")
    return scenarios


def _steps(most: int, count: int, fewest: int) -> list[int]:
    steps = (most * step // count for step in range(1, count + 1))
    return [keep for keep in dict.fromkeys(steps) if keep >= fewest]


def _of(choice: Choice, index: int) -> tuple[float, tuple[float, float]]:
    return float(choice.probability[index]), (float(choice.low[index]), float(choice.high[index]))


def _curve(choices: dict[int, Choice], names: list[str]) -> Curve:
    by_scenario = np.array([choices[keep].probability for keep in sorted(choices)]).T.tolist()
    return Curve(sorted(choices), dict(zip(names, by_scenario, strict=True)))


def _fit_warnings(fit: Choice, names: list[str], kept: int) -> list[str]:
    warnings = []
    for name, absent, separated in zip(names, fit.absent, fit.separated, strict=True):
        if absent:
            warnings.append(
                f"None of the {kept:,} nearest rows is from '{name}', so its probability is "
                "given as 0."
            )
        if separated:
            warnings.append(
                f"Among the {kept:,} nearest rows, the statistics separate '{name}' perfectly "
                "from the rest. Its logistic probability shows on which side the data lie, but "
                "its digits and interval are rough."
            )
    return warnings


def _disagreement(direct: Floats, logistic: Floats, names: list[str]) -> list[str]:
    if direct[logistic.argmax()] >= direct.max():
        return []
    return [
        f"The methods disagree: direct favours '{names[direct.argmax()]}' and logistic "
        f"'{names[logistic.argmax()]}'. Treat the choice as open, simulate more rows, and "
        "measure the confidence in each method."
    ]
