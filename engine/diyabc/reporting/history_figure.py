"""A fitted history as a figure for publication, to scale and with the past at the top."""

from textwrap import fill
from typing import Any

import numpy as np

from diyabc.reporting.figures import COLOURS, rendered
from diyabc.views.history_parts import Branch, Date, Flow, HistoryBlock, Link

_SAMPLED, _UNSAMPLED, _CROSS, _FLOW = "#7FB2D6", "0.8", COLOURS[5], COLOURS[2]
#: Populations stand one unit apart. Half the width of the widest, and of the narrowest.
_WIDEST, _THINNEST = 0.27, 0.008
#: In inches: the room for the dates, and the height of one line of their text.
_DATES, _LINE = 2.5, 0.135
_SMALL = {"fontsize": 7.5, "textcoords": "offset points"}


def history_bytes(block: HistoryBlock, suffix: str) -> bytes:
    texts = [_date_text(date, bool(block.ticks)) for date in block.dates]
    each = 1.1 if any(link.share for link in block.links) else 0.8  # shares need room
    tree = min(max(each * len(block.names), 4.0), 12)
    height = max(3.6, 1.25 * _LINE * sum(text.count("\n") + 1.5 for text in texts))
    inches = tree + _DATES + 0.7
    caption = fill(block.caption, int(19 * inches))

    def draw(figure: Any) -> None:
        axes, side = figure.subplots(1, 2, sharey=True, width_ratios=[tree, _DATES])
        figure.get_layout_engine().set(w_pad=0.02, wspace=0)
        _draw_tree(axes, block)
        _draw_dates(axes, side, block, texts, _LINE / height)
        figure.supxlabel(caption, x=0.01, ha="left", fontsize=7, color="0.3")

    return rendered(draw, (inches, height + 0.9), suffix)


def _draw_tree(axes: Any, block: HistoryBlock) -> None:
    for branch in block.branches:
        _branch(axes, branch)
    for link in block.links:
        _link(axes, block, link)
    for flow in block.flows:
        _flow(axes, block, flow)
    axes.plot(*np.transpose(block.samples), "o", color="0.1", mec="white", ms=6, clip_on=False)
    axes.set(xlim=(-0.5, len(block.names) - 0.35), ylim=(-0.015, 1), ylabel=block.axis)
    axes.set_title(block.title, loc="left")
    axes.set_yticks([y for y, _ in block.ticks], [f"{time:,.10g}" for _, time in block.ticks])
    axes.set_xticks(
        range(len(block.names)), [fill(name, 11, break_long_words=False) for name in block.names]
    )
    axes.tick_params(axis="x", length=0, pad=6, labelsize=9 if len(block.names) < 5 else 8)
    axes.spines["bottom"].set_visible(False)


def _branch(axes: Any, branch: Branch) -> None:
    heights = np.linspace(branch.bottom, branch.top, 20)
    half = np.maximum(_WIDEST * np.geomspace(*branch.widths, 20), _THINNEST)
    colour, x = _SAMPLED if branch.sampled else _UNSAMPLED, branch.column
    axes.fill_betweenx(heights, x - half, x + half, color=colour, linewidth=0.3, zorder=1.5)
    # A gradual change is labelled near its recent end, which is where it has that size.
    at = 10 if branch.widths[0] == branch.widths[1] else 2
    place = {"xytext": (2, 0), "va": "center", "color": COLOURS[0]}
    if half[at] > 0.6 * _WIDEST and branch.top - branch.bottom > 0.04:
        place = {"xytext": (0, 0), "va": "center", "ha": "center", "color": "0.1"}
    else:
        x += half[at]
    axes.annotate(branch.size, (x, heights[at]), **place, **_SMALL)


def _edge(block: HistoryBlock, column: int, toward: int, height: float) -> float:
    """Give the side of a population that faces another, just after a moment."""
    own = (b for b in block.branches if b.column == column and b.bottom <= height <= b.top)
    widths = [np.interp(height, (b.bottom, b.top), np.log(b.widths)) for b in own][:1]
    return float(column + np.sign(toward - column) * _WIDEST * np.exp(max(widths, default=-9)))


def _arrow(axes: Any, start: float, end: float, height: float, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.2}
    axes.annotate("", (end, height), (start, height), arrowprops=style)


def _link(axes: Any, block: HistoryBlock, link: Link) -> None:
    y = link.height
    if not link.share:
        far = 2 * link.target - _edge(block, link.target, link.source, y)
        axes.plot([link.source, far], [y, y], color=_SAMPLED, lw=2, solid_capstyle="butt", zorder=1)
        return
    start = _edge(block, link.source, link.target, y)
    end = link.target + 0.03 * np.sign(link.source - link.target)
    _arrow(axes, start, end, y, _CROSS)
    middle = start + np.sign(end - start) * min(abs(end - start) / 2, 0.4)
    text = f"{link.share}\n{link.interval}".strip()
    axes.annotate(text, (middle, y), (0, 3), ha="center", va="bottom", color=_CROSS, **_SMALL)


def _flow(axes: Any, block: HistoryBlock, flow: Flow) -> None:
    together = [each for each in block.flows if each.bottom < flow.top and flow.bottom < each.top]
    # Sizes are written halfway up, so arrows keep to the upper part.
    share = 0.55 + 0.45 * (together.index(flow) + 0.5) / len(together)
    y = flow.bottom + (flow.top - flow.bottom) * (share if len(together) < 4 else 2 * share - 1.05)
    start, end = (
        _edge(block, flow.source, flow.target, y),
        _edge(block, flow.target, flow.source, y),
    )
    sides = [flow.source, flow.target]
    axes.fill_between(sides, flow.bottom, flow.top, color="#E8F5F0", linewidth=0, zorder=0)
    _arrow(axes, start, end, y, _FLOW)
    axes.annotate(flow.rate, ((start + end) / 2, y), (0, 3), ha="center", color=_FLOW, **_SMALL)


def _date_text(date: Date, measured: bool) -> str:
    name = date.label + f" ({date.symbol})" * bool(date.symbol)
    unit = " generation" + "s" * (date.generations != "1")
    lines = [fill(name, 40), date.generations + unit * measured]
    return "\n".join(lines + [f"{date.years} years"] * bool(date.years))


def _draw_dates(axes: Any, side: Any, block: HistoryBlock, texts: list[str], line: float) -> None:
    """Draw each date's interval beside the tree, and write the dates where none hides another."""
    side.set_xlim(0, 1)
    side.axis("off")
    left = 0.04 * max((date.lane for date in block.dates), default=0) + 0.13
    halves = [line * (text.count("\n") + 1.5) / 2 for text in texts]
    places = [date.height for date in block.dates]
    floor, ceiling = -0.04, 1.02
    for index, half in enumerate(halves):
        places[index] = max(places[index], floor + half)
        floor = places[index] + half
    for index, half in reversed(list(enumerate(halves))):
        places[index] = min(places[index], ceiling - half)
        ceiling = places[index] - half
    guide = {"color": "0.65", "linewidth": 0.5, "linestyle": ":", "zorder": 0.5, "clip_on": False}
    for date, text, place in zip(block.dates, texts, places, strict=True):
        x, y = 0.02 + 0.04 * date.lane, date.height
        axes.plot([date.column, axes.get_xlim()[1]], [y, y], scalex=False, **guide)
        side.plot([0, left - 0.08, left - 0.01], [y, y, place], **guide)
        if date.bottom < date.top:
            side.plot([x, x], [date.bottom, date.top], "-_", color="0.15", linewidth=1, ms=4)
            side.plot(x, y, "s", color="0.15", ms=3.5)
        side.text(left, place, text, fontsize=7.5, va="center")
