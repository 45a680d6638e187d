"""Reads a map, which gives each individual's population and perhaps its sex, and checks it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from diyabc.data.genotypes import Genotypes, Sample
from diyabc.data.parsing.alleles import is_gap
from diyabc.data.parsing.assemble import GenotypesBuilder, distinct_names
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.data.parsing.map_layout import SEXES, MapLayout, map_layout, map_rows
from diyabc.data.parsing.names import clean_name, mismatch_cause
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, Finding, warning

#: The topic, in `Genotypes.understood`, that says how the map was read.
_TOPIC = "map columns"
_PLINK_SEXES = {"1": True, "2": False}
_NO_SEX = {"0", "-9", "u", "unknown"}


@dataclass(frozen=True)
class Membership:
    """An individual's population, and its sex if that is known."""

    population: str
    male: bool | None


class PopulationMap(dict[str, Membership]):
    """Each individual's membership, found by its name however that is quoted or spaced."""

    def __init__(self, path: Path, columns: Sequence[Role] = ()) -> None:
        self.path, self._columns, self._rows = path, columns, map_rows(path)
        self.settle(())

    def __missing__(self, name: str) -> Membership:
        if (cleaned := clean_name(name)) == name:
            raise KeyError(name)
        return self[cleaned]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(clean_name(str(name)))

    def settle(self, individuals: Collection[str]) -> None:
        """Read the rows, with the data's individuals as evidence of which column is which."""
        layout = self.layout = map_layout(self.path, self._rows, self._columns, individuals)
        self.clear()
        written = {layout.cell(row, Role.SEX) for row in layout.rows}
        # With 0 and 1 alone, 1 may as well be female.
        self.numbered_sexes = layout.sure_of_sex and ("2" in written or "0" not in written)
        sexes = SEXES | (_PLINK_SEXES if self.numbered_sexes else {})
        self.numbered_sexes &= not written.isdisjoint(_PLINK_SEXES)
        self.warnings = list(_doubts(self.path, layout, sexes, bool(self._columns)))
        for row in layout.rows:
            name, population, sex = (
                layout.cell(row, role) for role in (Role.INDIVIDUAL, Role.POPULATION, Role.SEX)
            )
            if not (name and population):
                if layout.titles:
                    continue  # a sheet of metadata has gaps; the individual is reported as left out
                cause = "each line should hold an individual and its population."
                raise UserError(cause, self.path, row.line)
            member = Membership(population, sexes.get(sex.lower()))
            if self.setdefault(name, member) != member:
                cause = f"'{name}' is listed twice, differently. Keep one."
                raise UserError(cause, self.path, row.line)


def _doubts(path: Path, layout: MapLayout, sexes: Collection[str], told: bool) -> list[Finding]:
    """Warn of sexes that cannot be read, and of columns that may have been taken wrongly."""
    found, rows = [], layout.rows[0 if layout.titles else 1 :]
    # Without titles, a third column is meant for sexes, or is the rest of a name with a space.
    third = not (told or layout.titles) and sorted(layout.columns.values()) == [0, 1]
    column = 2 if third else layout.columns.get(Role.SEX)
    unread = {
        cell: row.line
        for row in reversed(rows if column is not None else [])
        for cell in row.cells[column:][:1]
        if not (is_gap(cell) or cell.lower() in _NO_SEX or cell.lower() in sexes)
    }
    if unread:
        some = listing(sorted(unread, key=unread.__getitem__), 3)
        message = (
            f"the third column ({some}) is not M or F, and is ignored. If names hold spaces, part "
            "the columns with tabs or commas; if it holds the populations, give --map-columns."
            if third
            else f"some sexes ({some}) are not M or F, and count as unknown."
        )
        found.append(warning(Code.UNKNOWN_SEX, message, path, min(unread.values())))
    if layout.rivals and not (third and unread):
        message = (
            f"column {layout.columns[Role.POPULATION] + 1} is taken for the populations, but "
            f"column {layout.rivals[0] + 1} could be too. Give it a title, or --map-columns."
        )
        found.append(warning(Code.GUESSED_LAYOUT, message, path))
    return found


def read_popmap(
    reading: GenotypesBuilder, path: Path, columns: Sequence[Role] = ()
) -> dict[str, Membership]:
    """Read each individual's population and sex, by its name. `columns` overrides their roles."""
    return PopulationMap(path, columns)


def require_popmap(
    reading: GenotypesBuilder, path: Path | None, columns: Sequence[Role] = (), advice: str = ""
) -> dict[str, Membership]:
    if path is None:
        raise reading.error(
            "this format does not say which population each individual is from. Give "
            f"--populations FILE, with an individual and its population on each line.{advice}"
        )
    return read_popmap(reading, path, columns)


def in_map_order(
    reading: GenotypesBuilder, members: dict[str, Membership], found: list[str]
) -> list[str]:
    """Return the individuals that are both in a file and in the map, in the map's order.

    They are spelt as in the file. It warns of those that either one lacks.
    """
    present: dict[str, str] = {}
    for name in found:
        if present.setdefault(clean_name(name), name) != name:
            raise reading.error(f"two individuals are called '{clean_name(name)}'. Rename one.")
    if isinstance(members, PopulationMap):
        members.settle(present)
        reading.warnings += members.warnings
        coding = "; sex 1 is male and 2 female" * members.numbered_sexes
        reading.understood[_TOPIC] = f"{members.layout}{coding}"
    kept = [present[name] for name in members if name in present]
    if any(name not in members.keys() for name in kept):  # noqa: SIM118 (as spelt, not cleaned)
        reading.corrected("names", "individuals match the map despite stray spaces or quotes")
    left = [name for name in present if name not in members]
    cause = mismatch_cause(left, (name for name in members if name not in present))
    if not kept:
        raise reading.error(
            f"none of its individuals ({listing(present, 3)}) is in the table of populations "
            f"({listing(members, 3)}). {cause} Their names must match.".replace("  ", " ")
        )
    if left:
        some = counted(len(left), "individual is", "individuals are")
        message = f"{some} not in the table of populations, and so left out: {listing(left)}."
        reading.warn(Code.INDIVIDUALS_LEFT_OUT, f"{message} {cause}".strip())
    if len(left) > len(kept):
        reading.warn(
            Code.UNLIKELY_READING,
            f"only {len(kept):,} of its {len(present):,} individuals are in the map. "
            + (cause or "The map may be cut short, belong to other data, or use other names."),
        )
    reading.warnings += _absent(reading.path, members, present)
    return kept


def _absent(path: Path, members: dict[str, Membership], present: Collection[str]) -> list[Finding]:
    """Warn of the map's individuals that the data lack, and of populations that go with them."""
    absent = [name for name in members if name not in present]
    populations = [member.population for member in members.values()]
    # Titles that we do not know look like one more individual, in a population of its own.
    if absent[:1] == list(members)[:1] and len(absent) == populations.count(populations[0]) == 1:
        absent = absent if any(c.isdigit() for c in absent[0]) else []
    if not absent:
        return []
    kept = {member.population for name, member in members.items() if name in present}
    some = counted(len(absent), "individual of the map is", "individuals of the map are")
    message = f"{some} not in the data: {listing(absent)}."
    if lost := [name for name in dict.fromkeys(populations) if name not in kept]:
        message += f" That leaves nobody in {listing(lost)}."
    return [warning(Code.INDIVIDUALS_ABSENT, message, path)]


def with_map(data: Genotypes, files: DataFiles) -> Genotypes:
    """Return the data with the populations and sexes of their map, in place of their file's own.

    Data whose reader has used the map are returned as they are.
    """
    if not files.populations or _TOPIC in dict(data.understood):
        return data
    reading = GenotypesBuilder(files.file)
    members = read_popmap(reading, files.populations, files.map_columns)
    everyone = [(name, sample.name) for sample in data.samples for name in sample.individuals]
    rows: dict[str, list[int]] = {}
    for row, (name, _) in enumerate(everyone):
        rows.setdefault(clean_name(name), []).append(row)
    homes = {name: {everyone[row][1] for row in own} for name, own in rows.items()}
    if files.sequences and all(
        member.population in data.names and homes.get(name, set()) <= {member.population}
        for name, member in members.items()
    ):
        return data  # such a map only places the individuals that have nothing but sequences
    alleles = np.concatenate([sample.alleles for sample in data.samples])
    males = np.concatenate([sample.males for sample in data.samples])
    sexed = [index for index, locus in enumerate(data.loci) if locus.inheritance.is_sex_linked]
    groups: dict[str, list[int]] = {}
    for name in in_map_order(reading, members, list(rows)):
        if len(homes[name]) > 1:
            raise reading.error(
                f"several populations have an individual called '{name}', so the map cannot say "
                "which it means. Rename them, or leave the map out."
            )
        for row in rows[name] if (male := members[name].male) is not None else ():
            if male != males[row] and alleles[row, sexed].any():
                raise reading.error(
                    f"'{name}' is {'male' if male else 'female'} in the map, but not by this file "
                    "and its sex-linked loci. Correct one of them."
                )
            males[row] = male
        groups.setdefault(members[name].population, []).extend(rows[name])
    samples = tuple(
        Sample(name, tuple(everyone[row][0] for row in own), alleles[own], males[own])
        for name, own in zip(distinct_names(list(groups)), groups.values(), strict=True)
    )
    return replace(
        data,
        samples=samples,
        warnings=(*data.warnings, *reading.warnings),
        understood=(*data.understood, *reading.understood.items()),
    )


def with_absences_checked(data: Genotypes, files: DataFiles) -> Genotypes:
    """Say again who of the map is absent, now that further alignments may have brought them."""
    others = [each for each in data.warnings if each.code != Code.INDIVIDUALS_ABSENT]
    if not (files.populations and files.sequences) or len(others) == len(data.warnings):
        return data
    present = {clean_name(name) for sample in data.samples for name in sample.individuals}
    (members := PopulationMap(files.populations, files.map_columns)).settle(present)
    return replace(data, warnings=(*others, *_absent(files.file, members, present)))
