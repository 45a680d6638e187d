"""Plots on screen: one that fills its widget, and a grid that fits itself to the terminal."""

import math

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Grid
from textual.widget import Widget

from diyabc.views.blocks import Plot, Plots
from diyabc_tui.drawing.plots import draw_legend, draw_plot
from diyabc_tui.themes import plot_palette


class PlotView(Widget):
    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self.plot = plot

    def render(self) -> Text:
        palette = plot_palette(self.app.current_theme)
        return draw_plot(self.plot, self.size.width, self.size.height, palette)


class Caption(Widget):
    DEFAULT_CSS = "Caption { height: auto; }"

    def __init__(self, plots: Plots) -> None:
        super().__init__()
        self._plots = plots

    def render(self) -> Text:
        legend = draw_legend(self._plots.plots[0], plot_palette(self.app.current_theme))
        return Text.assemble(self._plots.caption, "   ", legend)


class PlotGrid(Grid):
    DEFAULT_CSS = "PlotGrid { height: auto; grid-gutter: 0 2; }"

    def __init__(self, plots: Plots) -> None:
        super().__init__()
        self._plots = plots.plots

    def compose(self) -> ComposeResult:
        return (PlotView(plot) for plot in self._plots)

    def fit(self, width: int, height: int) -> None:
        """Show every plot within this room, if they can stay legible."""
        count = len(self._plots)
        across = min(
            count, max((width + 2) // 26, 1), max(math.ceil(math.sqrt(count)), width // 64)
        )
        rows = math.ceil(count / across)
        self.styles.grid_size_columns = across
        self.styles.grid_rows = str(min(max(height // rows, 6), 26))
