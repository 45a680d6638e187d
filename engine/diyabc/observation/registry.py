"""The list of treatments."""

from functools import lru_cache

from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc.observation import (
    density,
    discovery,
    filters,
    inbreeding,
    linkage,
    read_errors,
    reads,
    thinning,
    weighting,
)

#: A new project takes their fixes in this order, and each sees those before it.
TREATMENTS = (
    reads.TREATMENT,
    read_errors.TREATMENT,
    weighting.TREATMENT,
    inbreeding.TREATMENT,
    discovery.TREATMENT,
    filters.TREATMENT,
    thinning.TREATMENT,
    linkage.TREATMENT,
    density.TREATMENT,
)


@lru_cache(2)
def _findings(project: Project) -> tuple[Finding, ...]:
    return tuple(finding for each in TREATMENTS for finding in each.findings(project))


def observation_findings(project: Project) -> list[Finding]:
    """Return the doubts about the model that bear on every conclusion from the observed data."""
    return list(_findings(project)) if project.data.observed else []


def observation_descriptions(project: Project) -> list[str]:
    """Say how the simulations imitate the making of the data."""
    return list(filter(None, (each.description(project) for each in TREATMENTS)))
