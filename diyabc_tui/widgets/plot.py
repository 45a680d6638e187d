"""Plots on screen: one that fills its widget, and a grid that fits itself to the terminal."""

import math

from rich.text import Text
from textual.app import ComposeResult
from textual.widget import Widget

from diyabc.display import visible_lines
from diyabc.views.blocks import Plot, Plots
from diyabc_tui.drawing.plots import draw_legend, draw_plot
from diyabc_tui.themes import plot_palette


class PlotView(Widget):
    DEFAULT_CSS = "PlotView { height: 1fr; }"

    def __init__(self, plot: Plot | None = None, legend: bool = True, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.plot, self._legend = plot, legend
        self._drawn: tuple[object, Text] = None, Text()

    def show(self, plot: Plot | None, otherwise: str = "") -> None:
        self.plot, self._drawn = plot, (None, Text("" if plot else visible_lines(otherwise)))
        self.refresh()

    def render(self) -> Text:
        if self.plot and self._drawn[0] != (key := (self.size, self.app.theme)):
            palette, (width, height) = plot_palette(self.app.current_theme), self.size
            lines = (
                [draw_legend(self.plot, palette)]
                if self._legend and len(self.plot.series) > 1
                else []
            )
            drawn = draw_plot(self.plot, width, height - len(lines), palette)
            self._drawn = key, Text("\n", no_wrap=True).join([drawn, *lines])
        return self._drawn[1]


class Caption(Widget):
    def __init__(self, plots: Plots) -> None:
        super().__init__()
        self._plots = plots

    def render(self) -> Text:
        legend = draw_legend(self._plots.plots[0], plot_palette(self.app.current_theme))
        fits = len(self._plots.caption) + legend.cell_len + 3 <= (
            self.size.width or self.app.size.width - 4
        )
        return Text.assemble((self._plots.caption, "bold"), "   " if fits else "\n", legend)


class PlotGrid(Widget):
    def __init__(self, plots: Plots, width: int, height: int) -> None:
        """Arrange every plot within this width and height, if they can stay legible."""
        super().__init__()
        self._plots, count = plots.plots, len(plots.plots)
        least = max(24, *(len(plot.note) for plot in self._plots))
        across = min(
            count, max((width + 2) // (least + 2), 1), max(math.ceil(math.sqrt(count)), width // 56)
        )
        binned = self._plots[0].series[0].style == "bars"
        self.styles.grid_size_columns = across
        down = math.ceil(count / across)
        each = min(max(height // down, 6 if binned else 9), 30)
        self.styles.grid_rows, self.styles.height = str(each), down * each

    def compose(self) -> ComposeResult:
        return (PlotView(plot, legend=False) for plot in self._plots)
