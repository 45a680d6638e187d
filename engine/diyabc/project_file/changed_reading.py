"""Notices that an older project's data are no longer read as they were when it was made.

Such a project is known by its lack of `data.marker`.
"""

import json
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from diyabc.errors import UserError, listing
from diyabc.findings import Code
from diyabc.model.fingerprint import data_digest, table_fingerprint
from diyabc.model.project import Project
from diyabc.project_file.setting import Setting
from diyabc.storage.files import read_text
from diyabc.storage.links import PROJECT_FILE, is_inside

#: Whatever is damaged is reported where it is used.
_DAMAGE = (OSError, UserError, ValueError, LookupError, TypeError, RecursionError)


def warn_of_changed_map(root: Setting, popmap: Path | None, populations: list[str]) -> None:
    """Warn of samples named after a map's second word, which was once always the population."""
    if not popmap or root["data"]["marker"].value is not None:
        return
    with suppress(*_DAMAGE):
        lines = read_text(popmap).replace(",", " ").replace(";", " ").splitlines()
        labels = {word for line in lines for word in line.split()[1:2]} - set(populations)
        names = [item["name"].text() for item in root["samples"].items()]
        if old := [name for name in names if name in labels]:
            root["data"].warn(
                Code.READING_CHANGED,
                f"the map is now read as giving {listing(populations, 3)}, where an earlier "
                f"version took {listing(old, 3)}. The samples so named hold other individuals "
                "than they did: choose the samples again. Nothing was deleted.",
            )


def warn_of_changed_genotypes(root: Setting, project: Project) -> None:
    """Warn if the stored results or tables were made from other genotypes than today's."""
    if not project.data.observed or root["data"]["marker"].value is not None:
        return
    traces: list[str] = []
    with suppress(*_DAMAGE):
        traces += _old_result(project)
    with suppress(*_DAMAGE):
        traces += _old_tables(root, project)
    if traces:
        root["data"].warn(
            Code.READING_CHANGED,
            f"{', and '.join(traces)}. Unless you changed the data, samples or loci, this version "
            "has corrected how the data are read. Check them, and analyse again. Nothing was "
            "deleted.",
        )


def _old_result(project: Project) -> Iterator[str]:
    """Say so if the last result is of the first format, and came from other genotypes."""
    files = (project.folder / "results").glob("[0-9]*/result.json")
    for last in sorted(file for file in files if is_inside(file, project.folder))[-1:]:
        stored = json.loads(read_text(last))
        if stored["format"] == 1 and stored["provenance"]["data"] != data_digest(project.data):
            yield f"the results up to {last.parent.name} came from other genotypes than these"


def _old_tables(root: Setting, project: Project) -> Iterator[str]:
    """Say so if no table fits the project, although it has not been edited since one last grew."""
    shards, file = list((project.folder / "tables").glob("*/*.h5")), project.folder / PROJECT_FILE
    if not shards or file.stat().st_mtime > max(shard.stat().st_mtime for shard in shards):
        return
    if root.value != tomllib.loads(read_text(file)):
        return  # an edit that is not yet saved
    fitting = {
        table_fingerprint(project, scenario, seed)
        for scenario in project.drawable
        for seed in (project.seed, None)
    }
    if fitting.isdisjoint(shard.parent.name for shard in shards):
        yield "the tables no longer fit the data, and are set aside"
