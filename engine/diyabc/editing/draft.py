"""A project open for editing. Every edit is saved at once, on top of any made outside."""

import weakref
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from diyabc.editing.document import Values, rewritten
from diyabc.editing.state import State
from diyabc.errors import UserError
from diyabc.model.fingerprint import digest
from diyabc.model.project import Project
from diyabc.project_file.load import FILE_NAME, project_folder
from diyabc.storage.files import read_text, state_folder, write_text
from diyabc.storage.followed_folder import FollowedFolder
from diyabc.storage.links import require_inside

#: Changes the values of a project file, given the project that they describe.
Edit = Callable[[Values, Project], None]


class Draft:
    def __init__(self, folder: Path) -> None:
        self.folder = project_folder(folder)
        self.location, held = FollowedFolder(self.folder), ExitStack()
        held.enter_context(self.location.held())
        weakref.finalize(self, held.close)
        self._on_disk = read_text(self.folder / FILE_NAME)
        self.state = State(self.folder, self._on_disk)
        self._earlier: list[str] = []
        self._later: list[str] = []
        self._unsaved: list[Edit] = []
        self._last_label: str | None = None
        #: Why the last edits are not in the project's file, if they are not.
        self.failure: str | None = None

    def preview(self, edit: Edit) -> State:
        return _edited(self.state, edit)

    def apply(self, edit: Edit, label: str | None = None) -> None:
        """Make an edit and save it.

        Edits in a row with the same `label`, such as keystrokes, are undone as one.
        """
        state = _edited(self.state, edit)
        if state.text != self.state.text:
            self._become(state, remember=label is None or label != self._last_label)
            self._last_label = label
            self._unsaved.append(edit)
            self.synchronise()

    def undo(self) -> bool:
        return self._step(self._earlier, self._later)

    def redo(self) -> bool:
        return self._step(self._later, self._earlier)

    def _step(self, source: list[str], target: list[str]) -> bool:
        self.synchronise()
        if not source:
            return False
        target.append(self.state.text)
        self.state, self._last_label = State(self.folder, source.pop()), None
        self._unsaved = []
        self.synchronise()
        return True

    def _become(self, state: State, remember: bool = True) -> None:
        if remember:
            self._earlier.append(self.state.text)
        self.state, self._later, self._last_label = state, [], None

    def follow(self) -> Path:
        """Return the project's folder, wherever it has been moved, or raise `FolderLost`."""
        if (folder := self.location.require()) != self.folder:
            self.folder, self.state = folder, State(folder, self.state.text)
        return folder

    def synchronise(self) -> bool:
        """Take in a change made outside, and save what is unsaved. True if there was a change."""
        changed = False
        try:
            path = self.follow() / FILE_NAME
            if not require_inside(path, self.folder).is_file():
                raise UserError("the file has been removed, or is no longer a file.", path)
            if (text := read_text(path)) != self._on_disk:
                outside = State(self.folder, text)
                self._earlier += [self.state.text, text] if self._unsaved else [self.state.text]
                for edit in self._unsaved:
                    outside = _edited(outside, edit)
                self._become(outside, remember=False)
                self._on_disk, changed = text, True
            if self.state.text != self._on_disk:
                write_text(path, self.state.text)
                self._on_disk = self.state.text
            self._unsaved, self.failure = [], None
        except (UserError, OSError, LookupError) as error:
            if self.state.text != self._on_disk:
                self.failure = f"Not saved: {getattr(error, 'strerror', None) or error}"
                self._rescue()
        return changed

    def _rescue(self) -> None:
        name = digest(str(self.folder.resolve())).hex()[:8]
        with suppress(OSError, UserError):
            write_text(path := state_folder() / f"unsaved-{name}.toml", self.state.text)
            self.failure = f"{self.failure}. Your version is kept as {path}"


def _edited(state: State, edit: Edit) -> State:
    if state.partial is None:
        raise UserError(state.errors[:1])
    values = state.copy_of_values()
    edit(values, state.partial)
    return state if values == state.values else State(state.folder, rewritten(state.text, values))
