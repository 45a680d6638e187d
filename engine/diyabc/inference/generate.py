"""Simulates whole data sets of a scenario, and writes them as data files."""

import os
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import count as numbers
from pathlib import Path
from typing import ClassVar

import numpy as np

from diyabc.data.formats import data_suffix, data_text
from diyabc.data.genotypes import Genotypes
from diyabc.files import new_folder
from diyabc.inference.results import Result, Sheet, provenance
from diyabc.inference.truths import Truths
from diyabc.links import make_folder
from diyabc.model.overrides import Values
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.parallel import in_batches, own_cores
from diyabc.progress import Monitor
from diyabc.spreadsheet import write_csv


@dataclass(frozen=True, kw_only=True, eq=False)
class Generated(Result):
    """`arrays` holds `parameters` and `statistics`, each with a row for each file."""

    kind: ClassVar[str] = "generate"

    scenario: str
    folder: str
    files: list[str]
    parameters: list[str]

    def sheets(self) -> dict[str, Sheet]:
        values = np.hstack([self.arrays["parameters"], self.arrays["statistics"]]).tolist()
        rows = [[file, *row] for file, row in zip(self.files, values, strict=True)]
        return {"truth": (["file", *self.parameters, *self.provenance.statistics], rows)}


@own_cores()
def generate(
    project: Project,
    scenario: str | int,
    *,
    out: Path | str | None = None,
    count: int = 1,
    draw: str = "prior",
    values: Values | None = None,
    seed: int = 1,
    monitor: Monitor | None = None,
) -> Generated:
    """Write `count` data files, and their true values as `truth.csv`, in the new folder `out`."""
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    truths = Truths(project, "generate", count, seed, monitor, draw, values or {})
    truths.warn_of_unused_values([model])

    def write(root: Path) -> Generated:
        folder = project.location.relocated(Path(out)) if out else _free_folder(root)
        return _write(project, model, truths, count, folder, monitor)

    return project.location.attempt(write)


def _free_folder(project: Path) -> Path:
    generated = make_folder(project, "generated")
    paths = (generated / f"{number:03d}" for number in numbers(1))
    return next(path for path in paths if not os.path.lexists(path))


def _write(
    project: Project, model: Scenario, truths: Truths, count: int, folder: Path, monitor: Monitor
) -> Generated:
    simulator = truths.simulator(model)
    names = [parameter.name for parameter in project.parameters(model)]
    files = [
        f"simulated_{row:0{len(str(count))}d}{data_suffix(project.data)}"
        for row in range(1, count + 1)
    ]
    rows = []
    # On a thread apart, so that this one can take signals in the middle of a row.
    data_sets = in_batches(
        lambda one: simulator.data_set(one.start, project.data),
        count,
        1,
        1,
        monitor,
        simulator.stop,
    )
    with new_folder(folder) as temporary, closing(data_sets):
        simulator.prepare(monitor)
        monitor.begin("Writing data files", count, "files")
        for file, (found, data) in zip(files, data_sets, strict=True):
            drawn = zip(names, found.parameters[0], strict=True)
            title = f"Simulated under '{model.name}': " + " ".join(f"{n}={v:g}" for n, v in drawn)
            (temporary / file).write_text(
                data_text(_anonymous(project, data, title)), encoding="utf-8"
            )
            rows.append(found)
        parameters, statistics = map(np.concatenate, zip(*rows, strict=True))
        settings = {"scenario": model.name, "count": count, **truths.settings}
        result = Generated(
            scenario=model.name,
            folder=str(folder),
            files=files,
            parameters=names,
            arrays={"parameters": parameters, "statistics": statistics},
            findings=truths.findings,
            provenance=provenance(project, [], project.statistics, settings),
        )
        write_csv(temporary / "truth.csv", *result.sheets()["truth"])
    return result


def _anonymous(project: Project, data: Genotypes, title: str) -> Genotypes:
    """Simulated genotypes must not bear the names of real individuals."""
    samples = tuple(
        replace(s, individuals=tuple(f"{s.name}_{n}" for n in range(1, len(s.individuals) + 1)))
        for s in data.samples
    )
    return replace(data, title=title, samples=samples, maf=project.maf)
