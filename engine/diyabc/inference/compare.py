"""Which scenario fits the data?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning
from diyabc.inference.analysis import Analysis, several
from diyabc.inference.choice import Choice, direct_choice, logistic_choices
from diyabc.inference.decision import Support, open_choice
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.forests.compare import ForestComparison, Groups, compare_by_forest
from diyabc.inference.forests.forest import Forests
from diyabc.inference.methods import Method, chosen_method, require_method
from diyabc.inference.monte_carlo import noisy_probabilities
from diyabc.inference.results import Result
from diyabc.inference.summaries import interval_error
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

    def trusted_interval(self, misfits: bool) -> tuple[float, float]:
        """Give the logistic interval, stretched over the direct one where the data do not fit.

        The regression is then read where there is no row, which its own interval ignores.
        """
        ends = (*self.logistic_interval, *(self.direct_interval if misfits else ()))
        return min(ends), max(ends)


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
    #: By name, the p-value of the test of fit, and the standard error of the logistic probability.
    fit: dict[str, float] = field(default_factory=dict)
    monte_carlo_error: dict[str, float] = field(default_factory=dict)

    @property
    def best(self) -> ScenarioProbability:
        """The scenario with the highest logistic probability."""
        return max(self.scenarios, key=lambda scenario: scenario.logistic)

    @property
    def support(self) -> list[Support]:
        return _support(self.scenarios, self.has(Code.MISFIT))


def _support(scenarios: Sequence[ScenarioProbability], misfits: bool) -> list[Support]:
    return [Support(s.name, s.prior, s.logistic, s.trusted_interval(misfits)[0]) for s in scenarios]


@own_cores()
def compare(
    project: Project,
    *,
    method: str = "classical",
    direct: int | None = None,
    logistic: int | None = None,
    lda: bool = False,
    components: int | None = None,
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
    require_method(
        Method.CLASSICAL, [used], direct=direct, logistic=logistic, lda=lda, components=components
    )
    require_method(Method.FOREST, [used], trees=trees, groups=groups or None)
    if used is Method.FOREST:
        forests = Forests(analysis, trees, seed)
        return compare_by_forest(analysis, forests, groups or {})
    return _by_nearest_rows(analysis, direct, logistic, lda, components)


def _by_nearest_rows(
    analysis: Analysis, direct: int | None, logistic: int | None, lda: bool, components: int | None
) -> Comparison:
    direct = analysis.rows_for_direct(direct)
    size = analysis.regression_size(logistic, components, LOGISTIC_FLOOR)
    logistic = size.keep
    nearest = analysis.nearest_to_observed(max(direct, logistic))
    factors = analysis.factors
    shares = {k: direct_choice(nearest.closest(k), factors) for k in _steps(direct, 100, 1)}
    steps = _steps(logistic, 10, min(3 * size.fewest, logistic))[::-1]
    analysis.monitor.begin("Fitting regressions", len(steps), "fits")
    fits = {}
    for keep, choice in zip(
        steps, logistic_choices(nearest, steps, factors, lda, size.components), strict=True
    ):
        fits[keep] = choice
        analysis.monitor.step()
    names = [scenario.name for scenario in analysis.scenarios]
    total = sum(scenario.weight for scenario in analysis.scenarios)
    counted, fitted, fit = shares[direct], fits[logistic], scenario_fits(analysis)
    best = names[fitted.probability.argmax()]
    errors = dict(zip(names, map(float, map(interval_error, fitted.low, fitted.high)), strict=True))
    misfits = list(misfit(fit, [best]))
    scenarios = [
        ScenarioProbability(s.name, s.weight / total, *_of(counted, i), *_of(fitted, i))
        for i, s in enumerate(analysis.scenarios)
    ]
    disputes = list(_disagreement(counted, fitted, names))
    return Comparison(
        scenarios=scenarios,
        direct_kept=direct,
        logistic_kept=logistic,
        direct_curve=_curve(shares, names),
        logistic_curve=_curve(fits, names),
        fit=fit,
        monte_carlo_error=errors,
        findings=[
            *misfits,
            *open_choice(_support(scenarios, bool(misfits)), best, bool(disputes)),
            *noisy_probabilities(errors),
            *analysis.findings,
            *_regression_findings(fitted, names, logistic),
            *disputes,
        ],
        provenance=analysis.provenance(
            direct=direct, logistic=logistic, lda=lda, **size.settings, scenarios=names
        ),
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


def _regression_findings(fit: Choice, names: list[str], kept: int) -> Iterator[Finding]:
    for name, absent, separated in zip(names, fit.absent, fit.separated, strict=True):
        if absent:
            yield warning(
                Code.ABSENT_SCENARIO,
                f"None of the {kept:,} nearest rows is from '{name}', so its probability is "
                "given as 0.",
            )
        if separated:
            yield warning(
                Code.PERFECT_SEPARATION,
                f"Among the {kept:,} nearest rows, the statistics separate '{name}' perfectly "
                "from the rest. Its logistic probability shows on which side the data lie, but "
                "its digits and interval are rough.",
            )


def _disagreement(direct: Choice, logistic: Choice, names: list[str]) -> Iterator[Finding]:
    """Warn if the direct estimate favours another scenario by more than its own noise."""
    first, second = direct.probability.argmax(), logistic.probability.argmax()
    if direct.low[first] > direct.high[second]:
        yield warning(
            Code.METHODS_DISAGREE,
            f"The methods disagree: direct favours '{names[first]}' and logistic "
            f"'{names[second]}'. Simulate more rows, and measure the confidence in each method.",
        )
