"""A fitted history in characters, to scale and with the past at the top."""

from collections.abc import Iterable

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from diyabc.views.history_parts import Branch, Date, Flow, HistoryBlock, Link
from diyabc_tui.drawing.plots import Palette, rgb
from diyabc_tui.drawing.tables import shortened
from diyabc_tui.drawing.ticks import tick_label

#: The fewest and the most characters from one population to the next.
_NEAREST, _FURTHEST = 7, 26
_FEWEST_ROWS = 9


def draw_history(
    block: HistoryBlock, width: int, height: int, palette: Palette | None = None
) -> Text:
    """Draw the history under the name of its axis. It is taller than `height` if it must be."""
    return _Drawing(block, width, height, palette).text()


class _Drawing:
    """A history on a grid of characters. Rows count upward, and names stand below row 0."""

    def __init__(
        self, block: HistoryBlock, width: int, height: int, palette: Palette | None
    ) -> None:
        self._block, self._cells = block, dict[tuple[int, int], tuple[str, str]]()
        colours = list(map(rgb, [*palette.series[:3], palette.muted])) if palette else [""] * 4
        self._body, self._cross, self._flow, self._muted = colours
        self._left = max((len(tick_label(time)) for _, time in block.ticks), default=0) + 2
        lanes = max((date.lane + 1 for date in block.dates), default=0) + 1
        count, room = len(block.names), width - self._left - lanes
        # The dates are told as fully as leaves the tree its room.
        for detail, step in ((2, 13), (1, 13), (0, 0)):
            texts = [_date_text(date, detail) for date in block.dates]
            below = ["" if detail or not d.years else f"{d.years} years" for d in block.dates]
            longest = max(map(cell_len, texts + below), default=0)
            if room - longest >= step * count:
                break
        self._step = min(max((room - longest) // count, _NEAREST), _FURTHEST)
        self._widest = max(self._step - 7, 3)
        self._right = self._left + count * self._step
        self._width = max(width, self._right + lanes + longest)
        self._name_populations()
        self._place_rows(height - 1 + min(row for row, _ in self._cells), any(below))
        self._draw_axis()
        for branch in block.branches:
            self._draw_branch(branch)
        for link in block.links:
            self._draw_link(link)
        for flow in block.flows:
            self._draw_flow(flow)
        for column, at in block.samples:
            self._cells[self._row(at), self._x(column)] = "●", "bold"
        for branch in block.branches:
            self._write_size(branch)
        for date in block.dates:
            self._draw_interval(date)
        for date, text, more in zip(block.dates, texts, below, strict=True):
            row, x = self._date_rows[date], self._right + lanes
            self._write(row, x, text, "")
            self._write(row - 1, x, more, self._muted)

    def _x(self, column: int) -> int:
        return self._left + column * self._step + self._widest // 2

    def _row(self, height: float) -> int:
        return round(float(np.interp(height, self._heights, self._rows)))

    def _place_rows(self, room: int, two_lines: bool) -> None:
        """Give each date the row nearest to scale that leaves every other date its own."""
        dates = self._block.dates
        self._heights = sorted({0.0, 1.0, *(date.height for date in dates)})
        gaps = [
            max(sum(date.height == height for date in dates) * (1 + two_lines), 1)
            for height in self._heights[1:]
        ]
        for flow in self._block.flows:  # each arrow has a row, beside that of the sizes
            index = min(int(np.searchsorted(self._heights, flow.bottom)), len(gaps) - 1)
            gaps[index] = max(gaps[index], 2) + 1
        self._top = max(room - 1, sum(gaps), _FEWEST_ROWS)
        self._rows = rows = [round(height * self._top) for height in self._heights]
        for index, gap in enumerate(gaps):
            rows[index + 1] = max(rows[index + 1], rows[index] + gap)
        rows[-1] = self._top
        for index, gap in reversed(list(enumerate(gaps))):
            rows[index] = min(rows[index], rows[index + 1] - gap)
        self._stretched = np.abs(np.multiply(self._heights, self._top) - rows).max() > 1.5
        self._date_rows = {}
        for index, date in enumerate(dates):
            above = sum(other.height == date.height for other in dates[index + 1 :])
            self._date_rows[date] = self._row(date.height) - above * (1 + two_lines)

    def _draw_axis(self) -> None:
        x = self._left - 2
        self._cells |= {(row, x): ("│", self._muted) for row in range(self._top + 1)}
        for height, time in self._block.ticks:
            if self._cells[row := self._row(height), x][0] == "│":
                self._cells[row, x] = "┤", self._muted
                self._write(row, 0, tick_label(time).rjust(x), self._muted)

    def _branch_rows(self, branch: Branch) -> range:
        """Give a branch's rows. The row of an event belongs to the branch that is more recent."""
        joined = any(
            b.column == branch.column and b.top == branch.bottom for b in self._block.branches
        )
        return range(self._row(branch.bottom) + joined, self._row(branch.top) + 1)

    def _draw_branch(self, branch: Branch) -> None:
        rows, x = self._branch_rows(branch), self._x(branch.column)
        full, style = ("█", self._body) if branch.sampled else ("▒", self._muted)
        for row, share in zip(rows, np.geomspace(*branch.widths, len(rows)), strict=True):
            cells = float(share) * self._widest
            count = max(round(cells), 1)
            for at in range(x - count // 2, x - count // 2 + count):
                self._cells[row, at] = "┃" if cells < 0.6 else full, style

    def _free(self, row: int, places: Iterable[int]) -> list[int]:
        return [x for x in places if (row, x) not in self._cells]

    def _draw_arrow(self, row: int, source: int, target: int, text: str, style: str) -> None:
        way = 1 if target > source else -1
        places = self._free(row, range(self._x(source), self._x(target), way))
        self._cells |= {(row, x): ("┄", style) for x in places}
        if places:
            self._cells[row, places.pop()] = "▶" if way > 0 else "◀", style
        # The interval, or the rate's symbol, is left out where there is no room for it.
        words = text.split()
        for shown in (text, words[0] if "%" in text else words[-1]):
            starts = [x for x in places if set(range(x, x + len(shown))) <= set(places)]
            if starts:
                self._write(row, starts[min(len(starts) // 2, 4)], shown, style)
                return

    def _draw_link(self, link: Link) -> None:
        row = self._row(link.height)
        if link.share:
            text = f"{link.share} {link.interval}".strip()
            self._draw_arrow(row, link.source, link.target, text, self._cross)
        else:
            between = range(*sorted((self._x(link.source), self._x(link.target))))
            self._cells |= {(row, x): ("━", self._body) for x in self._free(row, between)}

    def _draw_flow(self, flow: Flow) -> None:
        low, high = self._row(flow.bottom), self._row(flow.top)
        between = range(*sorted((self._x(flow.source), self._x(flow.target))))

        def cost(row: int) -> tuple[bool, float]:
            taken = any(self._cells.get((row, x), " ")[0] in "┄━◀▶" for x in between)
            return taken, abs(row - (low + 2 * high) / 3)

        row = min(range(low, high + 1), key=cost)
        self._draw_arrow(row, flow.source, flow.target, flow.rate, self._flow)

    def _write_size(self, branch: Branch) -> None:
        rows = self._branch_rows(branch)
        middle = rows.start + (len(rows) - 1) / 2 * (branch.widths[0] == branch.widths[1])
        short = tick_label(float(f"{float(branch.size.replace(',', '')):.2g}"))
        for text in (branch.size, short):
            for row in sorted(rows, key=lambda row: abs(row - middle)):
                x = self._x(branch.column)
                while self._cells.get((row, x), " ")[0] in "█▒┃●":
                    x += 1
                places = range(x, x + len(text) + 1)
                if len(self._free(row, places)) == len(places) and places[-1] <= self._right:
                    self._write(row, x, text, self._body)
                    return

    def _draw_interval(self, date: Date) -> None:
        x, low, high = self._right + date.lane, self._row(date.bottom), self._row(date.top)
        if date.bottom < date.top:
            self._cells |= {(row, x): ("│", "") for row in range(low, high)}
            self._cells |= {(low, x): ("┴", ""), (high, x): ("┬", "")}
            self._cells[self._row(date.height), x] = "■", ""

    def _name_populations(self) -> None:
        """Write the names under the tree, on enough rows to show each whole."""
        for column, name in enumerate(self._block.names):
            size, row = cell_len(name := name[:24]), -1
            x = max(self._x(column) - size // 2, 0)
            while len(self._free(row, range(x - 1, x + size + 1))) < size + 2:
                row -= 1
            self._write(row, x, name, "bold")

    def _write(self, row: int, x: int, text: str, style: str) -> None:
        for character in text:
            cells = cell_len(character)
            self._cells |= {(row, x + n): ("" if n else character, style) for n in range(cells)}
            x += cells

    def text(self) -> Text:
        lines = [
            Text(
                self._block.axis + ", stretched where events crowd" * bool(self._stretched),
                self._muted,
            )
        ]
        for row in range(self._top, min(row for row, _ in self._cells) - 1, -1):
            line = Text.assemble(*(self._cells.get((row, x), " ") for x in range(self._width)))
            line.rstrip()
            lines.append(line)
        return Text("\n", no_wrap=True).join(lines)


def _date_text(date: Date, detail: int) -> str:
    """Write a date: with `detail` 1 also in years, and with 2 also what happened then."""
    text = f"{date.symbol} {date.generations}".strip()
    text += f" = {date.years} years" * bool(detail and date.years)
    if detail > 1:
        return f"{text}  {date.label}"
    # A date without a symbol needs some words to be told from the others.
    return text if date.symbol else f"{text} {shortened(date.label, 24)}"
