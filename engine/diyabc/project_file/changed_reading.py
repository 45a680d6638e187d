"""Notices that an older project's data are no longer read as they were when it was made.

Such a project is known by its lack of `data.marker`.
"""

import csv
import json
import tomllib
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.alleles import SMALL
from diyabc.data.parsing.assemble import CORRECTED
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.map_layout import SEXES
from diyabc.data.parsing.names import clean_name
from diyabc.data.reading.read import needs_populations
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code
from diyabc.model.fingerprint import data_digest, table_fingerprint
from diyabc.model.project import Project
from diyabc.project_file.older_project import grouped_loci, is_older, leading_roles
from diyabc.project_file.setting import Setting
from diyabc.storage.files import read_text
from diyabc.storage.links import PROJECT_FILE, is_inside

#: Whatever is damaged is reported where it is used.
_DAMAGE = (OSError, UserError, ValueError, LookupError, TypeError, RecursionError, csv.Error)


def warn_of_corrections(root: Setting, files: DataFiles, data: Genotypes) -> bool:
    """Warn of each way in which an older project's files are now read otherwise; say if any is."""
    if not is_older(root):
        return False
    section, marker = root["data"], f'marker = "{data.loci[0].marker}"'
    changes = [phrase for topic, phrase in data.understood if topic.startswith(CORRECTED)]
    with suppress(*_DAMAGE):
        changes += _changed_table(root, files, data)
        changes += _changed_map(files, data)
    if changes:
        section.warn(
            Code.READING_CHANGED,
            f"this version has corrected how the data are read. Now {'; '.join(changes)}. Earlier "
            "results came from the old reading, so check the samples and loci, and analyse again. "
            f"Nothing was deleted. To end this warning, add {marker} under [data].",
        )
    count = files.leading_columns
    if files.map_columns or files.columns or count not in (None, section["leading_columns"].value):
        what = "map" if files.map_columns else "table"
        section.warn(
            Code.READING_CHANGED,
            f"the columns of the {what} are read as an earlier version took them, which gives "
            f"{listing(data.names, 3)} at {counted(len(data.loci), 'locus', 'loci')} and is "
            "probably wrong. To have them worked out as they are today, start a new project from "
            "this one's files. Nothing was deleted.",
        )
    return bool(changes)


def _changed_table(root: Setting, files: DataFiles, data: Genotypes) -> Iterator[str]:
    """Say so if alleles are read from columns that were once taken to describe individuals."""
    roles = leading_roles(data)
    if roles is None or files.leading_columns:
        return
    first, grouped = data.loci[0].name, grouped_loci(root)
    # Loci without titles are numbered, so one more at the front shows as one more at the end.
    numbered = first == "locus1"
    last = f"locus{len(data.markers[data.loci[0].marker])}"
    alleles = np.unique(data.genes(0))
    like_codes = alleles.max(initial=0) <= max(SMALL, 2 * len(alleles) + 2)
    if not roles:
        yield "the first column holds alleles, and not names"
    elif grouped and like_codes and (last if numbered else first) not in grouped:
        shift = ", so that the others' numbers have moved" * numbered
        yield (
            f"{first} is a locus{shift}; unless you left one out yourself, it was once taken for "
            "a column of details"
        )


def _changed_map(files: DataFiles, data: Genotypes) -> Iterator[str]:
    """Say so if the map's lines, split as they once were, group the individuals otherwise."""
    if not files.populations or files.map_columns or "map columns" not in dict(data.understood):
        return
    if not needs_populations(files.file):
        yield "the map replaces the data file's populations, where it only placed sequences"
        return
    lines = [line.rstrip() for line in read_text(files.populations).split("\n") if line.strip()]
    marks = [mark for mark in ";," if 2 * sum(mark in line for line in lines) > len(lines)]
    # Tabs parted cells only if no last cell held a space.
    if all(len(line.split("\t")[-1].split()) == 1 for line in lines if "\t" in line):
        marks += ["\t"] * (2 * sum("\t" in line for line in lines) > len(lines))
    rows = list(csv.reader(lines, delimiter=marks[0]) if marks else map(str.split, lines))
    before = {clean_name(row[0]): row[1].strip() for row in rows if row[1:]}
    pairs = {(before.get(name), each.name) for each in data.samples for name in each.individuals}
    labels = {old for old, _ in pairs}
    if not len(pairs) == len(labels) == len(data.samples) or None in labels:
        old = listing(sorted(filter(None, labels)), 3)
        yield f"the map gives {listing(data.names, 3)}, where an earlier version took {old}"
    sexed = {clean_name(row[0]) for row in rows if "".join(row[2:3]).strip().lower() in SEXES}
    everyone = (name for sample in data.samples for name in sample.individuals)
    if not sexed.issuperset(everyone) and np.isin(data.locus_table.tags, ["X", "Y"]).any():
        yield "everyone's sex is known, so sex-linked SNPs are kept"


def warn_of_changed_genotypes(root: Setting, project: Project) -> None:
    """Warn if the stored results or tables were made from other genotypes than today's."""
    if not project.data.observed or root["data"]["marker"].value is not None:
        return
    traces: list[str] = []
    with suppress(*_DAMAGE):
        traces += _old_result(project)
    with suppress(*_DAMAGE):
        traces += _old_tables(root, project)
    if traces:
        root["data"].warn(
            Code.READING_CHANGED,
            f"{', and '.join(traces)}. Unless you changed the data, samples or loci, this version "
            "has corrected how the data are read. Check them, and analyse again. Nothing was "
            "deleted.",
        )


def _old_result(project: Project) -> Iterator[str]:
    """Say so if the last result is of the first format, and came from other genotypes."""
    files = (project.folder / "results").glob("[0-9]*/result.json")
    for last in sorted(file for file in files if is_inside(file, project.folder))[-1:]:
        stored = json.loads(read_text(last))
        if stored["format"] == 1 and stored["provenance"]["data"] != data_digest(project.data):
            yield f"the results up to {last.parent.name} came from other genotypes than these"


def _old_tables(root: Setting, project: Project) -> Iterator[str]:
    """Say so if no table fits the project, although it has not been edited since one last grew."""
    shards, file = list((project.folder / "tables").glob("*/*.h5")), project.folder / PROJECT_FILE
    if not shards or file.stat().st_mtime > max(shard.stat().st_mtime for shard in shards):
        return
    if root.value != tomllib.loads(read_text(file)):
        return  # an edit that is not yet saved
    fitting = {
        table_fingerprint(project, scenario, seed)
        for scenario in project.drawable
        for seed in (project.seed, None)
    }
    if fitting.isdisjoint(shard.parent.name for shard in shards):
        yield "the tables no longer fit the data, and are set aside"
