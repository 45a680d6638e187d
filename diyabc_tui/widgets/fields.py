"""The lines of a form: a label beside some text to type, or beside a choice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.events import Key
from textual.message import Message
from textual.widget import Widget

from diyabc.display import visible
from diyabc.errors import UserError
from diyabc_tui.parsing import parse_count, parse_number
from diyabc_tui.widgets.text import PlainInput

YES_NO = ("no", "yes")


def shortened(text: str, width: int) -> str:
    """Fit text into `width` by leaving out its middle, since names often differ only at the end."""
    if cell_len(text) <= width:
        return text
    tail = max(width - 1, 0) // 2
    end = set_cell_size(text[::-1], tail)[::-1]
    return f"{set_cell_size(text, max(width - 1 - tail, 0))}…{end}"


class Answers(dict[str, str]):
    """What a form holds, by the names of its fields. Hidden fields are empty."""

    labels: Mapping[str, str]

    def _parsed(self, name: str, parse: Callable[[str], float]) -> float:
        try:
            return parse(self[name])
        except ValueError as error:
            cause = error if self[name] else "this needs a number."
            raise UserError(f"{self.labels[name]}: {cause}") from None

    def number(self, name: str) -> float:
        return self._parsed(name, parse_number)

    def count(self, name: str) -> int:
        return int(self._parsed(name, parse_count))


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    value: str = ""
    help: str = ""
    #: With these it is a choice, and without them text.
    choices: Sequence[str] = ()
    #: What an empty field means.
    placeholder: str = ""
    shown: Callable[[Mapping[str, str]], bool] = lambda _: True

    def widget(self) -> "TextField | Choice":
        return Choice(self) if self.choices else TextField(self)


class TextField(PlainInput):
    DEFAULT_CSS = """
    TextField { width: 1fr; background: $panel; }
    TextField:focus { text-style: underline; }
    """

    def __init__(self, field: Field) -> None:
        super().__init__(field.value, field.placeholder)
        self.field = field


class Choice(Widget, can_focus=True):
    DEFAULT_CSS = "Choice { height: 1; width: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", show=False),
        Binding("right,space", "turn(1)", show=False),
    ]

    @dataclass
    class Changed(Message):
        choice: "Choice"

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.value = field.value if field.value in field.choices else field.choices[0]

    @property
    def text(self) -> str:
        return self.value

    def show(self, value: str) -> None:
        self.value = value
        self.refresh()

    def action_turn(self, step: int) -> None:
        choices = self.field.choices
        self.show(choices[(choices.index(self.value) + step) % len(choices)])
        self.post_message(self.Changed(self))

    def on_key(self, event: Key) -> None:
        """Turn to the next choice that starts with the typed letter or digit."""
        letter, choices = (event.character or "").casefold(), self.field.choices
        here = choices.index(self.value)
        for step in range(1, len(choices) + 1) if letter.isalnum() else ():
            if choices[(here + step) % len(choices)].casefold().startswith(letter):
                event.stop()
                self.action_turn(step)
                return

    def on_click(self) -> None:
        self.action_turn(1)

    def render(self) -> Text:
        style, choices = "bold reverse" if self.has_focus else "bold", self.field.choices
        if sum(cell_len(visible(choice)) + 3 for choice in choices) > self.size.width:
            place = f"  {choices.index(self.value) + 1} of {len(choices)}"
            value = shortened(visible(self.value), self.size.width - len(f"◂  ▸{place}"))
            return Text.assemble("◂ ", (value, style), " ▸", (place, "dim"), no_wrap=True)
        return Text(" ").join(
            Text(f"[{visible(choice)}]", style)
            if choice == self.value
            else Text(f" {visible(choice)} ", "dim")
            for choice in choices
        )
