"""Keeps the samples and loci of an older project fitting its data, so that it still opens.

Such a project is known by its [data], which lacks `marker` and every later option of reading.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.data.reading.read import read_data_files
from diyabc.errors import UserError
from diyabc.findings import Code
from diyabc.project_file.setting import Setting

_OLDER_KEYS = {
    "file",
    "format",
    "leading_columns",
    "populations",
    "inheritance",
    "sequences",
    "male_share",
}
_FIRST_TWO = (Role.INDIVIDUAL, Role.POPULATION)


def is_older(root: Setting) -> bool:
    """Say whether nothing in a project shows that its reading was ever put to the user."""
    return {entry.name for entry in root["data"].entries()} <= _OLDER_KEYS


def grouped_loci(root: Setting) -> set[str]:
    """Return the names of the loci that a project's groups list."""
    with suppress(UserError):  # reading the groups says what is wrong
        return {entry.name for group in root["groups"].items() for entry in group["loci"].entries()}
    return set()


def leading_roles(data: Genotypes) -> list[str] | None:
    """Return the roles of the columns before the alleles, if the data came from a plain table."""
    told = dict(data.understood)
    is_table = told.get("format", "").startswith("STRUCTURE")
    return told["columns"].split(", ")[:-1] if is_table else None


def with_older_columns(root: Setting, files: DataFiles, folder: Path) -> DataFiles:
    """Return the files with the columns that an older project was made from, if it names those.

    Its samples or loci would otherwise be gone, or stand for others.
    """
    if is_older(root):
        with suppress(UserError):  # it is raised again where the data are read
            data = read_data_files(files, folder)
            misfit = _misfit(root, data)
            for older in _older_columns(root, files, data) if misfit else ():
                with suppress(UserError):
                    # A map's columns were never guessed, so renamed samples need no evidence.
                    if _misfit(root, read_data_files(older, folder)) < misfit + bool(
                        older.map_columns
                    ):
                        return older
    return files


def _misfit(root: Setting, data: Genotypes) -> int:
    """Count the names of a project's samples and loci that the data lack."""
    names = (item["name"].text() for item in root["samples"].items())
    lacking = sum(name not in data.names for name in names)
    return lacking + sum(name not in data.index for name in grouped_loci(root))


def _older_columns(root: Setting, files: DataFiles, data: Genotypes) -> Iterator[DataFiles]:
    """Yield the ways in which columns may once have been read, where those differ from today's."""
    mapped = dict(data.understood).get("map columns")
    if mapped and not ("1 individual" in mapped.split(", ")[0] and ", 2 population" in mapped):
        yield replace(files, map_columns=(*_FIRST_TWO, *[Role.SEX] * (", 3 sex" in mapped)))
    if len(roles := leading_roles(data) or []) < 2:
        return
    if any(name not in data.index for name in grouped_loci(root)):
        for count in range(len(roles) - 1, 0, -1):
            yield replace(files, leading_columns=count)
    if set(roles[:2]) != set(_FIRST_TWO):
        yield replace(files, columns=(*_FIRST_TWO, *[Role.OTHER] * (len(roles) - 2)))


def follow_sample_names(root: Setting, data: Genotypes) -> None:
    """Give each sample that is named after its one population that population's present number.

    The values themselves are changed, so that an editor shows and saves what is used.
    """
    for item in root["samples"].items():
        name, numbers = item["name"].text(), item["populations"].value
        if name in data.names and isinstance(numbers, list) and len(numbers) == 1:
            number = data.names.index(name) + 1
            if numbers != [number]:
                item["populations"].warn(
                    Code.READING_CHANGED,
                    f"{name} is now population {number} of the data, and not {numbers[0]}. The "
                    f"sample follows its name; write populations = [{number}] here.",
                )
                numbers[0] = number
