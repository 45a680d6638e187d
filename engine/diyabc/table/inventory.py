"""Every table in a project's folder, whether or not its present settings use it."""

import shutil
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from diyabc.errors import UserError
from diyabc.model.project import Project
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import Source
from diyabc.table.shards import distinct_runs, list_shards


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
    for folder in sorted((project.folder / "tables").glob("*/")):
        if shards := list_shards(folder):
            try:
                files = [shard.path.stat() for shard in shards]
                name = used.get(folder.name) or str(shards[0].attribute("scenario"))
            except (UserError, FileNotFoundError):  # damaged, or being merged just now
                files, name = [folder.stat()], used.get(folder.name, "?")
            changed = datetime.fromtimestamp(max(file.st_mtime for file in files), UTC)
            rows = sum(len(run) for _, run in distinct_runs(shards))
            size, date = sum(file.st_size for file in files), changed.isoformat(timespec="seconds")
            found.append(StoredTable(folder.name, name, rows, size, date, folder.name in used))
    return found


def remove_table(project: Project, fingerprint: str) -> None:
    """Delete a table that has been set aside."""
    table = next((t for t in stored_tables(project) if t.fingerprint == fingerprint), None)
    if table is None:
        raise UserError(f"there is no table {fingerprint}.", project.folder)
    if table.in_use:
        raise UserError(f"table {fingerprint} is in use, for '{table.scenario}', and is kept.")
    folder: Path = project.folder / "tables" / fingerprint
    folder.unlink() if folder.is_symlink() else shutil.rmtree(folder)
