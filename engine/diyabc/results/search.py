"""The result of `search`."""

import re
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from diyabc.errors import UserError
from diyabc.model.conditions import Condition, parse_condition
from diyabc.model.language import parse_history
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import History, Scenario
from diyabc.project_file.read_priors import read_priors
from diyabc.project_file.setting import Setting
from diyabc.results.conclusion import Verdict
from diyabc.results.result import Result, Sheet

#: A line of a found history that takes a sample, and that sample's name.
SAMPLE_LINE = re.compile(r"^\S+ sample [0-9]+ (.*)$", re.MULTILINE)


@dataclass(frozen=True)
class FoundHistory:
    """A history, written as a scenario."""

    name: str
    events: str
    probability: float
    prior: float
    #: As the project file has them.
    priors: dict[str, Any]
    conditions: list[str]
    #: The name of its rows' folder.
    fingerprint: str
    #: The p-value of its test of fit. Only the likeliest are tested.
    fit: float | None = None
    #: Whether these data cannot tell it from the first, which is itself such a one.
    close: bool = False

    @property
    def samples(self) -> list[str]:
        return SAMPLE_LINE.findall(self.events)

    def history(self) -> History:
        return parse_history(self.events, self.samples)

    def laws(self) -> dict[str, Prior]:
        """Read the prior of each of its parameters."""
        section = Setting(self.priors, lambda _, problem: problem)
        laws = read_priors(section, kinds := self.history().parameters, True)
        if laws.keys() != kinds.keys():
            raise UserError(f"the priors of '{self.name}' cannot be read. Search again.")
        return laws

    def constraints(self) -> tuple[Condition, ...]:
        return tuple(map(parse_condition, self.conditions))

    def alone_in(self, project: Project) -> Project:
        """Return the project with this history as its only scenario."""
        scenario = Scenario(self.name, parse_history(self.events, project.data.names))
        laws, conditions = self.laws(), self.constraints()
        return replace(project, scenarios=(scenario,), priors=laws, conditions=conditions)


@dataclass(frozen=True)
class FeatureSupport:
    """The probability of a statement about some samples. docs/search.md lists the kinds."""

    kind: str
    samples: list[str]
    support: float
    #: The least and the most that one network alone gives it.
    networks: tuple[float, float]
    #: Its probability before the data, among the histories of the last comparison.
    prior: float


@dataclass(frozen=True)
class SearchErrors:
    """How the last comparison does on simulated data sets that its networks never saw."""

    tests: int
    #: The share where the likeliest history is not the true one.
    wrong_history: float
    #: Of the features given 0.9 or more, the share that are false; None if there is none.
    wrong_features: float | None
    #: Of the true features, the share given 0.9 or more.
    features_found: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Search(Result):
    """The histories and features that the data support, the likeliest first."""

    kind: ClassVar[str] = "search"
    verdict: Verdict
    histories: list[FoundHistory]
    features: list[FeatureSupport]
    errors: SearchErrors
    #: Whether every history was tried. `tried` also counts those of only some samples.
    exhaustive: bool
    possible: int
    tried: int
    #: In the last comparison.
    rows: int
    #: The SNPs of each row, if that is fewer than the project simulates.
    snps: int | None
    #: For each kind of parameter.
    priors: dict[str, str]
    #: A digest of how the project simulates its data, whatever the scenario.
    model: str

    def sheets(self) -> dict[str, Sheet]:
        histories = [[each.name, each.prior, each.probability, each.fit] for each in self.histories]
        features = [[each.kind, "+".join(each.samples), each.support] for each in self.features]
        return {
            "histories": (["history", "prior", "probability", "fit"], histories),
            "features": (["kind", "samples", "support"], features),
        }
