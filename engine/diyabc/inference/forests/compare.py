"""Which scenario, or group of scenarios, does a forest choose?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning
from diyabc.inference.analysis import Analysis
from diyabc.inference.decision import Support, open_choice
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.forests.forest import Forests
from diyabc.inference.forests.voting import Voting
from diyabc.inference.monte_carlo import noisy_probabilities
from diyabc.inference.results import Result
from diyabc.model.scenario import Scenario

#: The scenarios of each group, by its name.
Groups = Mapping[str, Sequence[str | int]]
_PLOTTED, _LISTED = 1000, 20
#: The error should have stopped falling by the time that half of the trees are grown.
_STILL_FALLING = 0.01


@dataclass(frozen=True)
class ScenarioVotes:
    """Of a scenario, or of a named group of them."""

    name: str
    members: list[str]
    prior: float
    #: The trees that choose it.
    votes: int
    #: Its posterior probability, calibrated on the out-of-bag votes.
    probability: float


@dataclass(frozen=True, kw_only=True, eq=False)
class ForestComparison(Result):
    """`arrays` holds the first discriminant axes of the `observed` data, and of some rows of each
    of `scenarios`, as `cloud_1`, `cloud_2`…"""

    kind: ClassVar[str] = "compare"
    method: str = "forest"
    scenarios: list[ScenarioVotes]
    #: The one with most votes, and the probability of that choice by a second forest.
    chosen: str
    chosen_probability: float
    trees: int
    rows: int
    #: Out of bag: the error, and rows by true scenario (rows) and chosen scenario (columns).
    error: float
    confusion: list[list[int]]
    #: Numbers of trees, each with the error then.
    error_curve: list[tuple[int, float]]
    #: The most informative statistics and axes, each with its share of the fall in impurity.
    importance: dict[str, float]
    #: For each scenario, the p-value of the test of fit.
    fit: dict[str, float] = field(default_factory=dict)
    #: For each of `scenarios`, the standard error of its probability.
    monte_carlo_error: dict[str, float] = field(default_factory=dict)

    @property
    def support(self) -> list[Support]:
        return _support(self.scenarios, self.monte_carlo_error)

    @property
    def best(self) -> ScenarioVotes:
        return next(scenario for scenario in self.scenarios if scenario.name == self.chosen)


def _support(scenarios: Sequence[ScenarioVotes], errors: Mapping[str, float]) -> list[Support]:
    return [
        Support(s.name, s.prior, s.probability, max(s.probability - 2 * errors.get(s.name, 0), 0))
        for s in scenarios
    ]


def compare_by_forest(analysis: Analysis, forests: Forests, groups: Groups) -> ForestComparison:
    members = _members(analysis, groups)
    label_of = {scenario: i for i, own in enumerate(members.values()) for scenario in own}
    label = np.array([label_of[scenario] for scenario in analysis.scenarios])[forests.scenario]
    voting, names = Voting(forests, label, forests.observed()), list(members)
    total = sum(scenario.weight for scenario in analysis.scenarios)
    scenarios = [
        ScenarioVotes(name, [s.name for s in own], sum(s.weight for s in own) / total, votes, p)
        for (name, own), votes, p in zip(
            members.items(), voting.votes[0].tolist(), voting.probabilities[0].tolist(), strict=True
        )
    ]
    confusion = np.zeros((len(names), len(names)), int)
    np.add.at(confusion, (label[voting.judged], voting.chosen), 1)
    features = [*forests.statistics, *(f"LD{n + 1}" for n in range(voting.axes.shape[1]))]
    shown = slice(None, None, -(-len(voting.judged) // (_PLOTTED * len(names))))
    axes, labels = voting.axes[shown, :2], label[voting.judged[shown]]
    chosen, fit = names[voting.winners[0]], scenario_fits(analysis)
    errors = dict(zip(names, voting.monte_carlo_error()[0].tolist(), strict=True))
    return ForestComparison(
        scenarios=scenarios,
        chosen=chosen,
        chosen_probability=float(voting.chance_of_being_right()[0]),
        trees=forests.trees,
        rows=len(label),
        error=voting.errors[forests.trees],
        confusion=confusion.tolist(),
        error_curve=list(voting.errors.items()),
        importance={
            features[i]: float(voting.importance[i])
            for i in np.argsort(-voting.importance)[:_LISTED]
        },
        arrays={
            "observed": voting.target_axes[0, :2],
            **{f"cloud_{i + 1}": axes[labels == i] for i in range(len(names))},
        },
        fit=fit,
        monte_carlo_error=errors,
        findings=[
            *misfit(fit, [scenario.name for scenario in members[chosen]]),
            *open_choice(_support(scenarios, errors), chosen, disputed=False),
            *noisy_probabilities(errors),
            *analysis.findings,
            *_forest_findings(voting, names),
        ],
        provenance=analysis.provenance(
            method="forest",
            **forests.settings,
            scenarios=[scenario.name for scenario in analysis.scenarios],
            groups={name: [s.name for s in members[name]] for name in groups},
        ),
    )


def _members(analysis: Analysis, groups: Groups) -> dict[str, list[Scenario]]:
    """The groups, and then each scenario that is in none."""
    members = {name: list(map(analysis.project.scenario, own)) for name, own in groups.items()}
    grouped = [scenario for own in members.values() for scenario in own]
    alone = {s.name: [s] for s in analysis.scenarios if s not in grouped}
    for scenario in grouped:
        if grouped.count(scenario) > 1 or scenario not in analysis.scenarios:
            raise UserError(f"'{scenario.name}' is in two groups, or not among those compared.")
    for name, own in members.items():
        if not own or not name.strip() or name in alone:
            raise UserError(f"the group '{name}' needs scenarios, and a name of its own.")
    if len(members | alone) < 2:
        raise UserError("one group holds every scenario, so there is nothing to choose.")
    return members | alone


def _forest_findings(voting: Voting, names: list[str]) -> Iterator[Finding]:
    errors = list(voting.errors.values())
    if errors[len(errors) // 2] - errors[-1] > _STILL_FALLING:
        yield warning(Code.FEW_TREES, "The error is still falling as trees are added. Grow more.")
    if (likeliest := voting.probabilities[0].argmax()) != voting.winners[0]:
        yield warning(
            Code.METHODS_DISAGREE,
            f"'{names[voting.winners[0]]}' has most votes, but '{names[likeliest]}' the highest "
            "probability.",
        )
