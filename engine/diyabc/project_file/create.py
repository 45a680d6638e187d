"""Starts a project from a data file, with a first scenario and priors that are already valid."""

import shutil
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, planned_data
from diyabc.data.parsing.companions import companions, ending, plain_stem
from diyabc.data.parsing.files import DataFiles
from diyabc.data.quality import are_labels
from diyabc.data.reading.cache import step_on
from diyabc.data.reading.options import given_options, named_files
from diyabc.data.reading.read import read_data_files
from diyabc.data.reading.review import Review, review_files
from diyabc.errors import UserError, named_choice
from diyabc.model.fingerprint import data_digest, model_digest
from diyabc.model.language import parse_history
from diyabc.model.microsatellites import StepwiseMutation, guess_ladder
from diyabc.model.panel import panel_value, parse_panel, with_unsampled
from diyabc.model.project import Project
from diyabc.model.sequences import SequenceMutation
from diyabc.model.templates import default_priors, templates_for
from diyabc.observation.registry import TREATMENTS
from diyabc.project_file.assign import assign
from diyabc.project_file.known_rate import KnownRate, Rate, known_rate, rescale_priors
from diyabc.project_file.load import FILE_NAME, FORMAT, load_project, project_from_text
from diyabc.project_file.write import project_text
from diyabc.statistics.presets import usual_statistics
from diyabc.storage.files import new_folder

_PLANNED_LENGTH = 500


def new_project(
    folder: Path | str,
    data: Path | str,
    *,
    insist: bool = False,
    sites: float | str | None = None,
    mutation_rate: Rate | None = None,
    discovery: Sequence[str] = (),
    **options: Any,
) -> Project:
    """Make a project in a new or empty folder, around a copy of a data file.

    The options are the keys of [data] in a project file, such as `populations` and `marker`.
    A reading that is hardly ever meant, such as of one individual, is refused unless you `insist`.
    The bases surveyed for SNPs and their `mutation_rate` (a number, a range or a prior) set the
    scale of sizes and times. A file that holds the invariant sites needs only the rate.
    `discovery` names the panel in which SNPs were found: "A" for a sample, "B:2" for two further
    individuals of B's population, and "4:2" for two of an unsampled population, number 4.
    """
    review = review_files(named_files(data, **options))
    return project_from_review(folder, review, insist, sites, mutation_rate, discovery)


def project_from_review(
    folder: Path | str,
    review: Review,
    insist: bool = False,
    sites: float | str | None = None,
    mutation_rate: Rate | None = None,
    discovery: Sequence[str] = (),
) -> Project:
    """Make a project around data that have been read and reviewed."""
    if not insist:
        review.require_likely()
    rate = known_rate(review.data, sites, mutation_rate)
    return _start(Path(folder), review.data, review.files, rate, discovery)


def plan_project(
    folder: Path | str, individuals: Sequence[int], loci: int, marker: str = "microsatellite"
) -> Project:
    """Make a project without observed data, for samples of these sizes at so many loci."""
    if not individuals or not all(1 <= n <= limits.INDIVIDUALS for n in (*individuals, loci)):
        raise UserError(
            f"sample sizes and the number of loci should be from 1 to {limits.INDIVIDUALS:,}."
        )
    limits.require_at_most(sum(individuals) * loci, limits.GENOTYPES, "genotypes")
    sizes = {f"pop{number}": size for number, size in enumerate(individuals, 1)}
    kind = named_choice(Marker, marker, "marker")
    named = [Locus(f"locus{number}", marker=kind) for number in range(1, loci + 1)]
    return _start(Path(folder), planned_data(sizes, named), None)


def _start(
    folder: Path,
    data: Genotypes,
    files: DataFiles | None,
    rate: KnownRate | None = None,
    discovery: Sequence[str] = (),
) -> Project:
    limits.require_at_most(len(data.samples), limits.SAMPLES, "populations")
    template = templates_for(len(data.samples))[0]
    panel = parse_panel([discovery] if isinstance(discovery, str) else discovery, data.names)
    if panel and Marker.SNP not in data.markers:
        raise UserError("only SNPs have a discovery panel, and these data have none. Leave it out.")
    events = with_unsampled(template.write(data.names)[0], panel, len(data.samples))
    priors = default_priors(parse_history(events, data.names))
    groups = [new_group(data, loci) for loci in _first_groups(data)]
    for group in (each for each in groups if panel and each["marker"] == Marker.SNP):
        group["discovery"] = panel_value(panel, data.names)
    model = {
        "scenarios": [{"name": template.name, "weight": 1, "events": events}],
        "priors": {"conditions": [], **{name: prior.as_value() for name, prior in priors.items()}},
        "groups": groups,
    }
    with step_on(files, "Making the project"), new_folder(folder) as temporary:
        text = write_project(temporary, project_values(folder.resolve().name, data, model), files)
        try:
            project = _treated(temporary, text)
            _fill_cache(_scaled(project, rate) if rate else project)
        except UserError as error:
            raise UserError(error.problems[0].message, files.file if files else None) from None
    return load_project(folder)


def _treated(folder: Path, text: str) -> Project:
    """Make a new project's simulations imitate whatever its data show of how they were made."""
    project, values = project_from_text(text, folder), tomllib.loads(text)
    for treatment in TREATMENTS if project.data.observed else ():
        if fixes := [each.fix for each in treatment.findings(project) if each.fix]:
            for fix in fixes:
                assign(values, fix)
            (folder / FILE_NAME).write_text(text := project_text(values), encoding="utf-8")
            project = project_from_text(text, folder)
    return project


def _scaled(project: Project, rate: KnownRate) -> Project:
    """Give a new project its mutation rate, and then priors around the size that this implies."""
    path = project.folder / FILE_NAME
    values = tomllib.loads(path.read_text(encoding="utf-8"))
    for edit in (rate.write, rescale_priors):
        edit(values, project)
        path.write_text(text := project_text(values), encoding="utf-8")
        project = project_from_text(text, project.folder)
    return project


def _first_groups(data: Genotypes) -> list[Sequence[int]]:
    """Group the loci. Those that are inherited differently usually mutate differently too."""
    kinds: dict[tuple[Marker, Inheritance], list[int]] = {}
    for index, locus in data.locus_table.others.items():
        kinds.setdefault((locus.marker, locus.inheritance), []).append(index)
    groups = [*kinds.values(), data.markers.get(Marker.SNP, [])]
    return sorted(filter(None, groups), key=lambda loci: loci[0])


def _fill_cache(project: Project) -> None:
    """Work out the digests of a large data set now, so that no later command waits for them."""
    if project.data.origin:
        model_digest(project, project.scenarios[0])
        data_digest(project.data)


def new_group(data: Genotypes, loci: Sequence[int]) -> dict[str, Any]:
    """Return the usual settings of a new group, for loci of one kind of marker."""
    marker = data.loci[loci[0]].marker
    statistics = usual_statistics(marker, len(data.samples), data.is_pool_seq)
    if marker is Marker.SNP:
        own = {"maf": data.maf} if data.observed else {"count": len(loci)}
        own |= {"mac": data.mac} if data.is_pool_seq else {}
        return {"marker": marker.value, "statistics": statistics, **own, "genealogies": "weighted"}
    if marker is Marker.MICROSATELLITE and are_labels(data.with_loci(loci)):
        statistics = [code for code in statistics if code not in ("VAR", "MGW", "DM2")]
    mutation = SequenceMutation() if marker is Marker.SEQUENCE else StepwiseMutation()
    entries = {data.loci[index].name: usual_locus(data, index) for index in loci}
    return {
        "marker": marker.value,
        "statistics": statistics,
        "mutation": mutation.as_values(),
        "loci": entries,
    }


def usual_locus(data: Genotypes, index: int) -> dict[str, int]:
    """Return a locus's first entry in the project file, such as a guessed motif and range."""
    if data.loci[index].marker is Marker.SEQUENCE:
        return {} if data.observed else {"length": _PLANNED_LENGTH}
    ladder = guess_ladder(data.genes(index))
    return {"motif": ladder.motif, "range": ladder.states}


def project_values(title: str, data: Genotypes, model: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values of a whole project file, built around a model.

    There is one sample for each population of the data.
    """
    samples = [
        {
            "name": s.name,
            **({"populations": [i]} if data.observed else {"individuals": len(s.alleles)}),
        }
        for i, s in enumerate(data.samples, 1)
    ]
    return {
        "format": FORMAT,
        # The title is a folder's name, which may not be UTF-8.
        "title": title.encode(errors="surrogateescape").decode(errors="backslashreplace"),
        **({"data": {}} if data.observed else {}),
        "samples": samples,
        **model,
        "simulation": {"seed": 1, "coalescence": "auto"},
    }


def write_project(folder: Path, values: dict[str, Any], files: DataFiles | None) -> str:
    """Copy the data files in, and write and return the project file."""
    if files:
        values = values | {"data": _copy_files(folder, files)}
    (folder / FILE_NAME).write_text(text := project_text(values), encoding="utf-8")
    return text


def _copy_files(folder: Path, files: DataFiles) -> dict[str, Any]:
    def copy(source: Path, name: str) -> str:
        if (folder / name).exists() or name == FILE_NAME:
            raise UserError(f"two files would be called {name} in the project. Rename one.", source)
        shutil.copyfile(source, folder / name)
        return name

    # A FASTA file gives its name to its locus.
    data = read_data_files(files)
    named = data.loci[0].name == plain_stem(files.file)
    stem = plain_stem(files.file) if named else "data"
    for source, name in companions(files.file, stem).items():
        copy(source, name)
    # A later version may guess otherwise. Sequences can go beside either of the other markers.
    marker = min(data.markers, key=lambda each: each is Marker.SEQUENCE)
    section = {
        "file": copy(files.file, files.file.name if named else stem + ending(files.file).lower()),
        "marker": marker.value,
        "populations": files.populations and copy(files.populations, "populations.txt"),
        "inheritance": files.inheritance and files.inheritance.value,
        "sequences": [
            {"file": copy(each.path, each.path.name)}
            | ({"inheritance": each.inheritance.value} if each.inheritance else {})
            for each in files.sequences
        ],
    }
    return {key: value for key, value in section.items() if value} | given_options(files)
