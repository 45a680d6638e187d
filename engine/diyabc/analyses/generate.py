"""Simulates whole data sets of a scenario, and writes them as data files."""

import os
from contextlib import closing
from dataclasses import replace
from itertools import count as numbers
from pathlib import Path
from typing import Annotated

import numpy as np

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.pseudo_observed import PseudoObserved
from diyabc.data.formats.writing import data_suffix, data_text
from diyabc.data.genotypes import Genotypes
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.options import Input, Option
from diyabc.parallel import in_batches
from diyabc.progress import Monitor
from diyabc.results.generated import Generated
from diyabc.results.result import provenance
from diyabc.storage.files import new_folder
from diyabc.storage.links import make_folder
from diyabc.storage.spreadsheet import write_csv
from diyabc.views.generated import generated_view

_EXPLANATION = """\
Writes simulated data files with your samples, loci and gaps, and their true values in truth.csv.
Use them to try other programs, to teach, or to plan a study. Of linked SNPs, they hold only as
many as are simulated.
"""

ANALYSIS = Analysis(
    "generate",
    "Generate data files",
    "Simulate whole data sets with a known truth.",
    _EXPLANATION,
    generated_view,
    observed=False,
)
_COUNT = Option(Input.COUNT, "Files", "Each has the samples, loci and missing data of yours.")
_OUT = Option(
    Input.PATH, "Folder", "A new or empty folder.", "generated/, in the project", recorded=False
)


@ANALYSIS.function
def generate(
    project: Project,
    scenario: s.OneScenario,
    *,
    count: Annotated[int, _COUNT] = 1,
    draw: s.Draw = "prior",
    values: s.TrueValues = None,
    out: Annotated[Path | str | None, _OUT] = None,
    seed: s.Seed = 1,
    monitor: Monitor | None = None,
) -> Generated:
    """Write simulated data files of a scenario, and their true values as truth.csv."""
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    test_sets = PseudoObserved(project, "generate", count, seed, monitor, draw, values or {})
    test_sets.warn_of_unused_values([model])

    def write(root: Path) -> Generated:
        folder = project.location.relocated(Path(out)) if out else _free_folder(root)
        return _write(project, model, test_sets, count, folder, monitor)

    return project.location.attempt(write)


def _free_folder(project: Path) -> Path:
    generated = make_folder(project, "generated")
    paths = (generated / f"{number:03d}" for number in numbers(1))
    return next(path for path in paths if not os.path.lexists(path))


def _write(
    project: Project,
    model: Scenario,
    test_sets: PseudoObserved,
    count: int,
    folder: Path,
    monitor: Monitor,
) -> Generated:
    simulator = test_sets.simulator(model)
    names = [parameter.name for parameter in project.parameters(model)]
    files = [
        f"simulated_{row:0{len(str(count))}d}{data_suffix(project.data)}"
        for row in range(1, count + 1)
    ]
    rows = []
    # On a thread apart, so that this one can take signals in the middle of a row.
    data_sets = in_batches(
        lambda one: simulator.data_set(one.start, project.simulated_data),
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
        settings = {"scenario": model.name, **test_sets.settings}
        result = Generated(
            scenario=model.name,
            folder=str(folder),
            files=files,
            parameters=names,
            arrays={"parameters": parameters, "statistics": statistics},
            findings=test_sets.findings,
            provenance=provenance(project, [], project.statistics, settings),
        )
        write_csv(temporary / "truth.csv", *result.sheets()["truth"])
    return result


def _anonymous(project: Project, data: Genotypes, title: str) -> Genotypes:
    """Title a simulated data set and rename its individuals, which must not bear real names."""
    samples = tuple(
        replace(one, individuals=tuple(f"{one.name}_{n + 1}" for n in range(len(one.individuals))))
        for one in data.samples
    )
    mac = project.snps.selection.mac if project.snps else 1
    return replace(data, title=title, samples=samples, maf=project.maf, mac=mac)
