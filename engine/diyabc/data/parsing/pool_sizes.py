"""The sizes of sequenced pools, which sync and VCF files do not hold and the user must give."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from diyabc import limits
from diyabc.errors import UserError, counted, listing, suggest

HOW_TO_GIVE = (
    "Give the diploid individuals in each, as in --pools 40 or --pools A=40,B=60; or their gene "
    "copies, as in --pools 80genes."
)
_SIZE = re.compile(r"([0-9]{1,9})\s*(genes)?", re.IGNORECASE)


@dataclass(frozen=True)
class PoolSize:
    """The gene copies of a pool, which has no name if it is known by its place."""

    name: str
    genes: int

    def __str__(self) -> str:
        size = f"{self.genes}genes" if self.genes % 2 else str(self.genes // 2)
        return f"{self.name}={size}" if self.name else size


def parse_pool_sizes(value: Any) -> tuple[PoolSize, ...]:
    """Read sizes such as 40, '40,60', 'A=40,B=81genes', or a list or a mapping of them."""
    if isinstance(value, Mapping):
        entries = [(str(name), str(size)) for name, size in value.items()]
    else:
        items = value if isinstance(value, list | tuple) else [value]
        words = (word for item in items for word in str(item).split(",") if word.strip())
        entries = [word.rpartition("=")[::2] for word in words]
    sizes = []
    for name, size in entries:
        if not (match := _SIZE.fullmatch(size.strip())):
            raise UserError(f"'{size[:40]}' is not the size of a pool. {HOW_TO_GIVE}")
        genes = int(match[1]) * (1 if match[2] else 2)
        sizes.append(PoolSize(name.strip(), checked_genes(genes)))
    names = [each.name for each in sizes]
    if any(names) and (not all(names) or len(set(names)) < len(names)):
        raise UserError("name every pool once, as in A=40,B=60; or name none.")
    return tuple(sizes)


def checked_genes(genes: int) -> int:
    """Return a pool's gene copies, unless no pool can have so many."""
    most = 2 * limits.INDIVIDUALS
    if not 2 <= genes <= most:
        raise UserError(f"a pool should have from 2 to {most:,} gene copies, not {genes:,}.")
    return genes


def pools_of_columns(
    sizes: Sequence[PoolSize], titles: Sequence[str], count: int
) -> dict[int, PoolSize]:
    """Return the pools to read, each with a name, by their places among `count` columns.

    Names choose among the file's `titles`. If it has none, they name its columns in order.
    """
    if not sizes:
        held = counted(count, "pool") + (f" ({listing(titles)})" if titles else "")
        raise UserError(f"the file has the reads of {held}, but not their sizes. {HOW_TO_GIVE}")
    if titles and sizes[0].name:
        for name in (each.name for each in sizes):
            if name not in titles:
                raise UserError(
                    f"--pools names '{name}', which is no column. {suggest(name, titles)}"
                )
            if titles.count(name) > 1:
                raise UserError(f"several columns are called '{name}'. Rename all but one.")
        return {titles.index(each.name): each for each in sizes}
    if len(sizes) == 1 and not sizes[0].name:
        sizes = [*sizes] * count
    if len(sizes) != count:
        raise UserError(
            f"--pools gives {counted(len(sizes), 'size')}, but the file has "
            f"{counted(count, 'pool')}. Give one for each, in the file's order."
        )
    names = titles or [each.name or f"pool{number}" for number, each in enumerate(sizes, 1)]
    return {place: PoolSize(names[place], each.genes) for place, each in enumerate(sizes)}
