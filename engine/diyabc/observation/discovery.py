"""SNPs were chosen for varying in a panel, as those of an array are."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from diyabc.data.derived import derived
from diyabc.data.discovery_panel import discovery_panel
from diyabc.data.genotypes import Genotypes
from diyabc.errors import joined
from diyabc.findings import Code, Finding, warning
from diyabc.model.panel import describe_panel
from diyabc.model.project import Project
from diyabc.model.snps import most_genes
from diyabc.observation.treatment import Treatment


@lru_cache(2)
def _panel(data: Genotypes, least_count: int) -> list[int]:
    return derived(discovery_panel, data, least_count)


def _findings(project: Project) -> Iterator[Finding]:
    group, data = project.snps, project.data
    if not group or group.selection.panel:
        return
    least = max(data.least_count, int(group.selection.least_copies(np.array(most_genes(data)))))
    if names := [data.names[number - 1] for number in _panel(data, least)]:
        finding = warning(
            Code.DISCOVERY_PANEL,
            f"The SNPs seem to have been chosen for varying in {joined(names)}: hardly any varies "
            "only elsewhere. The simulations choose none, so the other samples seem smaller than "
            "they are, and a wrong scenario can win. Name the discovery panel.",
            fix=f"groups.{group.number}.discovery={json.dumps(names, ensure_ascii=False)}",
        )
        yield replace(finding, key=("groups", group.number - 1, "discovery"))


def _description(project: Project) -> str:
    if not project.snps or not (panel := project.snps.selection.panel):
        return ""
    return (
        "Simulated SNPs were kept only if they varied in the discovery panel: "
        f"{describe_panel(panel, project.data.names)}."
    )


TREATMENT = Treatment(_findings, _description)
