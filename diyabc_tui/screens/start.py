"""Where to begin: a data file, a DIYABC project, a sample, or a recent project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, cast

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

import diyabc
from diyabc.data.genotypes import Marker
from diyabc.data.reading.options import named_files
from diyabc.data.reading.review import Review
from diyabc.exchange.diyabc_header_text import holds_header
from diyabc.project_file.create import project_from_review
from diyabc.project_file.load import FILE_NAME
from diyabc.project_file.sample_projects import sample_folders, sample_title
from diyabc.storage.files import require_free_folder
from diyabc.views.blocks import Cell, Table
from diyabc_tui import preferences
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.dialogs.path import PathDialog
from diyabc_tui.equivalent import command, option_words
from diyabc_tui.forms.data import FLAGS
from diyabc_tui.forms.density import check_start, start_fields, start_options
from diyabc_tui.forms.reading import ReadingDialog
from diyabc_tui.parsing import parse_count, parse_list
from diyabc_tui.session import Host
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.footer import Footer
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainText

_Entry = tuple[str, str, Callable[[], object]]
#: The words of a command that makes a project, and a function that does the same.
_Making = tuple[tuple[object, ...], Callable[[], object]]


class StartScreen(Screen[None]):
    topic = "start"
    DEFAULT_CSS = """
    StartScreen { align: center middle; }
    StartScreen > Static, StartScreen > Grid { width: 100%; max-width: 100; }
    StartScreen > Static { padding: 0 2; }
    StartScreen > Grid.pane { height: auto; max-height: 80%; margin-top: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Choose"),
        Binding("n", "new", "New", tooltip="Start a project from a data file"),
        Binding("i", "import", "Import", tooltip="Import a DIYABC project"),
        Binding("o", "open", "Open", tooltip="Open a project"),
        Binding("escape", "back", "Back", show=False),
    ]

    @property
    def main(self) -> Host:
        return cast(Host, self.app)

    def compose(self) -> ComposeResult:
        yield PlainText("diyabc-tui", classes="headline")
        yield PlainText(
            "Population history from genetic data, by Approximate Bayesian Computation."
        )
        yield Grid()
        yield Footer()

    def on_screen_resume(self) -> None:
        recent = [Path(folder) for folder in preferences.read().recent]
        self._entries: list[_Entry] = [
            ("New", "Start from a data file", self.action_new),
            ("Import", "Convert a DIYABC project, or a Demes model", self.action_import),
            ("Open", "Find a project's folder", self.action_open),
            ("Plan", "Try out a study before collecting its data", self._plan_study),
            *(
                ("Recent", f"{folder.name}  ({folder.parent})", partial(self._open, folder))
                for folder in recent
                if (folder / FILE_NAME).is_file()
            ),
            *(
                ("Sample", f"{n}: {sample_title(n)}", partial(self._copy, n))
                for n in sample_folders()
            ),
        ]
        rows = [[Cell(kind), Cell(text)] for kind, text, _ in self._entries]
        self.query_one(Grid).show(Table("", ["", ""], rows))

    def action_choose(self) -> None:
        self._entries[self.query_one(Grid).cursor][2]()

    def action_back(self) -> None:
        if self.main.session:
            self.app.switch_mode("project")

    def _open(self, folder: Path, step: str = "project") -> None:
        self.app.call_later(self.main.open, folder, step)

    def action_open(self) -> None:
        self.app.push_screen(
            PathDialog(
                "Open a project",
                lambda p: (p / FILE_NAME).is_file() or p.name == FILE_NAME,
                self._open,
            )
        )

    def action_new(self) -> None:
        self.app.push_screen(PathDialog("The data file", Path.is_file, self._review))

    def _review(self, data: Path) -> None:
        def accept(review: Review, options: dict[str, Any]) -> None:
            insist = bool(review.unlikely)

            def check(folder: Path, answers: Answers) -> None:
                require_free_folder(folder)
                check_start(review.data, answers)

            def plan(answers: Answers) -> Plan:
                folder = Path(answers["folder"]).expanduser()
                words = option_words(options | {"insist": insist}, FLAGS)
                scale = start_options(answers)
                words += [
                    w for n, text in scale.items() for w in (f"--{n.replace('_', '-')}", text)
                ]
                make = partial(project_from_review, folder, review, insist, **scale)
                then = partial(
                    dialog.finish, partial(self._open, folder, "mutation" if scale else "data")
                )
                return Plan(
                    command("new", folder, "--data", data, *words),
                    partial(dialog.work, "Making the project…", make, lambda _: then()),
                    partial(check, folder, answers),
                )

            fields = [_folder_field(data.name.partition(".")[0]), *start_fields(review.data)]
            self.app.push_screen(FormDialog("New project", fields, plan, "Create", "start"))

        dialog = ReadingDialog(data, {}, partial(named_files, data), accept)
        self.app.push_screen(dialog)

    def action_import(self) -> None:
        def with_source(source: Path) -> None:
            self._ask_folder(
                f"{(source.parent if source.is_file() else source).resolve().name}-imported",
                lambda folder, _: (
                    ("import", source, folder),
                    partial(self._import, source, folder),
                ),
            )

        def wanted(path: Path) -> bool:
            return path.is_file() or holds_header(path)

        self.app.push_screen(PathDialog("The DIYABC project, or its header", wanted, with_source))

    def _import(self, source: Path, folder: Path) -> None:
        for note in diyabc.import_project(source, folder).problems:
            if not note.file or not note.file.endswith(FILE_NAME):
                self.notify(note.message, severity="warning", timeout=30, markup=False)

    def _copy(self, name: str) -> None:
        self._ask_folder(
            name,
            lambda folder, _: (
                ("new", folder, "--sample", name),
                partial(diyabc.copy_sample, name, folder),
            ),
        )

    def _plan_study(self) -> None:
        def making(folder: Path, answers: Answers) -> _Making:
            try:
                sizes = [parse_count(size) for size in parse_list(answers["sizes"])]
            except ValueError as error:
                raise diyabc.UserError(f"Individuals: {error}") from None
            words = [word for size in sizes for word in ("--individuals", size)]
            loci, marker = answers.count("loci"), answers["marker"]
            words += ["--loci", loci, "--marker", marker]
            return ("new", folder, *words), partial(
                diyabc.plan_project, folder, sizes, loci, marker
            )

        self._ask_folder(
            "planned",
            making,
            "scenarios",
            Field("sizes", "Individuals", "30, 30, 30", "In each sample, with commas between."),
            Field("loci", "Loci", "10", "How many you plan to type."),
            Field("marker", "Marker", choices=list(Marker)),
        )

    def _ask_folder(
        self,
        name: str,
        making: Callable[[Path, Answers], _Making],
        step: str = "project",
        *more: Field,
    ) -> None:
        def plan(answers: Answers) -> Plan:
            folder = Path(answers["folder"]).expanduser()
            words, make = making(folder, answers)
            return Plan(command(*words), partial(self._open, folder, step), make)

        fields = [_folder_field(name), *more]
        self.app.push_screen(FormDialog("New project", fields, plan, "Create", "start"))


def _folder_field(name: str) -> Field:
    free = next(n for n in (name, *(f"{name}-{i}" for i in range(2, 999))) if not Path(n).exists())
    return Field("folder", "Folder", free, "A new folder for the project. The data are copied in.")
