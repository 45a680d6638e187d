"""A form, which explains the focused field and shows the command that would do the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len, set_cell_size
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup
from textual.events import DescendantFocus
from textual.widgets import Input, Label, Static

from diyabc.display import visible
from diyabc.errors import UserError, system_error
from diyabc_tui.dialogs.progress import run_with_progress
from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.widgets.fields import Answers, Choice, Field, TextField
from diyabc_tui.widgets.text import PlainText


@dataclass(frozen=True)
class Plan:
    """The action that a form's answers ask for, with the equivalent command."""

    command: str
    do: Callable[[], object]
    #: Raises `UserError` to keep the form open. It may be slow, so it waits for Enter.
    check: Callable[[], object] = lambda: None
    note: str = ""


class FormDialog(Dialog):
    DEFAULT_CSS = """
    FormDialog Label { margin-right: 1; }
    FormDialog HorizontalGroup:focus-within Label { text-style: bold; color: $primary; }
    FormDialog #hint { margin-top: 1; min-height: 2; }
    FormDialog #command { max-height: 3; color: $success; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", show=False, priority=True),
        Binding("down", "app.focus_next", show=False, priority=True),
    ]

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        plan: Callable[[Answers], Plan],
        verb: str = "Save",
        topic: str = "",
    ) -> None:
        turning = "←→ Choose · " if any(field.choices for field in fields) else ""
        super().__init__(title, f"{turning}Enter {verb} · Esc Cancel · F1 Help")
        self._widgets, self._plan, self.topic = [field.widget() for field in fields], plan, topic

    def compose_content(self) -> ComposeResult:
        yield from self.compose_fields()
        yield from self.compose_notes()

    def compose_fields(self) -> ComposeResult:
        labels = {widget: visible(widget.field.label) for widget in self._widgets}
        width, typed = max(map(cell_len, labels.values())), self._typed()
        self._rows = {
            widget: HorizontalGroup(Label(set_cell_size(label, width), markup=False), widget)
            for widget, label in labels.items()
        }
        # Hidden rows are mounted when first shown, so that the form opens at once.
        yield from (row for widget, row in self._rows.items() if widget.field.shown(typed))

    def compose_notes(self) -> ComposeResult:
        yield PlainText(id="hint", classes="muted")
        yield PlainText(id="note")
        yield PlainText(id="command")

    def on_mount(self) -> None:
        self.update_plan()

    def _typed(self) -> dict[str, str]:
        """Return each field's text. One left as it was keeps even the spaces at its ends."""
        return {
            widget.field.name: text if text == widget.field.value else text.strip()
            for widget in self._widgets
            for text in [widget.text]
        }

    def _answers(self) -> Answers:
        typed, fields = self._typed(), [widget.field for widget in self._widgets]
        answers = Answers({f.name: typed[f.name] if f.shown(typed) else "" for f in fields})
        answers.labels = {field.name: field.label for field in fields}
        return answers

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        if isinstance(event.widget, TextField | Choice):
            self.query_one("#hint", Static).update(event.widget.field.help)

    @on(Input.Changed)
    @on(Choice.Changed)
    def _field_changed(self) -> None:
        self.update_plan()  # Textual calls the function that is decorated, and not an override

    def update_plan(self) -> None:
        typed, below = self._typed(), self.query_one("#hint")
        for widget, row in reversed(self._rows.items()):
            if widget.field.shown(typed) and not row.parent:
                self._frame.mount(row, before=below)
            if row.parent:
                row.display, below = widget.field.shown(typed), row
        try:
            plan = self._plan(self._answers())
        except UserError:
            self._say("", "")
        else:
            self._say(plan.note, f"$ {plan.command}" if plan.command else "")

    def _say(self, note: str, command: str | None = None, wrong: bool = False) -> None:
        shown = self.query_one("#note", Static).set_class(wrong, "error")
        shown.update(note)
        shown.display = bool(note)
        if command is not None:
            self.query_one("#command", Static).update(command)

    def action_accept(self) -> None:
        def checked() -> Plan:
            plan = self._plan(answers)
            plan.check()
            return plan

        answers = self._answers()
        run_with_progress(self.app, checked, lambda plan: self.finish(plan.do), self._refuse)

    def _refuse(self, error: UserError | OSError) -> None:
        cause = system_error(error) if isinstance(error, OSError) else error.problems[0]
        self._say(f"! {cause}", wrong=True)
