"""Every table in a project's folder, whether or not its present settings use it."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from diyabc.errors import UserError
from diyabc.model.project import Project
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import Source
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
            changed = datetime.fromtimestamp(max(file.st_mtime for file in files), UTC)
            rows = sum(len(run) for _, run in distinct_runs(shards))
            size, date = sum(file.st_size for file in files), changed.isoformat(timespec="seconds")
            found.append(StoredTable(folder.name, name, rows, size, date, folder.name in used))
    return found


def remove_table(project: Project, fingerprint: str) -> None:
    """Delete a table that the project's present settings no longer use."""
    table = next((t for t in stored_tables(project) if t.fingerprint == fingerprint), None)
    if table is None:
        raise UserError(f"there is no table {fingerprint}.", project.folder)
    if table.in_use:
        raise UserError(f"table {fingerprint} is in use, for '{table.scenario}', and is kept.")
    folder = project.location.require() / "tables" / fingerprint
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
