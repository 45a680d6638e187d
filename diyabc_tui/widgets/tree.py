"""The drawing of a scenario on screen."""

from rich.text import Text
from textual.widget import Widget

from diyabc.views.blocks import TreeBlock
from diyabc.views.tree import TreeLayout
from diyabc_tui.drawing.tree import draw_small_tree, draw_tree
from diyabc_tui.themes import plot_palette


class TreeView(Widget):
    """A scenario's tree. It goes in a container that scrolls, and fills it."""

    DEFAULT_CSS = "TreeView { width: auto; height: auto; }"

    def __init__(self, tree: TreeLayout | None = None) -> None:
        super().__init__()
        self.shown = tree

    def show(self, tree: TreeLayout | None) -> None:
        self.shown = tree
        self.refresh(layout=True)

    def render(self) -> Text:
        if self.shown is None or not isinstance(self.parent, Widget):
            return Text("The drawing appears once the scenario can be read.", "dim")
        width, height = self.parent.content_size
        return draw_tree(self.shown, width - 1, height, plot_palette(self.app.current_theme))


class TitledTree(Widget):
    """One of a result's trees, under its title."""

    DEFAULT_CSS = "TitledTree { height: auto; margin: 1 0; }"

    def __init__(self, block: TreeBlock, width: int) -> None:
        super().__init__()
        self._block, self._width = block, width

    def render(self) -> Text:
        palette = plot_palette(self.app.current_theme)
        drawing = draw_small_tree(self._block.layout, self._width, palette)
        lines = drawing.split()
        for line in lines:  # a line that wrapped would break the drawing
            line.truncate(self._width)
        return Text("\n").join([Text(self._block.title, "bold"), *lines])
