"""The parts of a fitted history's drawing, which the terminal and the figure both follow.

Heights run from 0, the latest event, to 1 in the past. Columns count the populations from the left.
"""

from dataclasses import dataclass

from diyabc.results.result import Sheet


@dataclass(frozen=True)
class Branch:
    """A population between two changes of its size."""

    column: int
    bottom: float
    top: float
    #: At the bottom and at the top, as shares of the widest. They differ if the change is gradual.
    widths: tuple[float, float]
    size: str
    sampled: bool


@dataclass(frozen=True)
class Link:
    """Where a population comes from: all of it, or in an admixture the `share`."""

    height: float
    source: int
    target: int
    share: str = ""
    interval: str = ""


@dataclass(frozen=True)
class Flow:
    """Migration through a span of time. Individuals move from `source` into `target`."""

    bottom: float
    top: float
    source: int
    target: int
    rate: str


@dataclass(frozen=True)
class Date:
    """The time of some simultaneous events, with its interval from `bottom` to `top`."""

    height: float
    bottom: float
    top: float
    #: Intervals that overlap stand in different lanes.
    lane: int
    #: The rightmost population that its events name.
    column: int
    symbol: str
    label: str
    generations: str
    years: str


@dataclass(frozen=True)
class HistoryBlock:
    title: str
    #: How to read the drawing.
    caption: str
    axis: str
    #: Heights, and the times there. There are none if the scale is unknown.
    ticks: list[tuple[float, float]]
    names: list[str]
    branches: list[Branch]
    links: list[Link]
    flows: list[Flow]
    dates: list[Date]
    #: The column and the height of each sample.
    samples: list[tuple[int, float]]
    sheet: Sheet
