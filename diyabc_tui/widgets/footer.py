"""The line of keys at the bottom. Textual's own makes a widget of each key at every change."""

from textual.content import Content
from textual.screen import Screen
from textual.style import Style
from textual.widget import Widget


class Footer(Widget):
    DEFAULT_CSS = "Footer { dock: bottom; height: 1; background: $panel; }"

    def on_mount(self) -> None:
        self.auto_links = False
        self.screen.bindings_updated_signal.subscribe(self, self._changed)

    def _changed(self, _: Screen[object]) -> None:
        self.refresh()

    def render(self) -> Content:
        keys: dict[str, Content] = {}
        for key, (_, binding, *_) in self.screen.active_bindings.items():
            palette = binding.action.endswith("command_palette")
            if (binding.show or palette) and binding.action not in keys:
                shown = Content.styled(
                    self.app.get_key_display(binding), "bold $footer-key-foreground"
                )
                label = Content.assemble(shown, f" {'More' if palette else binding.description}")
                keys[binding.action] = label.stylize(
                    Style.from_meta({"@click": f"app.simulate_key({key!r})"})
                )
        parts = list(keys.values())
        gap = 2 if sum(part.cell_length + 2 for part in parts) <= self.size.width else 1
        # Where room is short, the keys that lead to all the others stay.
        while len(parts) > 4 and sum(part.cell_length + gap for part in parts) > self.size.width:
            del parts[-4]
        return Content(" ") + Content(" " * gap).join(parts)
