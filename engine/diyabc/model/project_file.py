"""`project.toml` on disk: opening it, checking it, and changing it without losing comments."""

from pathlib import Path

from diyabc.errors import Problem, UserError
from diyabc.files import atomic_file, read_text, require_format
from diyabc.model.project import Project
from diyabc.model.read_project import LARGEST_SEED, read_project
from diyabc.model.settings import Setting
from diyabc.model.toml_source import TomlSource

FORMAT = 1
FILE_NAME = "project.toml"


def load_project(folder: Path | str) -> Project:
    """Open the project in a folder. Raises `UserError` with all its errors, if it has any."""
    project, problems = inspect_project(Path(folder), draw=False)
    if project is None:
        raise UserError(problem for problem in problems if problem.severity == "error")
    return project


def check(folder: Path | str) -> list[Problem]:
    """Every error and warning of the project in a folder."""
    return inspect_project(Path(folder))[1]


def inspect_project(folder: Path, draw: bool = True) -> tuple[Project | None, list[Problem]]:
    """The project, or None if it cannot be read, and all its errors and warnings."""
    if folder.name == FILE_NAME and folder.is_file():
        folder = folder.parent
    path = folder / FILE_NAME
    try:
        if not path.is_file():
            raise UserError(
                f"this is not a project: it has no {FILE_NAME}. Start one with 'diyabc-tui new' "
                "or 'diyabc-tui import'."
                if folder.exists()
                else "there is no such folder. Check its name.",
                folder,
            )
        source = TomlSource(read_text(path), path)
        require_format(source.values.get("format"), FORMAT, path)
    except UserError as error:
        return None, list(error.problems)
    return read_project(Setting(source.values, source.locate), folder, draw)


def save_seed(folder: Path, seed: int) -> None:
    """Make `seed` the project's, so that the file alone says how to make its table again."""
    import tomlkit

    if not 0 <= seed <= LARGEST_SEED:
        raise UserError(f"the seed should be a whole number from 0 to {LARGEST_SEED:,}.")
    path = folder / FILE_NAME
    document = tomlkit.parse(read_text(path))
    document.setdefault("simulation", tomlkit.table())["seed"] = seed
    with atomic_file(path) as temporary:
        temporary.write_text(tomlkit.dumps(document), encoding="utf-8")
