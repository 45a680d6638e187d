"""Reads a table that gives each individual's population, and perhaps its sex."""

from dataclasses import dataclass
from pathlib import Path

from diyabc.data.alleles import is_gap
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.cells import text_rows
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, warning
from diyabc.storage.files import read_text

_SEXES = {"m": True, "male": True, "f": False, "female": False}


@dataclass(frozen=True)
class Membership:
    """An individual's population, and its sex if that is known."""

    population: str
    male: bool | None


def read_popmap(reading: GenotypesBuilder, path: Path) -> dict[str, Membership]:
    """Read each individual's population and sex, by its name.

    Rows of titles do no harm, since they match no individual.
    """
    members: dict[str, Membership] = {}
    unread: dict[str, int] = {}
    for line, cells in text_rows(path, read_text(path)):
        if cells[0].startswith("#") or (len(cells) == 1 and not members):
            continue
        if len(cells) < 2 or not cells[1]:
            raise UserError("each line should hold an individual and its population.", path, line)
        member = Membership(cells[1], _SEXES.get(cells[2].lower()) if cells[2:] else None)
        if members and member.male is None and not is_gap("".join(cells[2:3])):
            unread.setdefault(cells[2], line)
        if members.setdefault(cells[0], member) != member:
            raise UserError(f"'{cells[0]}' is listed twice, differently. Keep one.", path, line)
    if unread:
        message = (
            f"the third column ({listing(unread, 3)}) is not M or F, and is ignored. If names hold "
            "spaces, part the columns with tabs or commas."
        )
        reading.warnings.append(warning(Code.UNKNOWN_SEX, message, path, min(unread.values())))
    return members


def require_popmap(reading: GenotypesBuilder, path: Path | None) -> dict[str, Membership]:
    if path is None:
        raise reading.error(
            "this format does not say which population each individual is from. Give "
            "--populations FILE, with an individual and its population on each line."
        )
    return read_popmap(reading, path)


def in_map_order(
    reading: GenotypesBuilder, members: dict[str, Membership], found: list[str]
) -> list[str]:
    """Return the individuals that are both in a file and in the map, in the map's order.

    It warns of those that the map lacks.
    """
    present = set(found)
    if not (kept := [name for name in members if name in present]):
        raise reading.error(
            f"none of its individuals ({listing(found, 3)}) is in the table of populations "
            f"({listing(members, 3)}). Their names must match."
        )
    if left := [name for name in dict.fromkeys(found) if name not in members]:
        some = counted(len(left), "individual is", "individuals are")
        reading.warn(
            Code.INDIVIDUALS_LEFT_OUT,
            f"{some} not in the table of populations, and so left out: {listing(left)}.",
        )
    return kept
