"""`project.toml` on disk: finding it, opening it and checking it."""

from pathlib import Path

from diyabc.errors import UserError, coded
from diyabc.findings import Code, Finding
from diyabc.model.project import Project
from diyabc.project_file.read_project import read_project
from diyabc.project_file.setting import Setting
from diyabc.project_file.toml_source import TomlSource
from diyabc.storage.files import read_text, require_format
from diyabc.storage.links import PROJECT_FILE, require_inside

FORMAT = 1
FILE_NAME = PROJECT_FILE


def load_project(folder: Path | str) -> Project:
    """Open the project in a folder. Raises `UserError` with all its errors, if it has any."""
    folder = project_folder(Path(folder))
    return project_from_text(read_text(folder / FILE_NAME), folder)


def project_from_text(text: str, folder: Path) -> Project:
    source = open_source(text, folder)
    project, problems = read_project(Setting(source.values, source.locate), folder, draw=False)
    if project is None:
        raise UserError(problem for problem in problems if problem.severity == "error")
    project.location.require()  # from now on, another folder of this name is not taken for it
    return project


def check(folder: Path | str) -> list[Finding]:
    """Return every error and warning of the project in a folder."""
    return inspect_project(Path(folder))[1]


def inspect_project(folder: Path, draw: bool = True) -> tuple[Project | None, list[Finding]]:
    """Return the project, or None if it cannot be read, and all its errors and warnings."""
    try:
        folder = project_folder(folder)
        source = open_source(read_text(folder / FILE_NAME), folder)
    except UserError as error:
        return None, list(error.problems)
    return read_project(Setting(source.values, source.locate), folder, draw)


def project_folder(path: Path) -> Path:
    """Return the folder of the project that a folder, or the project file itself, stands for."""
    folder = path.parent if path.name == FILE_NAME and path.is_file() else path
    if not folder.exists():
        raise UserError("there is no such folder. Check its name.", folder)
    if not require_inside(folder / FILE_NAME, folder).is_file():
        raise UserError(
            f"this is not a project: it has no {FILE_NAME}. Start one with 'diyabc-tui new' or "
            "'diyabc-tui import'.",
            folder,
        )
    return folder


@coded(Code.BAD_SETTING)
def open_source(text: str, folder: Path) -> TomlSource:
    """Parse the text of a project file as TOML, and check its format version."""
    source = TomlSource(text, folder / FILE_NAME)
    require_format(source.values.get("format"), FORMAT, folder / FILE_NAME)
    return source
