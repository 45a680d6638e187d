"""What the readers of PLINK and EIGENSTRAT share: packed genotypes, and the last steps."""

from pathlib import Path

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.formats.filesets.chromosome_codes import with_sex_chromosomes
from diyabc.data.formats.filesets.snp_list import SnpList, kept_sites
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.biallelic import sites_kept
from diyabc.data.parsing.companions import PARTS, Fileset, plain_stem
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.popmap import in_map_order, require_popmap
from diyabc.data.parsing.sites import finish_snps
from diyabc.errors import UserError, counted, joined, listing
from diyabc.findings import Code

#: So many calls without one heterozygote are no accident.
_MANY_CALLS = 2000


def require_parts(path: Path, fileset: Fileset) -> tuple[Path, ...]:
    """Return the files of the set, or name those that are lacking."""
    parts = list(zip(PARTS[fileset.kind], fileset[1:], strict=False))
    if lacking := [plain_stem(path) + endings[0] for endings, found in parts if found is None]:
        raise UserError(
            f"this file cannot be read without {joined(lacking)}. Keep the files of the set in "
            "one folder, under one name.",
            path,
        )
    return tuple(found for _, found in parts if isinstance(found, Path))


def unpack(packed: Ints, count: int, meanings: Ints, by_snp: bool) -> Ints:
    """Return the alleles, as (individuals, loci, 2), from rows that hold `count` genotypes each.

    `meanings` is (256, genotypes in a byte, 2), of int8. A row is a SNP, or else an individual.
    """
    pairs = np.ascontiguousarray(meanings).view(np.int16)[:, :, 0]
    alleles = np.empty((count, len(packed)) if by_snp else (len(packed), count), np.int16)
    rows, step = alleles.T if by_snp else alleles, max(1, 2**19 // count)
    for start in range(0, len(packed), step):
        some = packed[start : start + step]
        rows[start : start + step] = pairs[some].reshape(len(some), -1)[:, :count]
    return alleles.view(np.int8).reshape(*alleles.shape, 2)


def byte_meanings(genotypes: list[tuple[int, int]], shifts: list[int]) -> Ints:
    """Return the four genotypes of every byte, given those of two bits and where each lies."""
    return np.array([[genotypes[byte >> n & 3] for n in shifts] for byte in range(256)], np.int8)


def known_sexes(files: DataFiles, names: list[str], sexes: list[bool | None]) -> list[bool | None]:
    """Return the sexes that a file gives, or those of the map of populations where it has them."""
    if files.populations is None:
        return sexes
    # The map's warnings are given when its populations are applied.
    aside = GenotypesBuilder(files.file)
    members = require_popmap(aside, files.populations, files.map_columns)
    found = {name: members[name].male for name in in_map_order(aside, members, names)}
    # Those that the map leaves out need no sex, and must not cost the others their X and Y.
    mapped = (found.get(name, bool(own)) for name, own in zip(names, sexes, strict=True))
    return [own if other is None else other for own, other in zip(sexes, mapped, strict=True)]


def finish_fileset(
    reading: GenotypesBuilder,
    files: DataFiles,
    listed: SnpList,
    alleles: Ints,
    sexes: list[bool | None],
    codes: dict[str, str],
    faults: dict[str, Bools] | None = None,
) -> Genotypes:
    """Leave out the sites that cannot be used, settle the chromosomes, and return the data set."""
    kept = sites_kept(reading, listed.faults | (faults or {}))
    if not kept.all():
        alleles = alleles.compress(kept, axis=1)
    _warn_of_homozygotes(reading, alleles)
    sexes = known_sexes(files, reading.names, sexes)
    sites = kept_sites(listed.sites, kept)
    sites = with_sex_chromosomes(reading, files, sites, alleles, sexes, codes)
    return finish_snps(reading, files, sites, alleles, sexes)


def _warn_of_homozygotes(reading: GenotypesBuilder, alleles: Ints) -> None:
    """Warn of haploids and pseudo-haploid calls, which these formats write as homozygotes."""
    if names := [
        name
        for name, own in zip(reading.names, alleles, strict=True)
        if (own[:, 0] == own[:, 1]).all() and (own[:, 0] != MISSING).sum() >= _MANY_CALLS
    ]:
        reading.warn(
            Code.NO_HETEROZYGOTES,
            f"{counted(len(names), 'individual has', 'individuals have')} no heterozygous call: "
            f"{listing(names, 3)}. Haploids and pseudo-haploid calls need samples of their own, "
            "to which a new project gives an inbreeding of 1.",
        )
