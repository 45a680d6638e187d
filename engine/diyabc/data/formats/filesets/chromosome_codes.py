"""Decides what PLINK's and EIGENSTRAT's numbers for chromosomes stand for.

Both write a human's X as 23, which in most other species is an autosome.
"""

from dataclasses import replace

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.sites import Sites
from diyabc.errors import joined
from diyabc.findings import Code

PLINK_CODES = {"23": "X", "24": "Y", "25": "XY", "26": "MT"}
EIGENSTRAT_CODES = {"23": "X", "24": "Y", "90": "MT", "91": "XY"}
_INHERITANCES = {"X": "x-linked", "Y": "y-linked", "MT": "mitochondrial", "XY": "autosomal"}
#: More numbered contigs than this are scaffolds or tags.
_MOST_CHROMOSOMES = 100


def with_sex_chromosomes(
    reading: GenotypesBuilder,
    files: DataFiles,
    sites: Sites,
    alleles: Ints,
    sexes: list[bool | None],
    codes: dict[str, str],
) -> Sites:
    """Rename the human codes if the genotypes show that 23 is X, and warn either way."""
    numbered = {name for name in sites.contigs if name.isascii() and name.isdigit()}
    open_ = numbered - {name for name, _ in files.contigs}
    if not open_ or len(numbered) > _MOST_CHROMOSOMES:
        return sites
    like_x = [name for name in _like_x(sites, alleles, sexes) if name in open_]
    could_be_human = numbered <= {*map(str, range(23)), *codes}
    doubtful = {c: name for c, name in codes.items() if c in open_ and could_be_human}
    meanings = f"{joined(doubtful)} as {joined(doubtful.values())}" if doubtful else ""
    if "23" in like_x and doubtful:
        reading.warn(
            Code.GUESSED_INHERITANCE,
            f"males are not heterozygous on chromosome 23, so the codes are read as in humans: "
            f"{meanings}. If that is wrong, give {_flags(dict.fromkeys(doubtful, 'XY'))}.",
        )
        return replace(sites, contigs=tuple(doubtful.get(name, name) for name in sites.contigs))
    if needed := {code: name for code, name in doubtful.items() if name != "XY"}:
        reading.warn(
            Code.GUESSED_INHERITANCE,
            f"every numbered chromosome is read as an autosome. In humans, read {meanings} with "
            f"{_flags(needed)}.",
        )
    if like_x:
        reading.warn(
            Code.GUESSED_INHERITANCE,
            f"chromosome {like_x[0]} is read as an autosome, but only females are heterozygous "
            f"there. If it is X, give --contig {like_x[0]}=x-linked.",
        )
    return sites


def _flags(names: dict[str, str]) -> str:
    return " ".join(f"--contig {code}={_INHERITANCES[name]}" for code, name in names.items())


def _like_x(sites: Sites, alleles: Ints, sexes: list[bool | None]) -> list[str]:
    """Return the contigs where males have under a tenth of the heterozygotes that females imply."""
    if not {True, False} <= set(sexes):
        return []
    mixed, typed = np.zeros((2, 2, len(sites.contig)), np.int32)
    for own, male in zip(alleles, sexes, strict=True):
        if male is not None:
            mixed[int(male)] += own[:, 0] != own[:, 1]
            typed[int(male)] += own[:, 0] != MISSING
    expected = np.bincount(sites.contig, mixed[0] * (typed[1] / np.maximum(typed[0], 1)))
    found: Bools = (expected >= 20) & (np.bincount(sites.contig, mixed[1]) < expected / 10)
    return [sites.contigs[index] for index in np.flatnonzero(found)]
