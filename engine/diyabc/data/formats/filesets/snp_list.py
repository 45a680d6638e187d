"""Reads the lists of SNPs that go with PLINK's and EIGENSTRAT's genotypes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from pathlib import Path

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.parsing.sites import Sites
from diyabc.errors import UserError
from diyabc.storage.files import read_text

_UNPLACED = {"0", "un", "Un", "UN", "NA", "."}


@dataclass(frozen=True, eq=False)
class SnpList:
    """Every site that a file lists, and the reasons for which some cannot be used."""

    sites: Sites
    faults: dict[str, Bools]

    def __len__(self) -> int:
        return len(self.sites.position)


def fields_by_line(path: Path, most: int = -1) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the words of each line that is neither empty nor a comment."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if (fields := line.split(None, most)) and fields[0][0] != "#":
            yield number, fields


def read_snp_list(path: Path, name_first: bool = False) -> SnpList:
    """Read a .bim or .map file; or, with the name before the chromosome, a .snp file."""
    contigs: dict[str, int] = {}
    names, contig, position, indel = [], [], [], []
    for number, fields in fields_by_line(path):
        try:
            place = int(float(fields[{3: 2, 4: 3, 5: 2, 6: 3}[len(fields)]]))
            if abs(place) > 10**12:
                raise ValueError
        except (KeyError, ValueError, OverflowError):
            first = "name, chromosome" if name_first else "chromosome, name"
            cause = f"expected a SNP's {first}, genetic position, position and perhaps alleles."
            raise UserError(cause, path, number) from None
        names.append(fields[not name_first])
        contig.append(contigs.setdefault(fields[name_first], len(contigs)))
        position.append(place)
        indel.append(len(fields) > 4 and not (is_base(fields[-2]) and is_base(fields[-1])))
    if not names:
        raise UserError("the file lists no SNPs.", path)
    sites = Sites(
        ("",) * len(contigs) if contigs.keys() <= _UNPLACED else tuple(contigs),
        np.array(contig),
        np.array(position),
        tuple(names),
    )
    faults = {"that are not SNPs": np.array(indel)}
    faults["switched off by a negative position"] = off = sites.position < 0
    faults["at a repeated position"] = _repeated(sites, ~faults["that are not SNPs"] & ~off)
    return SnpList(sites, faults)


def unlisted_snps(count: int) -> SnpList:
    """Return so many SNPs, of which nothing is known."""
    zeros = np.zeros(count, int)
    return SnpList(Sites(("",), zeros, zeros, _numbered(count)), {})


@lru_cache(1000)
def is_base(allele: str) -> bool:
    """Say whether an allele is that of a SNP: I and D, or several bases, mark an indel."""
    return len(allele) == 1 and allele not in "IDid-*"


def _repeated(sites: Sites, usable: Bools) -> Bools:
    """Return which SNPs share a position, as do the halves of a site with three alleles."""
    placed = np.array([name not in _UNPLACED and name != "" for name in sites.contigs])
    tried = np.flatnonzero(usable & placed[sites.contig] & (sites.position > 0))
    order = tried[np.lexsort((sites.position[tried], sites.contig[tried]))]
    same = (np.diff(sites.position[order]) == 0) & (np.diff(sites.contig[order]) == 0)
    repeated = np.zeros(len(usable), bool)
    repeated[order[1:][same]] = repeated[order[:-1][same]] = True
    # Where most are shared, the positions were made up to fill the column.
    return repeated if repeated.sum() <= len(tried) / 2 else np.zeros_like(repeated)


def kept_sites(sites: Sites, kept: Bools) -> Sites:
    """Return these sites. If two share a name, all are named by their place, or else numbered."""
    contig: Ints = sites.contig[kept]
    position: Ints = sites.position[kept]
    names: Sequence[str] = tuple(compress(sites.names, kept.tolist()))
    if len(set(names)) < len(names) or "." in names:
        distinct = len(np.unique(contig * (10**12 + 1) + position)) == len(names)
        names = () if distinct and all(sites.contigs) else _numbered(len(names))
    return Sites(sites.contigs, contig, position, tuple(names))


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"snp{number}" for number in range(1, count + 1))
