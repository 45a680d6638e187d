"""The result of `analyse`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self, cast

from diyabc.inference.decision import Support
from diyabc.inference.summaries import Summary
from diyabc.model.generation_time import GenerationTime
from diyabc.results.fitted_history import FittedHistory
from diyabc.results.result import Result

Verdict = Literal["supported", "open", "rejected"]


@dataclass(frozen=True)
class Informed:
    """A quantity whose posterior is clearly narrower than its prior."""

    label: str
    #: 'size', 'time' and so on, or None for a derived quantity.
    kind: str | None
    summary: Summary
    monte_carlo_error: Summary
    #: For a time, if the project has a generation time.
    years: Summary | None = None


@dataclass(frozen=True)
class ChoiceErrors:
    """How the method of choice did on test sets of every scenario."""

    #: 'posterior' for data like the observed, or 'prior'.
    drawn_from: str
    tests: int
    #: The share of wrong choices.
    wrong: float
    #: The test sets where a scenario got a probability of 0.9 or more, and the wrong among those.
    sure: int
    wrong_when_sure: int
    #: The same, for a probability as high as that of the observed data.
    as_sure: int = 0
    wrong_when_as_sure: int = 0


@dataclass(frozen=True)
class PriorInfluence:
    """How much of the conclusion changes under other priors. `Sensitivity` has the details."""

    tried: int
    #: Those under which too few rows carry the weight to tell.
    too_few_rows: int
    probability_range: tuple[float, float] | None
    choice_changes: bool
    #: The informed quantities whose medians move.
    sensitive: list[str]


@dataclass(frozen=True)
class NextStep:
    action: Literal["fix", "rows", "scenario", "search", "histories", "report"]
    text: str
    #: For 'fix', the change to the project; for 'rows', the size that the table should have.
    fix: str | None = None
    rows: int | None = None
    #: For 'histories', the numbers of those of the latest search to add.
    histories: list[int] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Conclusion(Result):
    """What the usual sequence of analyses comes to. docs/methods.md gives the verdict's rule."""

    kind: ClassVar[str] = "analyse"
    verdict: Verdict
    #: The scenario that the verdict is about, its probability, and what happens in it.
    scenario: str
    probability: float
    story: str
    scenarios: list[Support]
    #: The lower of its p-values under its priors and under its posterior.
    fit: float
    #: If it is rejected, how the data differ from what it allows, in words.
    departures: list[str]
    #: None if it is rejected, or has no rival.
    errors: ChoiceErrors | None
    #: These two are empty if it is rejected. The second holds labels.
    informed: dict[str, Informed]
    uninformed: dict[str, str]
    #: These two are None where there is no estimate.
    priors: PriorInfluence | None
    history: FittedHistory | None
    #: What its years were worked out with.
    generation_time: GenerationTime | None
    #: What to bear in mind, in a few words each.
    caveats: list[str]
    next_steps: list[NextStep]
    #: Whether its model check plots the frequency spectrum.
    has_spectrum: bool = False

    @property
    def parts(self) -> Sequence[Result]:
        """The checks, the choice and the estimate. A conclusion that is read back has none."""
        return cast(Sequence[Result], vars(self).get("_parts", ()))

    def with_parts(self, parts: Sequence[Result]) -> Self:
        vars(self)["_parts"] = tuple(parts)  # no field, so that they stay out of its JSON
        return self
