"""The options of reading, each declared once.

The keywords of `new_project`, the flags of `new` and `stats`, the interface's fields and the keys
under [data] all follow from `READING_OPTIONS`.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any

from diyabc.data.genotypes import Inheritance, Marker
from diyabc.data.parsing.files import Alignment, DataFiles, Format, Role
from diyabc.data.parsing.pool_sizes import parse_pool_sizes
from diyabc.data.reading.read import is_fasta
from diyabc.data.reading.signatures import ALIGNMENTS
from diyabc.errors import UserError, listing, named_choice, suggest

#: What is written for the inheritance of a contig that is left out.
LEFT_OUT = "none"
_ROLE_WORDS = {"id": "individual", "ind": "individual", "pop": "population", "-": "other"}
_CONTIG_WORDS = {kind.tag.lower(): kind.value for kind in Inheritance} | {"mt": "mitochondrial"}


@dataclass(frozen=True)
class ReadingOption:
    """One field of `DataFiles`, as users give it."""

    name: str
    label: str
    metavar: str
    help: str
    #: Turns text, or a value from Python or TOML, into the field's value; or raises `UserError`.
    parse: Callable[[Any], Any]
    #: The formats that it concerns; all, if this is empty.
    formats: Collection[Format] = ()
    choices: Sequence[str] = ()
    #: What leaving it out means.
    usually: str = "worked out"
    #: Whether a command takes it several times, and its flag if that is not its name.
    repeated: bool = False
    flag_name: str = ""
    #: Whether it only chooses among the file's genotypes, and so can change in a project.
    is_filter: bool = False
    #: True if it concerns only pool-seq data, and False if only individuals.
    for_pools: bool | None = None

    @property
    def flag(self) -> str:
        return f"--{self.flag_name or self.name.replace('_', '-')}"

    def concerns(self, format: Format) -> bool:
        """Say whether it can apply to a format. AUTO stands for one that is not known."""
        return not self.formats or format in (Format.AUTO, *self.formats)


def _choice(choices: type[StrEnum], what: str) -> Callable[[Any], Any]:
    return lambda value: named_choice(choices, str(value), what)


def _whole(most: int, value: Any) -> int:
    if not re.fullmatch("[0-9]{1,9}", str(value)) or int(value) > most:
        raise UserError(f"'{str(value)[:40]}' should be a whole number from 0 to {most:,}.")
    return int(value)


def _share(value: Any) -> float:
    text = str(value).strip()
    try:
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise UserError(f"'{text[:40]}' should be a share from 0 to 1, such as 0.2 or 20%.")
    return share


def _code(value: Any) -> str:
    if type(value) not in (str, int):
        raise UserError(f"'{str(value)[:40]}' should be a code, such as -9 or NA.")
    return str(value)


def _words(value: Any) -> list[str]:
    items = value if isinstance(value, list | tuple) else [value]
    return [word.strip() for item in items for word in str(item).split(",") if word.strip()]


def _roles(value: Any, needed: Sequence[Role] = ()) -> tuple[Role, ...]:
    words = (word.lower() for each in _words(value) for word in each.split())
    roles = tuple(named_choice(Role, _ROLE_WORDS.get(w, w), "role of a column") for w in words)
    for role in (Role.INDIVIDUAL, Role.POPULATION, Role.SEX):
        if roles.count(role) > 1 or (roles and role in needed and role not in roles):
            raise UserError(f"one column should be '{role}', not {roles.count(role)}.")
    return roles


def _contigs(value: Any) -> tuple[tuple[str, Inheritance | None], ...]:
    if not isinstance(value, Mapping):
        if wrong := [word for word in _words(value) if not word.rpartition("=")[0]]:
            raise UserError(f"'{wrong[0]}' should be as in chrZ=z-linked, or scaffold9={LEFT_OUT}.")
        value = dict(word.rsplit("=", 1) for word in _words(value))
    kinds: dict[str, Inheritance | None] = {kind.value: kind for kind in Inheritance}
    kinds[LEFT_OUT] = None
    found = []
    for name, kind in value.items():
        word = str(kind).strip().lower()
        if (word := _CONTIG_WORDS.get(word, word)) not in kinds:
            raise UserError(f"'{kind}' is no inheritance. {suggest(word, kinds)}")
        found.append((str(name).strip(), kinds[word]))
    return tuple(found)


def _paths(value: Any) -> tuple[Alignment, ...]:
    return tuple(Alignment(Path(p)) for p in ([value] if isinstance(value, str | Path) else value))


_TABLES = (Format.STRUCTURE, Format.TABLE)
_CALLS = (Format.VCF, Format.BCF)
_POOLS = (*_CALLS, Format.SYNC, Format.POOL)
_PLACED = (*_CALLS, Format.SYNC, Format.PLINK, Format.EIGENSTRAT)
_ROLES = f"{listing(Role)}, with commas between"

READING_OPTIONS = (
    ReadingOption(
        "format", "Format", "F", "The file's format.", _choice(Format, "format"),
        choices=[each for each in Format if each is not Format.AUTO],
    ),
    ReadingOption(
        "marker", "Marker", "M", "The kind of marker.", _choice(Marker, "marker"),
        set(Format) - {*_PLACED, *ALIGNMENTS, Format.SNP, Format.POOL, Format.DART}, list(Marker),
    ),
    ReadingOption(
        "missing", "Missing code", "CODE", "What stands for a missing allele, such as -9.", _code,
        set(Format) - {*_PLACED, *ALIGNMENTS, Format.SNP, Format.POOL},
    ),
    ReadingOption(
        "columns", "Columns", "ROLES",
        f"For STRUCTURE files and tables: each column before the alleles, as {_ROLES}.",
        _roles, _TABLES,
    ),
    ReadingOption(
        "leading_columns", "Leading columns", "N",
        "For STRUCTURE files and tables: how many columns come before the alleles.",
        partial(_whole, 1000), _TABLES,
    ),
    ReadingOption(
        "populations", "Populations", "FILE",
        "A map of each individual's population, and perhaps its sex. It replaces the file's own.",
        Path, usually="the file's own",
    ),
    ReadingOption(
        "map_columns", "Map's columns", "ROLES", f"Each column of the map, as {_ROLES}.",
        partial(_roles, needed=(Role.INDIVIDUAL, Role.POPULATION)),
    ),
    ReadingOption(
        "pools", "Pools", "SIZES",
        "For pool-seq as sync, VCF or BCF: the diploid individuals in each pool, as in 40 or "
        "A=40,B=60. Write 80genes to count gene copies.",
        parse_pool_sizes, (*_CALLS, Format.SYNC), usually="none", for_pools=True,
    ),
    ReadingOption(
        "sequences", "More loci", "FILE", "More loci of the same individuals, an alignment each.",
        _paths, usually="none", repeated=True,
    ),
    ReadingOption(
        "inheritance", "Alignments are", "I",
        "Of alignments. Unless told, one sequence an individual is mitochondrial, two autosomal.",
        _choice(Inheritance, "inheritance"), choices=list(Inheritance),
    ),
    ReadingOption(
        "contigs", "Contigs", "NAME=I",
        f"A contig's inheritance, as in chrZ=z-linked; NAME={LEFT_OUT} leaves it out.",
        _contigs, (*_PLACED, Format.DART), usually="by their names", repeated=True,
        flag_name="contig", is_filter=True,
    ),
    ReadingOption(
        "min_depth", "Least depth", "N",
        "For VCF and BCF: a call with a lower depth (DP) is missing.",
        partial(_whole, 10**6), _CALLS, usually="any", is_filter=True, for_pools=False,
    ),
    ReadingOption(
        "min_quality", "Least quality", "N",
        "For VCF and BCF: a call with a lower quality (GQ) is missing.",
        partial(_whole, 10**6), _CALLS, usually="any", is_filter=True, for_pools=False,
    ),
    ReadingOption(
        "min_coverage", "Least coverage", "N",
        "For pool-seq: a site at which any pool has fewer reads is left out.",
        partial(_whole, 10**6), _POOLS, usually="any", is_filter=True, for_pools=True,
    ),
    ReadingOption(
        "max_coverage", "Most coverage", "N",
        "For pool-seq: a site at which any pool has more reads is left out.",
        partial(_whole, 10**6), _POOLS, usually="any", is_filter=True, for_pools=True,
    ),
    ReadingOption(
        "max_locus_missing", "Gaps of a locus", "SHARE",
        "A locus that lacks a greater share of its genotypes, such as 0.2, is left out.",
        _share, usually="any", is_filter=True, for_pools=False,
    ),
    ReadingOption(
        "max_individual_missing", "Gaps of an individual", "SHARE",
        "An individual that lacks a greater share of its genotypes, such as 0.5, is left out.",
        _share, usually="any", is_filter=True, for_pools=False,
    ),
)  # fmt: skip
#: The options that name files, or describe those, and so are stored as the files are copied.
FILE_OPTIONS = ("populations", "sequences", "inheritance")


def named_files(data: Path | str, **options: Any) -> DataFiles:
    """Turn the user's names of files and `READING_OPTIONS` into `DataFiles`.

    `inheritance` is that of every alignment.
    """
    known, values = {option.name: option for option in READING_OPTIONS}, {}
    for name, value in options.items():
        if name not in known:
            raise TypeError(f"'{name}' is no option of reading. {suggest(name, known)}")
        try:
            if value not in (None, "", (), []):
                values[name] = known[name].parse(value)
        except UserError as error:
            raise UserError(f"{known[name].flag}: {error}") from None
    if values.get("map_columns") and "populations" not in values:
        raise UserError("--map-columns describes a map. Give that with --populations FILE.")
    if more := values.get("sequences"):
        values["sequences"] = tuple(Alignment(a.path, values.get("inheritance")) for a in more)
        if not is_fasta(Path(data), values.get("format", Format.AUTO)):
            values.pop("inheritance", None)
    return DataFiles(Path(data), **values)


def given_options(files: DataFiles) -> dict[str, Any]:
    """Return the options that are not at their defaults, other than `FILE_OPTIONS`, for TOML."""
    usual = {field.name: field.default for field in fields(DataFiles)}
    given: dict[str, Any] = {}
    for name in (option.name for option in READING_OPTIONS if option.name not in FILE_OPTIONS):
        if (value := getattr(files, name)) == usual[name]:
            continue
        if name == "contigs":
            given[name] = {contig: str(kind or LEFT_OUT) for contig, kind in value}
        elif isinstance(value, tuple):
            given[name] = list(map(str, value))
        else:
            given[name] = str(value) if isinstance(value, StrEnum) else value
    return given
