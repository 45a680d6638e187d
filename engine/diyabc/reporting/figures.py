"""Plots as figures for publication, drawn by matplotlib."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from itertools import cycle
from textwrap import fill
from typing import Any

from diyabc.views.blocks import Plot, Series

# Okabe and Ito's palette, which stays distinct with every kind of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_DASHES, _MARKERS = ("-", "--", "-.", ":"), "ox+^sv"
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 5),
    "legend.frameon": False,
    "text.parse_math": False,  # users' names may hold dollar signs
    # Text stays text, which journals ask for and editors can change.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "diyabc-tui",
}
#: No date, so that the same numbers give the same file.
_METADATA = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}, "png": {}}


FIGURE_FORMATS = tuple(_METADATA)


def rendered(draw: Callable[[Any], object], inches: tuple[float, float], suffix: str) -> bytes:
    """Make a figure, let `draw` fill it, and return the bytes of its file."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    # Names may hold letters that the font lacks.
    with rc_context(_STYLE), warnings.catch_warnings(action="ignore", category=UserWarning):
        draw(figure := Figure(figsize=inches, layout="constrained"))
        figure.savefig(file := io.BytesIO(), format=suffix, dpi=300, metadata=_METADATA[suffix])
    return file.getvalue()


def figure_bytes(plots: Sequence[Plot], suffix: str) -> bytes:
    """Draw the plots side by side with one legend, and return the bytes of the file."""
    across = 2 if len(plots) == 4 else min(len(plots), 3)
    down = math.ceil(len(plots) / across)

    def draw(figure: Any) -> None:
        for index, plot in enumerate(plots, 1):
            handles = _draw(figure.add_subplot(down, across, index), plot)
        named = [(h, s.label) for h, s in zip(handles, plots[-1].series, strict=True) if s.label]
        if named:
            columns = min(len(named), 4)
            figure.legend(*zip(*named, strict=True), loc="outside lower center", ncols=columns)

    height = (3.8, 2.8, 2.1)[across - 1] * down + 0.3
    return rendered(draw, (7.2 if across > 1 else 5.6, height), suffix)


def _draw(axes: Any, plot: Plot) -> list[Any]:
    from matplotlib.ticker import FormatStrFormatter, NullFormatter

    looks = zip(cycle(COLOURS), cycle(_DASHES), cycle(_MARKERS))
    handles = [
        _add(
            axes,
            series,
            *(("", "", "") if series.style in ("guide", "mark", "band") else next(looks)),
        )
        for series in plot.series
    ]
    title = fill(f"{plot.label} ({plot.title})", 32) if plot.label else plot.title
    axes.set_title(f"{title}\n{plot.note}".strip(), loc="left")
    axes.set(xlabel="" if plot.x_label == plot.title else plot.x_label, ylabel=plot.y_label)
    if plot.log_x:
        axes.set_xscale("log")
        axes.xaxis.set(major_formatter=FormatStrFormatter("%g"), minor_formatter=NullFormatter())
    if plot.y_range:
        low, high = plot.y_range
        axes.set_ylim(low - 0.02 * (high - low), high + 0.02 * (high - low))
    if plot.y_label == "density":
        axes.set_yticks([])
    return handles


def _add(axes: Any, series: Series, colour: str, dashes: str, marker: str) -> Any:
    x, y = series.x, series.y
    if series.style == "bars":
        return axes.stairs(y, x, fill=True, color=colour, alpha=0.8)
    if series.style == "band":
        if x.min() == x.max():
            return axes.plot(x, y, color="0.85", linewidth=8, solid_capstyle="butt")[0]
        return axes.fill(x, y, color="0.85", linewidth=0)[0]
    if series.style == "outline":
        return axes.stairs(y, x, baseline=None, color=colour, linestyle=dashes, linewidth=1.4)
    styles: dict[str, dict[str, Any]] = {
        "line": {"color": colour, "linestyle": dashes, "marker": "." if len(x) < 15 else ""},
        "guide": {"color": "0.45", "linewidth": 0.9},
        "mark": {"color": "black", "marker": "*", "markersize": 14, "mec": "white", "ls": ""},
        "points": {"color": colour, "marker": marker, "markersize": 4, "ls": ""},
    }
    dots = {
        "color": colour,
        "marker": marker,
        "markersize": 2.5,
        "mew": 0.6,
        "alpha": 0.5,
        "ls": "",
    }
    return axes.plot(x, y, **styles.get(series.style, dots))[0]
