"""Chooses a scenario, or a group of them, by the votes of a forest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.findings import Code, Finding, warning
from diyabc.methods.base import Chooser, Predictions
from diyabc.methods.forest.trees import Forests, Trees
from diyabc.methods.forest.voting import Voting
from diyabc.methods.groups import GroupsSetting, group_members
from diyabc.results.choices import ForestComparison, ScenarioVotes
from diyabc.results.result import provenance_of

_PLOTTED, _LISTED = 1000, 20
#: The error should have stopped falling by the time that half of the trees are grown.
_STILL_FALLING = 0.01


@dataclass(eq=False, kw_only=True)
class ForestChooser(Chooser):
    name: ClassVar[str] = "forest"
    random: ClassVar[bool] = True

    trees: Trees = None
    groups: GroupsSetting = None

    def __post_init__(self) -> None:
        self._forests = Forests(self.reference, self.trees, self.seed)
        self.trees, given = self._forests.trees, self.groups or {}
        self._members = members = group_members(self.reference, given)
        self.groups = {name: [scenario.name for scenario in members[name]] for name in given}
        label_of = {scenario: i for i, own in enumerate(members.values()) for scenario in own}
        labels = np.array([label_of[scenario] for scenario in self.reference.scenarios])
        #: Each row's scenario, or its group.
        self._label = labels[self._forests.scenario]

    def _voting(self, data_sets: Floats) -> Voting:
        return Voting(self._forests, self._label, self._forests.scaled(data_sets))

    def choose(self, data_sets: Floats) -> dict[str, Predictions]:
        voting = self._voting(data_sets)
        return {self.name: Predictions(voting.probabilities, voting.winners)}

    def compare(self) -> ForestComparison:
        forests, names = self._forests, list(self._members)
        voting = self._voting(self.reference.observed_in_use())
        confusion = np.zeros((len(names), len(names)), int)
        np.add.at(confusion, (self._label[voting.judged], voting.chosen), 1)
        features = [*forests.statistics, *(f"LD{n + 1}" for n in range(voting.axes.shape[1]))]
        leading = np.argsort(-voting.importance)[:_LISTED]
        return ForestComparison(
            scenarios=list(self._votes(voting)),
            chosen=names[voting.winners[0]],
            monte_carlo_error=dict(zip(names, voting.monte_carlo_error()[0].tolist(), strict=True)),
            chosen_probability=float(voting.chance_of_being_right()[0]),
            trees=forests.trees,
            rows=len(forests.rows),
            error=voting.errors[forests.trees],
            confusion=confusion.tolist(),
            error_curve=list(voting.errors.items()),
            importance={features[i]: float(voting.importance[i]) for i in leading},
            arrays=self._clouds(voting),
            findings=list(_forest_findings(voting, names)),
            provenance=provenance_of(self.reference, method=self.name, **self.settings),
        )

    def _votes(self, voting: Voting) -> Iterator[ScenarioVotes]:
        total = sum(scenario.weight for scenario in self.reference.scenarios)
        found = zip(voting.votes[0].tolist(), voting.probabilities[0].tolist(), strict=True)
        for (name, own), (votes, probability) in zip(self._members.items(), found, strict=True):
            prior = sum(scenario.weight for scenario in own) / total
            yield ScenarioVotes(
                name, [scenario.name for scenario in own], prior, votes, probability
            )

    def _clouds(self, voting: Voting) -> dict[str, Floats]:
        """Place the data, and some rows of each label, on the first two discriminant axes."""
        count = len(self._members)
        shown = slice(None, None, -(-len(voting.judged) // (_PLOTTED * count)))
        axes, labels = voting.axes[shown, :2], self._label[voting.judged[shown]]
        clouds = {f"cloud_{index + 1}": axes[labels == index] for index in range(count)}
        return {"observed": voting.target_axes[0, :2], **clouds}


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
