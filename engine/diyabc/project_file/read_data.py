"""Reads the data and the samples of a project file, or the study that it plans."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, planned_data
from diyabc.data.parsing.files import Alignment, DataFiles
from diyabc.data.reading.options import FILE_OPTIONS, READING_OPTIONS
from diyabc.data.reading.read import needs_populations, read_data_files
from diyabc.data.reading.review import alike_samples
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code
from diyabc.project_file.changed_reading import warn_of_corrections
from diyabc.project_file.older_project import follow_sample_names, with_older_columns
from diyabc.project_file.setting import Setting
from diyabc.storage.links import is_inside, link_findings, real_path

_Pools = tuple[tuple[str, tuple[int, ...]], ...]


def read_data(root: Setting, folder: Path) -> Genotypes:
    root.problems.extend(link_findings(folder))
    section = root["data"]
    planned = section["file"].value is None and any(
        i["individuals"].value for i in root["samples"].items()
    )
    if planned:
        data = _read_plan(root)
    else:
        data = read_data_files(files := data_files(root, folder), folder)
        if warn_of_corrections(root, files, data):
            follow_sample_names(root, data)
    # That the reading is unlikely was put to the user when the project was made. Whether a lack of
    # heterozygotes matters depends on the samples' inbreeding, whose treatment reports it.
    settled = (Code.UNLIKELY_READING, Code.NO_HETEROZYGOTES)
    root.problems.extend(each for each in data.warnings if each.code not in settled)
    male_share = section["male_share"].number(data.male_share)
    if not 1e-6 <= male_share <= 1 - 1e-6:
        raise section["male_share"].error("'male_share' should be above 0 and below 1.")
    data = _arranged(data, () if planned else _read_pools(root["samples"], data), male_share)
    limits.require_at_most(len(data.samples), limits.SAMPLES, "samples")
    for finding in () if planned else alike_samples(data):
        root["samples"].report(finding)
    return data


def data_files(root: Setting, folder: Path) -> DataFiles:
    """Return the project's data files, with the options of reading that it records."""

    def path(setting: Setting) -> Path:
        name = setting.text()
        if not name.isprintable() or len(name) > 250 or not (folder / name).is_file():
            raise setting.error(
                f"there is no data file {folder / name[:80]}. Put it there, or correct this."
            )
        if not is_inside(folder / name, folder):
            setting.warn(
                Code.OUTSIDE_PROJECT,
                f"the data file {name} lies outside the project, at {real_path(folder / name)}, "
                "and would not be sent with it. If it is the file that you mean, copy it in.",
            )
        return folder / name

    def inheritance(setting: Setting) -> Inheritance | None:
        return None if setting.value is None else setting.choice(Inheritance)

    section = root["data"].only("file", "male_share", *(each.name for each in READING_OPTIONS))
    more = (item.only("file", "inheritance") for item in section["sequences"].items())
    options: dict[str, Any] = {"marker": _marker_of_groups(root["groups"])}
    for option in (each for each in READING_OPTIONS if each.name not in FILE_OPTIONS):
        if (setting := section[option.name]).value is not None:
            try:
                options[option.name] = option.parse(setting.value)
            except UserError as error:
                raise setting.error(f"in '{option.name}', {error}") from None
    if section["marker"].value is None and options.get("leading_columns") == 0:
        del options["leading_columns"]  # before markers were recorded, 0 meant "work it out"
    if needs_populations(file := path(section["file"])) or "pools" in options:
        # Such a format has one kind of marker, and with other options a large file is read anew.
        del options["marker"]
    files = DataFiles(
        file,
        populations=None if section["populations"].value is None else path(section["populations"]),
        inheritance=inheritance(section["inheritance"]),
        sequences=tuple(Alignment(path(i["file"]), inheritance(i["inheritance"])) for i in more),
        **options,
    )
    return with_older_columns(root, files, folder)


def _marker_of_groups(groups: Setting) -> Marker | None:
    """Return the marker that a project was made for, so that no new guess can change it."""
    with suppress(UserError):  # reading the groups says what is wrong
        used = {item["marker"].choice(Marker, Marker.MICROSATELLITE) for item in groups.items()}
        if len(used := used - {Marker.SEQUENCE}) == 1:
            return used.pop()
    return None


@lru_cache(2)
def _arranged(data: Genotypes, pools: _Pools, male_share: float) -> Genotypes:
    """Return the data with its populations pooled into samples, and with this share of males.

    The same settings give the same object, so that what is worked out from it can be cached.
    """
    samples = tuple(data.pooled(name, numbers) for name, numbers in pools)
    arranged = replace(data, male_share=male_share, samples=samples or data.samples)
    return arranged.coming_from(data.origin, repr(([n for _, n in pools], male_share)).encode())


def _new_name(item: Setting, taken: Collection[str]) -> str:
    name = item["name"].text().strip()
    if not name or name in taken:
        raise item["name"].error("every sample needs a name of its own.")
    if odd := next((character for character in name if not character.isprintable()), None):
        raise item["name"].error(f"a sample's name cannot hold {odd!a}, which is not printable.")
    if "#" in name:
        raise item["name"].error("a sample's name cannot hold '#', which starts a comment.")
    return name


def _read_pools(section: Setting, data: Genotypes) -> _Pools:
    pools: dict[str, tuple[int, ...]] = {}
    taken: set[int] = set()
    for item in section.items():
        name = _new_name(item.only("name", "populations", "inbreeding"), pools)
        numbers = [entry.whole(1, len(data.samples)) for entry in item["populations"].items()]
        if not numbers:
            raise item["populations"].error(
                f"sample {name} is empty. Say which of the data file's "
                f"{counted(len(data.samples), 'population')} it holds, as in populations = [1]."
            )
        if len(numbers) > 1 and data.is_pool_seq:
            try:
                data.pooled(name, [number - 1 for number in numbers])
            except UserError as refusal:
                raise item["populations"].error(str(refusal)) from None
        for number in numbers:
            if number in taken:
                raise item["populations"].error(f"population {number} is used twice. Use it once.")
            taken.add(number)
        pools[name] = tuple(number - 1 for number in numbers)
        # Sorting a table of populations, or replacing the file, can renumber them.
        if name in data.names and (own := data.names.index(name) + 1) not in numbers:
            held = listing(f"{number} ({data.names[number - 1]})" for number in numbers)
            cause = (
                f"sample {name} holds population {held}, but {name} is number {own} in the data."
            )
            error = item["populations"].error(f"{cause} Correct the number, or rename the sample.")
            item.problems.extend(error.problems)
    return tuple(pools.items())


def _read_plan(root: Setting) -> Genotypes:
    sizes: dict[str, int] = {}
    for item in root["samples"].items():
        name = _new_name(item.only("name", "individuals", "inbreeding"), sizes)
        sizes[name] = item["individuals"].whole(1, limits.INDIVIDUALS)
    loci = {each.name: each for group in root["groups"].items() for each in _planned_loci(group)}
    limits.require_at_most(sum(sizes.values()) * len(loci), limits.GENOTYPES, "genotypes")
    return planned_data(sizes, list(loci.values()))


def _planned_loci(group: Setting) -> Iterator[Locus]:
    marker = group["marker"].choice(Marker, Marker.MICROSATELLITE)
    inheritance = group["inheritance"].choice(Inheritance, Inheritance.AUTOSOMAL)
    if marker is Marker.SNP:
        count = group["count"].whole(1, 1_000_000)
        yield from (Locus(f"snp{number}", inheritance, marker) for number in range(1, count + 1))
    for entry in group["loci"].entries():
        haplotypes = None
        if marker is Marker.SEQUENCE:  # of equal frequencies
            length = entry["length"].whole(4, limits.SEQUENCE_LENGTH)
            haplotypes = (np.arange(length) % 4).astype(np.uint8)[None]
        yield Locus(entry.name, inheritance, marker, haplotypes)
