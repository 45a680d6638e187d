"""Remembers a project's observed statistics, so that an analysis need not load the compiler."""

import json

from diyabc.model.fingerprint import digest, model_digest, observed_digest
from diyabc.model.project import Project
from diyabc.simulation.simulator import observed_statistics
from diyabc.storage.cache import cache_folder, read_entry, write_entry
from diyabc.version import build


def remembered_statistics(project: Project) -> dict[str, float]:
    """Return `observed_statistics`, from the user's cache while all they rest on is unchanged."""
    folder = cache_folder("observed")
    if folder is None or not project.data.observed:
        return observed_statistics(project)
    path = folder / f"{digest(str(project.folder.resolve())).hex()[:16]}.entry"
    model = model_digest(project, project.scenarios[0])  # has the samples, loci and motifs
    key = digest([build(), model, observed_digest(project), project.statistics]).hex()
    if values := json.loads(read_entry(path) or "{}").get(key):
        return dict(zip(project.statistics, map(float, values), strict=True))
    found = observed_statistics(project)
    write_entry(path, json.dumps({key: list(found.values())}).encode())
    return found
