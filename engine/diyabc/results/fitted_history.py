"""A scenario with its posterior dates, sizes and rates: all that it takes to draw it to scale."""

from dataclasses import dataclass

from diyabc.model.generation_time import GenerationTime


@dataclass(frozen=True)
class FittedValue:
    """A posterior median with its 90% interval. For a fixed value, all three are the same."""

    #: As the scenario writes it, such as "t1-db".
    symbol: str
    median: float
    q050: float
    q950: float
    #: The Monte Carlo errors of those three, which decide how many digits are shown.
    errors: tuple[float, float, float] = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class FittedPopulation:
    #: That of its latest sample, or "unsampled 5".
    name: str
    #: Its size until an event changes it, going back in time.
    size: FittedValue


@dataclass(frozen=True)
class FittedEvent:
    #: A keyword of the scenario language, and the populations that it names, counted from 1.
    action: str
    populations: list[int]
    #: What happens at its time, in words.
    label: str
    #: In generations.
    time: FittedValue
    #: The median of `time`, unless the medians would put events in an impossible order.
    drawn_at: float
    years: FittedValue | None = None
    #: The size, the admixture share or the migration rate.
    value: FittedValue | None = None
    #: For `sample`, the sample's name.
    sample: str = ""


@dataclass(frozen=True)
class FittedHistory:
    scenario: str
    populations: list[FittedPopulation]
    #: From the present backward.
    events: list[FittedEvent]
    generation_time: GenerationTime | None = None
    #: Whether only the priors set the scale of sizes and times. There are then no years.
    no_scale: bool = False
    #: False if each parameter was estimated apart, so that sums take them as independent.
    joint: bool = True
