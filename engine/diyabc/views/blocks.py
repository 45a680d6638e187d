"""The parts that a view is made of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from diyabc.arrays import Floats


@dataclass(frozen=True)
class Cell:
    """What a table shows, and the number behind it for sorting and export."""

    text: str
    value: float | None = None


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: Sequence[Sequence[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(row[column].value is not None for row in islice(self.rows, 500))


@dataclass(frozen=True, eq=False)
class Series:
    """For `bars` and `outline`, `x` holds the edges of the bins, and so one more value than `y`.

    `points` are few and `dots` many; a `cloud` is one of several sets of dots that overlap.
    """

    label: str
    style: Literal["bars", "outline", "line", "points", "dots", "cloud", "guide", "mark"]
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Plot:
    title: str
    series: list[Series]
    x_label: str = ""
    y_label: str = ""
    #: A few words after the title.
    note: str = ""
    log_x: bool = False
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Plots:
    """Plots of one kind, which share a caption."""

    caption: str
    plots: list[Plot]


@dataclass(frozen=True)
class View:
    #: A few words, for a list of results.
    label: str
    #: The conclusion, in one sentence.
    headline: str
    method: str
    blocks: list[Table | Plots]
    warnings: list[str] = field(default_factory=list)


def number(value: float) -> str:
    """Three significant digits, without an exponent where it would save nothing."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    value = float(f"{value:.3g}")
    if not 1e-3 <= abs(value) < 1e8:
        return f"{value:.2e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    return f"{value:,.{max(2 - math.floor(math.log10(abs(value))), 0)}f}"


def number_cell(value: float | None) -> Cell:
    return Cell("-") if value is None else Cell(number(value), value)


def count_cell(value: int | None) -> Cell:
    return Cell("-") if value is None else Cell(f"{value:,}", value)


def share_cell(value: float, interval: tuple[float, float] | None = None) -> Cell:
    bounds = f" [{interval[0]:.3f}, {interval[1]:.3f}]" if interval else ""
    return Cell(f"{value:.3f}{bounds}", value)


def percent_cell(value: float) -> Cell:
    return Cell(f"{value:.1%}", value)
