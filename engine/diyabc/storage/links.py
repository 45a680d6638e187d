"""Keeps what is read or written by a name inside a project from leaving it through a link.

A project may come from anyone, so its links are not the user's own. The exception is `tables`,
which people link to a scratch disk: only files named as shards are ever touched under it.
"""

import os
from pathlib import Path

from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning

PROJECT_FILE = "project.toml"


def real_path(path: Path) -> Path:
    """Follow every link. Unlike `Path.resolve`, this accepts a loop of links."""
    return Path(os.path.realpath(path))


def is_inside(path: Path, folder: Path) -> bool:
    """Say whether a path, which need not exist, lies in a folder once links are followed."""
    return real_path(path).is_relative_to(real_path(folder))


def is_own_file(path: Path, folder: Path) -> bool:
    """Say whether a path is an ordinary file in a folder. Opening a pipe would wait for ever."""
    return os.path.isfile(path) and is_inside(path, folder)  # noqa: PTH113, as it never raises


def is_own_table(path: Path, project: Path) -> bool:
    """Say whether a path lies in a project, or in the folder that its `tables` leads to."""
    return is_inside(path, project / "tables") or is_inside(path, project)


def link_error(link: Path) -> UserError:
    """Make the error for a link that leads out of its project."""
    return UserError([Finding(_leads_outside(link), str(link), code=Code.OUTSIDE_PROJECT)])


def _leads_outside(link: Path) -> str:
    return (
        f"this is a link to {real_path(link)}, outside the project, so it is not followed. "
        "Remove the link, or put a copy in its place."
    )


def require_inside(path: Path, folder: Path) -> Path:
    """Return a path under a folder, unless a link on the way leads out of that folder."""
    for step in (*reversed(path.parents), path):
        if len(step.parts) > len(folder.parts) and not is_inside(step, folder):
            raise link_error(step)
    return path


def require_no_escape(path: Path) -> None:
    """Refuse a path that enters a project and leaves it by a link. Any other is the user's own."""
    path = path.absolute()
    project: Path | None = None
    escape: Path | None = None
    for step in (*reversed(path.parents), path):
        is_above = step != path
        if is_above and os.path.lexists(step / PROJECT_FILE):
            project, escape = step, None
        elif project and not escape and not is_inside(step, project):
            if step.name == "..":
                project = None
            elif step == project / "tables" and is_above:
                project = step
            else:
                escape = step
    if escape:
        raise link_error(escape)


def make_folder(project: Path, name: str) -> Path:
    """Return one of a project's folders, made if need be. The project's own is never made."""
    folder = project / name
    if name != "tables":
        require_inside(folder, project)
    if not folder.is_dir():
        (project / PROJECT_FILE).lstat()  # a project that is being deleted is not filled again
        try:
            folder.mkdir(exist_ok=True)
        except FileExistsError:
            what = (
                f"a link to {real_path(folder)}, which is" if folder.is_symlink() else "there but"
            )
            raise UserError(
                f"a folder is needed, and this name is {what} no folder. Correct it or move it.",
                folder,
            ) from None
    return folder


def link_findings(project: Path) -> list[Finding]:
    """Warn of each folder of a project that is ignored because it is a link out of it."""
    links = [project / name for name in ("jobs", "results", "generated", "search")]
    if is_inside(project / "results", project):
        links += sorted((project / "results").glob("*"))
    tables = (path for path in sorted((project / "tables").glob("*")) if os.path.islink(path))  # noqa: PTH114
    outside = [path for path in links if os.path.islink(path) and not is_inside(path, project)]  # noqa: PTH114
    outside += [path for path in tables if not is_own_table(path, project)]
    return [warning(Code.OUTSIDE_PROJECT, _leads_outside(path), path) for path in outside]
