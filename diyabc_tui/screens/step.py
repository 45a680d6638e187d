"""What all steps share: the rail above, and problems, progress and keys below."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar, cast

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.events import ScreenResume
from textual.screen import Screen
from textual.widgets import Static

from diyabc.display import visible
from diyabc.editing.assignments import apply_fix, assignments
from diyabc.editing.draft import Edit
from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.dialogs.simple import Confirm
from diyabc_tui.dialogs.zoom import PlotZoom
from diyabc_tui.equivalent import command
from diyabc_tui.keys import with_key
from diyabc_tui.session import Host, Session
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.footer import Footer
from diyabc_tui.widgets.job_bar import JobBar
from diyabc_tui.widgets.plot import PlotView
from diyabc_tui.widgets.step_bar import STEP_NAMES, StepBar, step_of
from diyabc_tui.widgets.text import PlainText

ZOOM = Binding("z", "zoom", "Zoom", show=False, tooltip="Zoom in on the plot, and export it")
SEARCH = Binding("h", "search", "Search", tooltip="Search for the history among all that could be")
_ALWAYS = {"go", "start", "travel", "stop"}


class StepScreen(Screen[None]):
    step: ClassVar[str]
    #: Whether it has been shown, and so has its widgets.
    ready = False
    _theme = ""
    DEFAULT_CSS = "StepScreen #problem { padding: 0 1; max-height: 3; display: none; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(str(number), f"go('{step}')", f"Go to {step.title()}", show=False)
            for number, step in enumerate(STEP_NAMES)
        ),
        Binding("f", "fix", "Fix", show=False, tooltip="Make the proposed change"),
        Binding("u,ctrl+z", "travel(True)", "Undo", show=False),
        Binding("U,ctrl+y", "travel(False)", "Redo", show=False),
        Binding("x", "stop", "Stop job", tooltip="Stop the running jobs"),
        Binding("o", "start", "Open", show=False, tooltip="Open or start another project"),
    ]

    @property
    def topic(self) -> str:
        return self.step

    @property
    def session(self) -> Session:
        return cast(Session, cast(Host, self.app).session)

    @property
    def project(self) -> Project:
        """The project, as far as it can be read. Actions are off while none of it can be."""
        return cast(Project, self.session.state.partial)

    def compose(self) -> ComposeResult:
        yield StepBar(self.step)
        with Container(id="body"):
            yield from self.compose_step()
        yield PlainText(id="blocked", classes="error")
        yield PlainText(id="problem")
        yield JobBar()
        yield Footer()

    def compose_step(self) -> ComposeResult:
        raise NotImplementedError

    def show(self) -> None:
        """Show the project as it is now."""

    def save(self) -> None:
        """Save what has been typed but not yet saved. Called every second, and on leaving."""

    def on_screen_resume(self, event: ScreenResume) -> None:
        # Textual would work out every style again, which is most of the time that a switch takes.
        event.refresh_styles, self._theme = self._theme != self.app.theme, self.app.theme
        if self.is_current:
            self.ready = True
            self.reload()

    def reload(self) -> None:
        state, blocked = self.session.state, self.query_one("#blocked", Static)
        blocked.display, self.query_one("#body").display = not state.partial, bool(state.partial)
        if state.partial:
            self.show()
        else:
            causes = "\n\n".join(f"! {visible(str(problem))}" for problem in state.errors[:5])
            blocked.update(
                f"{causes}\n\nCorrect the file, and it is read again; or press u to undo."
            )
        self.show_status()

    def show_status(self) -> None:
        session, project = self.session, self.session.state.partial
        wrong = {step_of(problem) for problem in session.problems if problem.severity == "error"}
        self.query_one(StepBar).show(project.title if project else "", wrong)
        problems = sorted(self.own_problems() if project else [], key=lambda p: p.severity)
        if session.draft.failure:
            problems.insert(0, Finding(session.draft.failure))
        line = self.query_one("#problem", Static)
        line.display = bool(problems)
        if problems:
            line.set_classes(problems[0].severity).update(self.worded(problems))
        self.query_one(JobBar).show(session.live)
        self.refresh_bindings()

    def show_jobs(self) -> None:
        self.query_one(JobBar).show(self.session.live)

    def own_problems(self) -> list[Finding]:
        return [problem for problem in self.session.problems if step_of(problem) == self.step]

    def worded(self, problems: Sequence[Finding]) -> str:
        """Write the status line: the first problem, and how many more there are."""
        first, more = problems[0], len(problems) - 1
        text = with_key(first)
        return f"! {text[:1].upper()}{text[1:]}" + (f" (+{more} more)" if more else "")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "stop":
            return bool(self.session.live)
        return action in _ALWAYS or self.session.state.partial is not None

    async def action_go(self, step: str) -> None:
        self.save()
        self.session.touring = False
        await self.app.switch_mode(step)

    async def action_start(self) -> None:
        await self.action_go("start")

    def action_travel(self, back: bool) -> None:
        """Undo the last edit if `back`, and otherwise redo it."""
        self.save()
        self.session.travel(back)

    def action_fix(self) -> None:
        self.save()
        own, every = (
            sorted(each, key=lambda p: p.severity)
            for each in (self.own_problems(), self.session.problems)
        )
        if problem := next((p for p in own + every if p.condition or p.fix), None):
            self.session.change(lambda values, project: apply_fix(values, project, problem))

    def action_zoom(self) -> None:
        if plots := [view.plot for view in self.query(PlotView) if view.plot]:
            self.app.push_screen(PlotZoom(plots, self.session.folder, self.topic))

    def action_search(self) -> None:
        # Only now, since it loads the simulator.
        from diyabc_tui.forms.search import SearchForm

        self.save()
        session = self.session
        if errors := session.state.errors:
            session.tell(f"Put this right first: {errors[0].message}", error=True)
            return
        form = SearchForm(self.project, session.state.text, lambda job: session.start([job]))
        self.app.push_screen(form)

    def action_stop(self) -> None:
        text = "The rows already simulated are kept, and simulating again carries on from them."
        self.app.push_screen(Confirm("Stop the running jobs?", text, "Stop", self.session.stop))

    def edit_form(
        self, title: str, fields: Sequence[Field], edit_of: Callable[[Answers], Edit]
    ) -> None:
        """Open a form that edits the project. It stays open if that would make an error here."""
        self.app.push_screen(FormDialog(title, fields, self.edit_plan(edit_of), topic=self.topic))

    def edit_plan(self, edit_of: Callable[[Answers], Edit]) -> Callable[[Answers], Plan]:
        """Return what turns a form's answers into an edit, with its check and its command."""
        session = self.session

        def plan(answers: Answers) -> Plan:
            edit, values = edit_of(answers), session.state.copy_of_values()
            edit(values, self.project)
            words = assignments(session.state.values, values)
            shown = command("set", session.folder, *words) if words else ""
            return Plan(shown, lambda: session.change(edit), lambda: check(edit))

        def check(edit: Edit) -> None:
            later, known = session.draft.preview(edit), session.state.errors
            new = [
                p
                for p in later.errors
                if p not in known and (not later.partial or step_of(p) == self.step)
            ]
            if new:
                raise UserError([replace(new[0], file=None, line=None)])

        return plan
