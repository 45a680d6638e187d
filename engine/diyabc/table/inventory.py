"""Every table in a project's folder, whether or not its present settings use it."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from diyabc.errors import UserError, counted
from diyabc.model.project import Project
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import SEARCH_FOLDER, Source
from diyabc.table.shards import distinct_runs, list_shards, stale_as_missing


@dataclass(frozen=True)
class StoredTable:
    fingerprint: str
    #: The name that its scenario had when it was simulated.
    scenario: str
    rows: int
    bytes: int
    changed: str
    in_use: bool


def stored_tables(project: Project) -> list[StoredTable]:
    used = {t.fingerprint: t.scenario.name for s in Source for t in scenario_tables(project, s)}
    found = []
    for folder in sorted((project.location.path / "tables").glob("*")):
        if shards := list_shards(folder):
            files, name = [], used.get(folder.name)
            for shard in shards:
                # It may be damaged, or being merged just now.
                with suppress(UserError, FileNotFoundError), stale_as_missing():
                    files.append(shard.path.stat())
                    name = name or str(shard.attribute("scenario"))
            files, name = files or [folder.stat()], name or "?"
            rows = sum(len(run) for _, run in distinct_runs(shards))
            size, date = _size_and_date(files)
            found.append(StoredTable(folder.name, name, rows, size, date, folder.name in used))
    return found + _search_rows(project)


def _size_and_date(files: list[os.stat_result]) -> tuple[int, str]:
    changed = datetime.fromtimestamp(max(file.st_mtime for file in files), UTC)
    return sum(file.st_size for file in files), changed.isoformat(timespec="seconds")


def _search_folders(project: Project) -> list[Path]:
    home = project.location.path / SEARCH_FOLDER
    folders = () if home.is_symlink() else home.glob("*")
    return [each for each in folders if re.fullmatch("[0-9a-f]{16}", each.name) and each.is_dir()]


def _search_rows(project: Project) -> list[StoredTable]:
    """Describe the rows of all the histories that searches have tried as one table, if any."""
    tables, files = list(filter(None, map(list_shards, _search_folders(project)))), []
    for shard in (shard for shards in tables for shard in shards):
        with suppress(FileNotFoundError), stale_as_missing():
            files.append(shard.path.stat())
    if not files:
        return []
    rows = sum(len(run) for shards in tables for _, run in distinct_runs(shards))
    size, date = _size_and_date(files)
    name = counted(len(tables), "searched history", "searched histories")
    return [StoredTable(SEARCH_FOLDER, name, rows, size, date, False)]


def remove_table(project: Project, fingerprint: str) -> None:
    """Delete a table that the project's present settings no longer use, or the search's rows."""
    table = next((t for t in stored_tables(project) if t.fingerprint == fingerprint), None)
    if table is None:
        raise UserError(f"there is no table {fingerprint}.", project.folder)
    if table.in_use:
        raise UserError(f"table {fingerprint} is in use, for '{table.scenario}', and is kept.")
    own = project.location.require() / "tables" / fingerprint
    for folder in _search_folders(project) if fingerprint == SEARCH_FOLDER else [own]:
        _remove_shards(folder)


def _remove_shards(folder: Path) -> None:
    if folder.is_symlink():
        folder.unlink()
        return
    # `tables` may lead anywhere, so only files with the names that we give are deleted.
    for pattern in ("{}.h5", "{}.damaged", ".{}.h5.*.tmp"):
        for path in folder.glob(pattern.format("[0-9]*-[0-9]*-" + "[0-9a-f]" * 8)):
            with suppress(FileNotFoundError), stale_as_missing():
                path.unlink()
    if not any(folder.iterdir()):
        folder.rmdir()
