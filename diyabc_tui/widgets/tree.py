"""The drawing of a scenario on screen."""

from rich.text import Text
from textual.widget import Widget

from diyabc.views.tree import TreeLayout
from diyabc_tui.drawing.tree import draw_tree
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
