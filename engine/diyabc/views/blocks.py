"""The parts that a view is made of.

Each spells out the control characters of its text, so that whatever measures or draws it need not.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from diyabc.arrays import Floats
from diyabc.display import visible
from diyabc.findings import Finding
from diyabc.inference.summaries import interval_error
from diyabc.views.history_parts import HistoryBlock
from diyabc.views.page import Entry
from diyabc.views.tree import TreeLayout


def _spell_out(part: object, *fields: str) -> None:
    for name in fields:
        object.__setattr__(part, name, visible(getattr(part, name)))


@dataclass(frozen=True)
class Cell:
    """What a table shows, and the number behind it for sorting and export."""

    text: str
    value: float | None = None

    def __post_init__(self) -> None:
        _spell_out(self, "text")


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: Sequence[Sequence[Cell]]
    #: If the second column explains the first: how many characters it keeps where room is short.
    label_width: int = 0

    def __post_init__(self) -> None:
        _spell_out(self, "title")
        object.__setattr__(self, "columns", list(map(visible, self.columns)))

    def is_numeric(self, column: int) -> bool:
        return any(row[column].value is not None for row in islice(self.rows, 500))


@dataclass(frozen=True, eq=False)
class Series:
    """For `bars` and `outline`, `x` holds the edges of the bins, and so one more value than `y`.

    `points` are few and `dots` many; a `cloud` is one of several sets of dots that overlap.
    A `band` runs along its lower edge, and then back along its upper one.
    """

    label: str
    style: Literal["bars", "outline", "line", "points", "dots", "cloud", "guide", "mark", "band"]
    x: Floats
    y: Floats

    def __post_init__(self) -> None:
        _spell_out(self, "label")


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
    #: What the title's symbol stands for, in words.
    label: str = ""

    def __post_init__(self) -> None:
        _spell_out(self, "title", "x_label", "y_label", "note", "label")


@dataclass(frozen=True)
class Plots:
    """Plots of one kind, which share a caption."""

    caption: str
    plots: list[Plot]

    def __post_init__(self) -> None:
        _spell_out(self, "caption")


@dataclass(frozen=True)
class TreeBlock:
    """A history without its numbers, drawn as scenarios are."""

    title: str
    layout: TreeLayout

    def __post_init__(self) -> None:
        _spell_out(self, "title")


Block = Table | Plots | HistoryBlock | TreeBlock


@dataclass(frozen=True)
class View:
    #: A few words, for a list of results.
    label: str
    #: The conclusion, in one sentence.
    headline: str
    method: str
    blocks: Sequence[Block]
    findings: list[Finding] = field(default_factory=list)
    #: What a paper's methods should say of it.
    for_paper: str = ""
    #: A summary under the headline, which stands for the whole where room is short.
    page: Sequence[Entry] = ()

    def __post_init__(self) -> None:
        _spell_out(self, "label", "headline", "method")


def label_of(name: str, labels: Mapping[str, str]) -> str:
    """Give a symbol's label, or nothing if that would only repeat it."""
    return "" if labels.get(name, name) == name else labels[name]


def labelled(table: Table, labels: Mapping[str, str], width: int = 32) -> Table:
    """Add a column that says what each symbol of the first column means, if any has a label."""
    meanings = [Cell(label_of(row[0].text, labels)) for row in table.rows]
    if not any(cell.text for cell in meanings):
        return table
    rows = [[row[0], cell, *row[1:]] for row, cell in zip(table.rows, meanings, strict=True)]
    return Table(table.title, [table.columns[0], "meaning", *table.columns[1:]], rows, width)


def number(value: float, error: float = 0.0) -> str:
    """Write three significant digits, or as few as one if `error` makes the others noise.

    There is no exponent where it would save nothing.
    """
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    last = round(math.log10(error)) if error > 0 else -400
    value = float(f"{value:.{_digits(value, last) - 1}e}")
    digits = _digits(value, last)  # rounding up may have added one before the point
    if not 1e-3 <= abs(value) < 1e8:
        return f"{value:.{digits - 1}e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _digits(value: float, last: int) -> int:
    """Count the digits from a value's first to the one worth 10 to the power `last`."""
    return min(max(math.floor(math.log10(abs(value))) - last + 1, 1), 3)


def decimals(error: float) -> int:
    """Count the decimals of a share, from 1 to 3, whose last is of the order of its error."""
    return min(max(-round(math.log10(max(error, 1e-9))), 1), 3)


def number_cell(value: float | None, error: float = 0.0) -> Cell:
    return Cell("-") if value is None else Cell(number(value, error), value)


def count_cell(value: int | None) -> Cell:
    return Cell("-") if value is None else Cell(f"{value:,}", value)


def share_cell(value: float, interval: tuple[float, float] | None = None) -> Cell:
    """Show a share, and with its 95% interval only the decimals that this leaves meaningful."""
    if interval is None:
        return Cell(f"{value:.3f}", value)
    places = decimals(interval_error(*interval))
    # Rounding must not make an interval look narrower than it is.
    low, high = (
        outward(round(end * 10**places, 6)) / 10**places
        for outward, end in zip((math.floor, math.ceil), interval, strict=True)
    )
    return Cell(f"{value:.{places}f} [{low:.{places}f}, {high:.{places}f}]", value)


def percent_cell(value: float) -> Cell:
    return Cell(f"{value:.1%}", value)
