"""The numbered folders of a project's results."""

import re
from contextlib import suppress
from pathlib import Path

from diyabc.model.project import Project
from diyabc.storage.links import is_inside

_NAME = re.compile(r"([0-9]+)-.*")


def saved_results(project: Project) -> list[Path]:
    """List the folders of the project's results, oldest first, without links out of the project."""
    root = project.location.path
    files = (root / "results").glob("[!.]*/result.json")
    folders = [file.parent for file in files if is_inside(file.parent, root)]
    return sorted(folders, key=lambda folder: (_number(folder), folder.name))


def _number(folder: Path) -> int:
    return int(match[1]) if (match := _NAME.fullmatch(folder.name)) else 0


def next_folder(results: Path, kind: str) -> Path:
    """Make the next numbered folder for a result, and return it.

    It is made at once, so that two analyses that finish together cannot both take it.
    """
    while True:
        folder = results / f"{max(map(_number, results.glob('*')), default=0) + 1:03d}-{kind}"
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
