"""Adding a scenario: the choice of a template and of its roles, each beside a drawing."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, ScrollableContainer, VerticalScroll
from textual.events import DescendantFocus
from textual.widgets import Static

from diyabc.display import visible
from diyabc.editing.scenarios import unique_name
from diyabc.model.conditions import parse_condition
from diyabc.model.language import parse_history
from diyabc.model.templates import Template, default_priors, templates_for
from diyabc.views.blocks import Cell, Table
from diyabc.views.tree import TreeLayout, lay_out
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.dialogs.simple import Dialog
from diyabc_tui.widgets.fields import Answers, Choice, Field, TextField, shortened
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainText
from diyabc_tui.widgets.tree import TreeView


def answered_order(
    template: Template, samples: Sequence[str], answers: Mapping[str, str]
) -> list[int]:
    """Return the order of the samples that the answers of a `RolesForm` ask for."""
    chosen = [answers[f"role {role.place}"] for role in template.roles(len(samples))]
    return template.order(len(samples), [samples.index(name) + 1 for name in chosen])


class TemplateDrawing(ScrollableContainer, can_focus=False):
    """The drawing of the scenario that a template would write."""

    DEFAULT_CSS = """
    TemplateDrawing { border: round $foreground 35%; border-title-color: $text-muted; }
    TemplateDrawing { border-subtitle-color: $text-muted; }
    TemplateDrawing TreeView { text-wrap: nowrap; text-overflow: ellipsis; }
    """

    def __init__(self, samples: Sequence[str]) -> None:
        self._samples, self._view = samples, TreeView()
        super().__init__(self._view)
        self.border_title = "The past is at the top"

    def show(self, template: Template, order: Sequence[int] = ()) -> None:
        events, outline = template.write(self._samples, order)
        history = parse_history(events, self._samples)
        priors = default_priors(history) | outline.priors
        conditions = [parse_condition(text) for text in outline.conditions]
        # Long names would stand one under another, and push the tree out of view.
        names = [shortened(name, max(60 // len(self._samples), 9)) for name in self._samples]
        self._draw(lay_out(history, names, priors, conditions))

    def _draw(self, tree: TreeLayout | None) -> None:
        self._view.show(tree)
        self.scroll_end(animate=False)  # a tall drawing shows its foot, where the samples are named

    def on_resize(self) -> None:
        self.call_after_refresh(lambda: self._draw(self._view.shown))

    def watch_show_vertical_scrollbar(self, shown: bool) -> None:
        self.border_subtitle = "PgUp PgDn" if shown else ""

    def turn_page(self, pages: int) -> None:
        self.scroll_relative(y=pages * (self.size.height - 2), animate=False)


_PAGING: list[BindingType] = [
    Binding("pageup", "page(-1)", show=False, priority=True),
    Binding("pagedown", "page(1)", show=False, priority=True),
]


class TemplatePick(Dialog):
    """The templates that suit the samples, with the drawing of the one under the cursor."""

    DEFAULT_CSS = "TemplatePick Horizontal > Grid { width: 28; margin-top: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = _PAGING
    topic = "scenarios"

    def __init__(self, samples: Sequence[str], then: Callable[[Template], object]) -> None:
        super().__init__("Add a scenario", "Enter Choose · Esc Cancel · F1 Help")
        self._frame.add_class("with-drawing")
        self._templates, self._then = templates_for(len(samples)), then
        self._grid, self._drawing = Grid(classes=""), TemplateDrawing(samples)
        self._grid.show(Table("", [""], [[Cell(each.name)] for each in self._templates]))

    def compose_content(self) -> ComposeResult:
        yield Horizontal(self._grid, self._drawing)
        yield PlainText(id="hint")

    def on_mount(self) -> None:
        self.on_grid_moved()

    def on_grid_moved(self) -> None:
        template = self._templates[self._grid.cursor]
        self._drawing.show(template)
        self.query_one("#hint", Static).update(template.help)

    def action_page(self, pages: int) -> None:
        self._drawing.turn_page(pages)

    def action_accept(self) -> None:
        self.finish(lambda: self._then(self._templates[self._grid.cursor]))


class RolesForm(FormDialog):
    """Asks which sample plays each role of a template, and for the scenario's name."""

    DEFAULT_CSS = """
    RolesForm #fields { width: 31; margin-right: 1; }
    RolesForm.-wide #fields { width: 48; }
    RolesForm .question { layout: vertical; margin-top: 1; }
    RolesForm .question Label { margin: 0; }
    RolesForm #order-question { margin-top: 1; }
    RolesForm.-wide #command { max-height: 6; }
    RolesForm #note { color: $warning; }
    RolesForm #note.error { color: $error; }
    RolesForm .frame #hint { margin-top: 0; min-height: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = _PAGING

    def __init__(
        self,
        template: Template,
        samples: Sequence[str],
        taken: Collection[str],
        plan: Callable[[Answers], Plan],
    ) -> None:
        self._template, self._samples, self._taken = template, samples, taken
        swap = "Choosing a sample that has another role swaps the two."
        roles = template.roles(len(samples))
        fields = [
            Field(f"role {r.place}", f"{r.place + 1:>2}.", samples[r.place], r.question, samples)
            if template.order_question
            else Field(
                f"role {r.place}",
                r.question,
                samples[r.place],
                swap if len(roles) > 1 else template.help,
                samples,
            )
            for r in roles
        ]
        name = self._proposal(range(1, len(samples) + 1))
        hint = "The name follows the roles until you type your own." if roles else template.help
        fields.append(Field("name", "Name", name, hint, placeholder=name))
        super().__init__(f"Add a scenario: {template.name}", fields, plan, "Add", "scenarios")
        self._frame.add_class("with-drawing")
        self._drawing, self._proposed = TemplateDrawing(samples), name
        self._choices = [widget for widget in self._widgets if isinstance(widget, Choice)]
        self._name_field = next(w for w in self._widgets if isinstance(w, TextField))
        #: The role being chosen, and who held each role before that began.
        self._turning: Choice | None = None
        self._before = {choice: choice.value for choice in self._choices}
        self._held = dict(self._before)

    def _proposal(self, order: Sequence[int]) -> str:
        return unique_name(self._template.scenario_name(self._samples, order), self._taken)

    def compose_content(self) -> ComposeResult:
        rows, question = list(self.compose_fields()), self._template.order_question
        for row in rows[-1:] if question else rows:
            row.add_class("question")
        heading = [PlainText(question, id="order-question")] if question else []
        fields = VerticalScroll(*heading, *rows, id="fields", can_focus=False)
        yield Horizontal(fields, self._drawing)
        yield from self.compose_notes()

    def on_mount(self) -> None:
        self._drawing.show(self._template)
        self._name_field.cursor_position = 0

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        self._turning = None

    def on_choice_changed(self, event: Choice.Changed) -> None:
        self._swap(event.choice)
        order = answered_order(self._template, self._samples, self._typed())
        self._drawing.show(self._template, order)
        earlier, self._proposed = self._proposed, self._proposal(order)
        self._name_field.placeholder = visible(self._proposed)
        if self._name_field.text == earlier:
            self._name_field.show(self._proposed)
            self._name_field.cursor_position = 0  # so that a long name shows its start

    def _swap(self, changed: Choice) -> None:
        """Give the sample that `changed` had at first to the role whose sample it has taken.

        Each turn starts again from the same roles, so samples that are only passed keep theirs.
        """
        if changed is not self._turning:
            self._turning, self._before = changed, self._held
        for choice, sample in self._before.items():
            if choice is not changed:
                choice.show(self._before[changed] if sample == changed.value else sample)
        self._held = {choice: choice.value for choice in self._choices}

    def _answers(self) -> Answers:
        answers = super()._answers()
        answers["name"] = answers["name"] or self._proposed
        return answers

    def action_page(self, pages: int) -> None:
        self._drawing.turn_page(pages)
