"""Plots as text, drawn by plotext.

Series differ in their characters as well as their colours, so that colour is never needed.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from rich.text import Text

from diyabc.arrays import Floats
from diyabc.views.blocks import Plot, Series
from diyabc_tui.drawing.ticks import tick_label, ticks

Colour = tuple[int, int, int]
_Cell = tuple[int, int]
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_MARKERS = "●×+o▲#*=%&"
_FIXED_MARKERS = {"bars": "█", "outline": "·", "guide": "·", "dots": "⠶", "mark": "█", "band": "░"}
_CLOUD_MARKERS = "·×+o^#*=%&"
#: The bit of each dot of a braille character, by column and then by row from the bottom.
_BRAILLE = np.array([[0x40, 0x04, 0x02, 0x01], [0x80, 0x20, 0x10, 0x08]])


@dataclass(frozen=True)
class Palette:
    series: Sequence[Colour]
    #: For axes and guides.
    muted: Colour
    #: For what must stand out from the series.
    strong: Colour


def _styles(plot: Plot, palette: Palette | None) -> list[tuple[str, Colour | None]]:
    styles: list[tuple[str, Colour | None]] = []
    turn = 0
    for series in plot.series:
        markers = _CLOUD_MARKERS if series.style == "cloud" else _MARKERS
        marker = _FIXED_MARKERS.get(series.style, markers[turn % len(markers)])
        colour = None
        if palette:
            special = {"guide": palette.muted, "band": palette.muted, "mark": palette.strong}
            colour = special.get(series.style, palette.series[turn % len(palette.series)])
        styles.append((marker, colour))
        turn += series.style not in ("guide", "mark", "band")
    return styles


def draw_legend(plot: Plot, palette: Palette | None) -> Text:
    legend = Text()
    for series, (marker, colour) in zip(plot.series, _styles(plot, palette), strict=True):
        if series.label:
            sample = marker * (3 if marker == "·" else 1)
            legend.append(sample, rgb(colour))
            legend.append(f" {series.label}  ")
    legend.rstrip()
    return legend


def draw_plot(plot: Plot, width: int, height: int, palette: Palette | None = None) -> Text:
    """Draw the heading, then the plot with its axes."""
    heading = _heading(plot, width)
    if width < 12 or height - len(heading) < 3:
        return Text("\n", no_wrap=True).join(heading)
    canvas = _Canvas(plot, width, height - len(heading), palette)
    for series, (marker, colour) in zip(plot.series, _styles(plot, palette), strict=True):
        canvas.add(series, marker, colour)
    return Text("\n", no_wrap=True).join([*heading, canvas.text()])


def _heading(plot: Plot, width: int) -> list[Text]:
    """Write the label, the symbol and the note on a line or two. Words give way, not numbers."""
    symbol, label = Text(plot.title, "bold"), Text(plot.label, "bold")
    numbers = Text.assemble(symbol, " ", plot.note)
    if not plot.note:
        lines = [Text.assemble(symbol, " ", plot.label)]
    elif numbers.cell_len > width:
        lines = [Text.assemble(symbol, " ", label), Text(plot.note)]
    else:
        lines = [label, Text(numbers.plain)] if plot.label else [numbers]
    for line in lines:
        line.rstrip()
        line.truncate(width, overflow="ellipsis")
    return lines


class _Canvas:
    """plotext's one global figure, with coordinates counted in character cells.

    Colours are laid on afterwards, since plotext would paint its own background under the axes.
    """

    def __init__(self, plot: Plot, width: int, height: int, palette: Palette | None) -> None:
        import plotext

        self._plotext, self._figure, self._palette = plotext, plotext.figure, palette
        self._crowds: Counter[_Cell] = Counter()
        self._cells: dict[_Cell, tuple[str, str]] = {}
        self._scaled: Callable[[Any], Floats] = np.log if plot.log_x else np.asarray
        xs = np.concatenate([series.x for series in plot.series])
        ys = np.concatenate([series.y for series in plot.series])
        self._binned = any(series.style in ("bars", "outline") for series in plot.series)
        self._x_range = _span(self._scaled(xs))
        # A flat density drawn to the top would fill the whole plot.
        peak = float(ys.max()) * (2 if np.median(ys) > 0.8 * ys.max() else 1) or 1.0
        self._y_range = plot.y_range or ((0.0, peak) if self._binned else _span(ys))
        # A density's scale says nothing, and a small plot has no row to spare for the axis line.
        has_y_axis = not self._binned or plot.y_range is not None
        has_x_axis = has_y_axis or height > 6
        self._rows = height - 1 - has_x_axis
        y_ticks = ticks(*self._y_range, max(self._rows // 3, 3)) if has_y_axis else []
        y_labels = [tick_label(tick) for tick in y_ticks]
        self._columns = width - (max(map(len, y_labels)) + 1 if has_y_axis else 0)
        x_ticks = ticks(xs.min(), xs.max(), max(self._columns // 7, 2), plot.log_x)
        self._left, figure = width - self._columns, self._figure
        plotext.terminal.limit(False, False)
        figure.clear.all()
        figure.theme("colorless").plot_size(width, height).axes(False)
        figure.axes(has_x_axis, axis="x", side="lower")
        figure.axes(has_y_axis, axis="y", side="left")
        x_places, y_places = self._column(np.array(x_ticks)), self._row(np.array(y_ticks))
        for axis, cells, places, labels in (
            ("x", self._columns, x_places, [tick_label(tick) for tick in x_ticks]),
            ("y", self._rows, y_places, y_labels),
        ):
            ruler = figure.ruler(axis).alignment(lim="edge").lim(0, cells)
            if labels:
                ruler.ticks((places + 0.5).tolist(), labels)
            else:
                ruler.frequency(0)

    def _column(self, x: Floats) -> Floats:
        return _cell(self._scaled(x), self._x_range, self._columns)

    def _row(self, y: Floats) -> Floats:
        return _cell(y, self._y_range, self._rows)

    def add(self, series: Series, marker: str, colour: Colour | None) -> None:
        if series.style == "bars":
            self._add_bars(series, colour)
        elif series.style == "band":
            self._add_band(series, marker, colour)
        elif series.style == "dots":
            self._add_dots(series, colour)
        elif series.style == "cloud":
            # A cell goes to the cloud that has most points in it, not to the one drawn last.
            for cell, count in Counter(_pairs(self._column(series.x), self._row(series.y))).items():
                if count > self._crowds[cell]:
                    self._cells[cell], self._crowds[cell] = (marker, rgb(colour)), count
        else:
            self._add_markers(series, marker, colour)

    def _add_band(self, series: Series, marker: str, colour: Colour | None) -> None:
        half = len(series.x) // 2
        x, ends = self._scaled(series.x[:half]), self._column(series.x).astype(int)
        for column in range(ends.min(), ends.max() + 1):
            edges = [
                np.interp(self._centres()[column], x, y[:half]) for y in (series.y, series.y[::-1])
            ]
            low, high = self._row(np.array(edges)).astype(int)
            self._cells |= {(column, row): (marker, rgb(colour)) for row in range(low, high + 1)}

    def _add_dots(self, series: Series, colour: Colour | None) -> None:
        x = _cell(self._scaled(series.x), self._x_range, 2 * self._columns).astype(int)
        y = _cell(series.y, self._y_range, 4 * self._rows).astype(int)
        bits = np.zeros((self._columns, self._rows), int)
        np.bitwise_or.at(bits, (x // 2, y // 4), _BRAILLE[x % 2, y % 4])
        for column, row in np.argwhere(bits).tolist():
            self._cells[column, row] = chr(0x2800 + bits[column, row]), rgb(colour)

    def _add_markers(self, series: Series, marker: str, colour: Colour | None) -> None:
        columns, y = self._column(series.x), series.y
        if series.style == "outline":
            columns, y = np.arange(self._columns, dtype=float), self._bin_heights(series)
            columns, y = columns[y > 0], y[y > 0]
        elif series.style in ("line", "guide") and len(y) > 1:
            columns = np.arange(columns.min(), columns.max() + 1)
            y = np.interp(self._centres()[columns.astype(int)], self._scaled(series.x), y)
        for cell in _pairs(columns, self._row(y)):
            symbol, under = self._cells.get(cell, ("", ""))
            if symbol not in set("▄▅▆▇█"):
                self._cells[cell] = marker, rgb(colour)
            elif symbol in "▇█" and under:  # across a bar, which must stay whole
                self._cells[cell] = marker, f"{under} reverse"

    def _centres(self) -> Floats:
        return np.linspace(*self._x_range, 2 * self._columns + 1)[1::2]

    def _bin_heights(self, series: Series) -> Floats:
        """Return the mean height of a histogram across each column of characters."""
        edges, cuts = self._scaled(series.x), np.linspace(*self._x_range, self._columns + 1)
        if 2 * len(series.y) <= self._columns:  # wide bars keep square shoulders
            return np.asarray(series.y[np.searchsorted(edges[1:-1], self._centres())])
        area = np.append(0, np.cumsum(series.y * np.diff(edges)))
        heights: Floats = np.diff(np.interp(cuts, edges, area)) / np.diff(cuts)
        return heights

    def _add_bars(self, series: Series, colour: Colour | None) -> None:
        eighths = np.round(8 * self._rows * self._bin_heights(series) / self._y_range[1])
        for column, height in enumerate(eighths.astype(int).tolist()):
            for row in range((height + 7) // 8):
                self._cells[column, row] = _EIGHTHS[min(height - 8 * row, 8)], rgb(colour)

    def text(self) -> Text:
        for symbol in {symbol for symbol, _ in self._cells.values()}:
            cells = [cell for cell, (there, _) in self._cells.items() if there == symbol]
            x, y = (np.array(cells) + 0.5).T.tolist()
            self._figure.draw(self._figure.signal(x, y, marker=self._plotext.marker(symbol)))
        muted = rgb(self._palette.muted if self._palette else None)
        drawn = self._figure.build().string(colorless=True).rstrip("\n")
        lines = [Text(line, muted) for line in drawn.split("\n")]
        for (column, row), (_, style) in self._cells.items():
            lines[self._rows - 1 - row].stylize(style, self._left + column, self._left + column + 1)
        return Text("\n").join(lines)


def _pairs(columns: Floats, rows: Floats) -> list[_Cell]:
    return list(zip(columns.astype(int).tolist(), rows.astype(int).tolist(), strict=True))


def rgb(colour: Colour | None) -> str:
    return "rgb({},{},{})".format(*colour) if colour else ""


def _span(values: Floats) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    return (low, high) if high > low else (low - 0.5, high + 0.5)


def _cell(values: Floats, span: tuple[float, float], cells: int) -> Floats:
    found: Floats = np.floor((values - span[0]) / (span[1] - span[0]) * cells).clip(0, cells - 1)
    return found
