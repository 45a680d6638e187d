"""A scenario: populations, and the events that shape their history, backward in time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from diyabc.model.sums import Sum


class Kind(StrEnum):
    """What a parameter measures."""

    SIZE = "size"
    TIME = "time"
    ADMIXTURE = "admixture rate"
    MIGRATION = "migration rate"
    MUTATION = "mutation parameter"
    INBREEDING = "inbreeding coefficient"

    @property
    def is_whole(self) -> bool:
        """Whether draws are rounded to whole numbers."""
        return self in (Kind.SIZE, Kind.TIME)

    @property
    def is_historical(self) -> bool:
        """Whether such parameters belong to a scenario, and not to the loci or the samples."""
        return self not in (Kind.MUTATION, Kind.INBREEDING)


class Action(StrEnum):
    """The keywords of the scenario language."""

    SAMPLE = "sample"
    VARNE = "varNe"
    MERGE = "merge"
    SPLIT = "split"
    MIGRATE = "migrate"
    EXPNE = "expNe"


#: What the value that ends an event's line measures.
VALUE_KIND = {
    Action.VARNE: Kind.SIZE,
    Action.SPLIT: Kind.ADMIXTURE,
    Action.MIGRATE: Kind.MIGRATION,
    Action.EXPNE: Kind.SIZE,
}


@dataclass(frozen=True)
class Event:
    time: Sum
    action: Action
    #: The populations that it names, as written, counted from 1.
    populations: tuple[int, ...]
    value: Sum | None = None
    #: For `sample`: which of the project's samples, counted from 1.
    sample: int = 0
    #: The line in the scenario's text, counted from 1.
    line: int = field(default=0, compare=False)

    @property
    def ends(self) -> int | None:
        """The population that does not exist further back than this event, if any."""
        if self.action is Action.MERGE:
            return self.populations[1]
        return self.populations[0] if self.action is Action.SPLIT else None

    def __str__(self) -> str:
        words = [self.time, self.action, *self.populations, self.value]
        return " ".join(str(word) for word in words if word is not None)


@dataclass(frozen=True)
class History:
    """The checked content of a scenario's text."""

    sizes: tuple[Sum, ...]
    events: tuple[Event, ...]
    sizes_line: int = field(default=1, compare=False)

    def quantities(self) -> Iterator[tuple[Sum, Kind, int]]:
        """Yield every size, time and rate with its line, in written order."""
        for size in self.sizes:
            yield size, Kind.SIZE, self.sizes_line
        for event in self.events:
            yield event.time, Kind.TIME, event.line
            if event.value is not None:
                yield event.value, VALUE_KIND[event.action], event.line

    @cached_property
    def parameters(self) -> dict[str, Kind]:
        """The parameters, in the order in which they first appear."""
        return {name: kind for value, kind, _ in self.quantities() for name in value.names}


@dataclass(frozen=True)
class Scenario:
    name: str
    history: History
    #: The prior probability, up to a factor common to all scenarios.
    weight: float = 1.0
    #: Its place in the project file, counted from 0.
    index: int = 0
