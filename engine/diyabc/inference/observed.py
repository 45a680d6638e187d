"""Remembers a project's observed statistics, so that an analysis need not load the compiler."""

import json
from contextlib import suppress

from diyabc.files import atomic_file
from diyabc.inference.results import data_digest
from diyabc.machine import cache_folder
from diyabc.model.fingerprint import digest, model_digest
from diyabc.model.project import Project
from diyabc.simulation.simulator import observed_statistics
from diyabc.version import build


def remembered_statistics(project: Project) -> dict[str, float]:
    """`observed_statistics`, from the user's cache while nothing that they rest on has changed."""
    folder = cache_folder("observed")
    if folder is None or not project.data.observed:
        return observed_statistics(project)
    path = folder / f"{digest(str(project.folder.resolve())).hex()[:16]}.json"
    model = model_digest(project, project.scenarios[0])  # has the samples, loci and motifs
    key = digest([build(), model, data_digest(project.data), project.statistics]).hex()
    with suppress(OSError, ValueError, LookupError, TypeError):
        values = json.loads(path.read_bytes())[key]
        return dict(zip(project.statistics, map(float, values), strict=True))
    found = observed_statistics(project)
    with suppress(OSError), atomic_file(path, durable=False) as temporary:
        temporary.write_text(json.dumps({key: list(found.values())}), encoding="utf-8")
    return found
