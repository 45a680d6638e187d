"""The terminal application: its screens, the keys that work everywhere, and its look."""

import asyncio
import gc
import importlib
import os
import signal
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.screen import ModalScreen, Screen

from diyabc.display import visible_lines
from diyabc.errors import UserError
from diyabc.jobs.job import Job
from diyabc_tui import preferences
from diyabc_tui.ascii import wants_ascii
from diyabc_tui.dialogs.help import HelpDialog
from diyabc_tui.dialogs.progress import ProgressDialog, TakesLong, quickly
from diyabc_tui.dialogs.simple import Confirm
from diyabc_tui.keys import own_keys
from diyabc_tui.screens import screen_class
from diyabc_tui.session import Session
from diyabc_tui.themes import THEMES, first_theme
from diyabc_tui.widgets.step_bar import STEP_NAMES
from diyabc_tui.widgets.text import AsciiFilter, ControlFilter


def _new_screen(name: str) -> Any:
    return screen_class(name)()


class DiyabcApp(App[None]):
    TITLE = "diyabc-tui"
    CSS_PATH = "app.tcss"
    HORIZONTAL_BREAKPOINTS: ClassVar = [(0, "-narrow"), (110, "-wide")]  # type: ignore[misc]
    VERTICAL_BREAKPOINTS: ClassVar = [(0, "-short"), (32, "-tall")]  # type: ignore[misc]
    MODES: ClassVar = {name: partial(_new_screen, name) for name in ("start", *STEP_NAMES)}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1,question_mark", "help", "Help", key_display="F1"),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "quit", show=False),
    ]

    def __init__(
        self, folder: Path | None = None, tour: Sequence[Job] = (), ascii: bool = False
    ) -> None:
        """Set up the application. With a `tour`, it runs those jobs and turns its own pages."""
        self._ascii = AsciiFilter(ascii or wants_ascii())
        self._controls = ControlFilter()
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.animation_level = "none"  # each frame costs bytes over ssh
        self.session = Session(self, folder) if folder else None
        self._tour = tour
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = first_theme(self, preferences.read().theme)

    async def on_mount(self) -> None:
        self.theme_changed_signal.subscribe(self, lambda theme: preferences.keep_theme(theme.name))
        if hasattr(signal, "SIGHUP") and not self.is_headless:
            self.set_interval(1, self._watch_terminal)
            for number in (signal.SIGHUP, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, self._hang_up, number)
        self.set_interval(0.25, lambda: self.session.poll() if self.session else None)
        await self.switch_mode("project" if self.session else "start")
        if self.session:
            self.session.begin(self._tour)
        if not self.is_headless:
            self.run_worker(self._get_ready())

    async def _get_ready(self) -> None:
        """Import what the other screens need, while the user reads the first one."""
        await asyncio.sleep(0.3)
        for module in ("plotext", "h5py", "psutil"):
            await asyncio.to_thread(importlib.import_module, module)
        for step in STEP_NAMES:
            await asyncio.to_thread(screen_class, step)
        gc.freeze()  # a collection that walked through all this would take a fifth of a second

    def delay_update(self, delay: float = 0.005) -> None:
        """Delay drawing only briefly: Textual's default holds each switch of screen for 50 ms."""
        super().delay_update(delay)

    async def open(self, folder: Path, step: str = "project") -> None:
        def refuse(error: Exception) -> None:
            self.notify(str(error), severity="error", markup=False)

        make = partial(Session, self, folder)
        try:
            session = quickly(make)
        except TakesLong:
            self.push_screen(ProgressDialog(make, partial(self._enter, step), refuse))
        except UserError as error:
            refuse(error)
        else:
            await self._enter(step, session)

    async def _enter(self, step: str, session: Session) -> None:
        self.session = session
        await self.switch_mode(step)
        session.begin()

    def get_line_filters(self) -> Sequence[LineFilter]:
        own = (each for each in (self._controls, self._ascii) if each.enabled)
        return [*super().get_line_filters(), *own]

    def notify(self, message: str, **options: Any) -> None:
        """Show a message as it is, since most quote names from files."""
        options["markup"] = False
        super().notify(visible_lines(message), **options)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for key in own_keys(screen):
            yield SystemCommand(key.does, f"Key: {key.shown}", partial(self.simulate_key, key.key))
        yield SystemCommand("Light or dark", "Switch the theme", self._switch_theme)
        yield SystemCommand("ASCII only", "For fonts that lack some characters", self._switch_ascii)

    def _switch_theme(self) -> None:
        family, dark = self.theme.rpartition("-")[0], self.current_theme.dark
        self.theme = f"{family}-{'light' if dark else 'dark'}"

    def _switch_ascii(self) -> None:
        self._ascii.enabled = not self._ascii.enabled
        for widget in self.screen.query("*"):
            widget.refresh()

    def action_help(self) -> None:
        if not isinstance(self.screen, HelpDialog):
            self.push_screen(HelpDialog(self.screen))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return not (action == "command_palette" and isinstance(self.screen, ModalScreen))

    def _save(self) -> None:
        for screen in self.session.screens if self.session else ():
            screen.save()

    async def action_quit(self) -> None:
        self._save()
        if self.session and (failure := self.session.draft.failure):
            self.push_screen(Confirm("Quit with unsaved edits?", failure, "Quit", self.exit))
        else:
            self.exit()

    def _watch_terminal(self) -> None:
        """Save and exit if the terminal has gone.

        A terminal can vanish without a signal, and reading it would then spin for ever.
        """
        if not os.isatty(0):
            self._hang_up(signal.SIGHUP)

    def _hang_up(self, number: int) -> None:
        self._save()
        if number == signal.SIGHUP:
            os._exit(1)  # there is no terminal left to restore
        self.exit()
