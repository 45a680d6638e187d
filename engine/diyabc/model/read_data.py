"""Reads the data and the samples of a project file, or the study that it plans."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from diyabc.data.formats import read_data_file
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Sample, planned_data
from diyabc.errors import counted
from diyabc.model.settings import Setting

MOST_PLANNED = 100_000


def read_data(root: Setting, folder: Path) -> Genotypes:
    section = root["data"].only("file", "male_share")
    samples = root["samples"].items()
    if section["file"].value is None and any(item["individuals"].value for item in samples):
        data = _read_plan(root)
    else:
        path = folder / section["file"].text()
        if not path.is_file():
            raise section["file"].error(
                f"there is no data file {path}. Put it there, or correct this."
            )
        data = read_data_file(path)
        root.problems.extend(data.warnings)
        data = replace(data, samples=_read_samples(root["samples"], data))
    male_share = section["male_share"].number(data.male_share)
    if not 0 < male_share < 1:
        raise section["male_share"].error("'male_share' should be above 0 and below 1.")
    return replace(data, male_share=male_share)


def _new_name(item: Setting, taken: Collection[str]) -> str:
    name = item["name"].text().strip()
    if not name or name in taken:
        raise item["name"].error("every sample needs a name of its own.")
    if "#" in name or not name.isprintable():
        raise item["name"].error("a sample's name cannot hold '#', which starts a comment.")
    return name


def _read_plan(root: Setting) -> Genotypes:
    sizes: dict[str, int] = {}
    for item in root["samples"].items():
        name = _new_name(item.only("name", "individuals"), sizes)
        sizes[name] = item["individuals"].whole(1, MOST_PLANNED)
    loci = {
        entry.name: Locus(
            entry.name, group["inheritance"].choice(Inheritance, Inheritance.AUTOSOMAL)
        )
        for group in root["groups"].items()
        for entry in group["loci"].entries()
    }
    return planned_data(sizes, list(loci.values()))


def _read_samples(section: Setting, data: Genotypes) -> tuple[Sample, ...]:
    samples: dict[str, Sample] = {}
    taken: set[int] = set()
    for item in section.items():
        name = _new_name(item.only("name", "populations"), samples)
        numbers = [entry.whole(1, len(data.samples)) for entry in item["populations"].items()]
        if not numbers:
            raise item["populations"].error(
                f"sample {name} is empty. Say which of the data file's "
                f"{counted(len(data.samples), 'population')} it holds, as in populations = [1]."
            )
        for number in numbers:
            if number in taken:
                raise item["populations"].error(f"population {number} is used twice. Use it once.")
            taken.add(number)
        samples[name] = data.pooled(name, [number - 1 for number in numbers])
    return tuple(samples.values()) or data.samples
