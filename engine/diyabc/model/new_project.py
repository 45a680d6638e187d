"""Starts a project from a data file, with a first scenario and priors that are already valid."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from diyabc.data.genepop import read_genepop
from diyabc.data.genotypes import Genotypes, Locus, planned_data
from diyabc.errors import UserError
from diyabc.files import new_folder
from diyabc.model.language import parse_history
from diyabc.model.microsatellites import MicrosatelliteGroup, Mutation, guess_ladder
from diyabc.model.project import Project
from diyabc.model.project_file import FILE_NAME, FORMAT, load_project
from diyabc.model.read_data import MOST_PLANNED
from diyabc.model.templates import default_priors, templates_for
from diyabc.model.write_project import project_text
from diyabc.statistics.presets import usual_statistics

DATA_FILE = "data.gen"


def new_project(folder: Path | str, data: Path | str) -> Project:
    """Make a project in a new or empty folder, around a copy of a Genepop file."""
    return _start(Path(folder), read_genepop(Path(data)), Path(data))


def plan_project(folder: Path | str, individuals: Sequence[int], loci: int) -> Project:
    """Make a project without observed data, for samples of these sizes at so many loci."""
    if not individuals or not all(1 <= count <= MOST_PLANNED for count in (*individuals, loci)):
        raise UserError(
            f"sample sizes and the number of loci should be from 1 to {MOST_PLANNED:,}."
        )
    sizes = {f"pop{number}": size for number, size in enumerate(individuals, 1)}
    names = [Locus(f"locus{number}") for number in range(1, loci + 1)]
    return _start(Path(folder), planned_data(sizes, names), None)


def _start(folder: Path, genotypes: Genotypes, data: Path | None) -> Project:
    samples = genotypes.names
    template = templates_for(len(samples))[0]
    events = template.write(samples)[0]
    priors = default_priors(parse_history(events, samples))
    ladders = (guess_ladder(genotypes.genes(index)) for index in range(len(genotypes.loci)))
    group = {
        "marker": MicrosatelliteGroup.marker,
        "statistics": usual_statistics(MicrosatelliteGroup.marker, len(samples)),
        "mutation": Mutation().as_values(),
        "loci": {
            locus.name: {"motif": ladder.motif, "range": ladder.states}
            for locus, ladder in zip(genotypes.loci, ladders, strict=True)
        },
    }
    model = {
        "scenarios": [{"name": template.name, "weight": 1, "events": events}],
        "priors": {"conditions": [], **{n: p.as_value() for n, p in priors.items()}},
        "groups": [group],
    }
    with new_folder(folder) as temporary:
        write_project(temporary, project_values(folder.resolve().name, genotypes, model), data)
    return load_project(folder)


def project_values(title: str, data: Genotypes, model: Mapping[str, Any]) -> dict[str, Any]:
    """A whole project file around a model, with one sample for each population of the data."""
    samples = [
        {
            "name": s.name,
            **({"populations": [i]} if data.observed else {"individuals": len(s.alleles)}),
        }
        for i, s in enumerate(data.samples, 1)
    ]
    return {
        "format": FORMAT,
        "title": title,
        **({"data": {"file": DATA_FILE}} if data.observed else {}),
        "samples": samples,
        **model,
        "simulation": {"seed": 1, "coalescence": "auto"},
    }


def write_project(folder: Path, values: Mapping[str, Any], data: Path | None) -> None:
    if data:
        shutil.copyfile(data, folder / values["data"]["file"])
    (folder / FILE_NAME).write_text(project_text(values), encoding="utf-8")
