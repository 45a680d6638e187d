"""Finishes a data set of SNPs whose places are known, giving each its contig's inheritance."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.contigs import contig_inheritance
from diyabc.data.parsing.corrections import note_contigs
from diyabc.data.parsing.files import DataFiles
from diyabc.data.snp_loci import KINDS, SnpLoci
from diyabc.errors import counted, listing
from diyabc.findings import Code

_SEX_LINKED = [index for index, kind in enumerate(KINDS) if kind.is_sex_linked]
#: These stand beside indices into `KINDS`. An ordinary contig is neither chosen nor recognised.
_LEFT_OUT, _ORDINARY = -1, -2


@dataclass(frozen=True, eq=False)
class Sites:
    """Where SNPs lie, in arrays, since there may be millions."""

    contigs: tuple[str, ...]
    #: For each SNP, the index of its contig in `contigs`.
    contig: Ints
    position: Ints
    #: Empty where each is called contig:position.
    names: tuple[str, ...] = ()
    #: Every contig that the file names, even without SNPs, and what its header says of it.
    declared: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def where(self, kept: Bools) -> "Sites":
        """Return the sites at which `kept` is true."""
        names = tuple(compress(self.names, kept))
        return replace(self, contig=self.contig[kept], position=self.position[kept], names=names)

    def contigs_of(self, chosen: Bools) -> list[str]:
        """Return the names of the contigs that hold the sites at which `chosen` is true."""
        return [self.contigs[index] for index in np.unique(self.contig[chosen])]


def finish_snps(
    reading: GenotypesBuilder,
    files: DataFiles,
    sites: Sites,
    alleles: Ints,
    sexes: list[bool | None],
) -> Genotypes:
    """Give each site the inheritance of its contig, and return the finished data set.

    `alleles` is changed in place, an individual at a time, since it may fill much of the memory.
    """
    reading.require_room(len(sites.contig))
    used = sites.contigs_of(np.ones(len(sites.contig), bool))
    known = contig_inheritance(
        reading, used, {name: {} for name in sites.contigs} | {**sites.declared}, files.contigs
    )
    codes = {name: KINDS.index(kind) if kind else _LEFT_OUT for name, kind in known.items()}
    kinds = np.array([codes.get(name, _ORDINARY) for name in sites.contigs], np.int8)[sites.contig]
    if (ordinary := kinds == _ORDINARY).any():
        usual, sexes = _usual_inheritance(reading, alleles, ordinary, sexes)
        kinds[ordinary] = KINDS.index(usual)
    kept = _usable(reading, sites, kinds, None not in sexes)
    note_contigs(reading, used, known)
    reading.understood["contigs"] = _summary(sites, np.where(kept, kinds, _LEFT_OUT))
    if not kept.all():
        sites, kinds = sites.where(kept), kinds[kept]
        for row in alleles:
            row[: len(kinds)] = row.compress(kept, axis=0)
        alleles = alleles[:, : len(kinds)]
    males = np.array(list(map(bool, sexes)))
    _fit_ploidy(reading, sites, kinds, alleles, males)
    return _finish(reading, sites, kinds, alleles, males)


def _finish(
    reading: GenotypesBuilder, sites: Sites, kinds: Ints, alleles: Ints, males: Bools
) -> Genotypes:
    loci = SnpLoci(sites.contigs, sites.contig, sites.position, kinds, sites.names)
    return reading.finish(loci, alleles, males)


def _usual_inheritance(
    reading: GenotypesBuilder, alleles: Ints, ordinary: Bools, sexes: list[bool | None]
) -> tuple[Inheritance, list[bool | None]]:
    """Return the inheritance of the ordinary contigs, and the sexes, which it may reveal.

    The whole genome of a haplodiploid, whose males have one gene, is inherited as an X is.
    """
    typed, diploid = (
        np.array([((row[:, gene] != MISSING) & ordinary).any() for row in alleles])
        for gene in (0, 1)
    )
    if not diploid.any():
        return Inheritance.HAPLOID if typed.any() else Inheritance.AUTOSOMAL, sexes
    haploid = typed & ~diploid
    shown = [bool(h) if t else bool(sex) for h, t, sex in zip(haploid, typed, sexes, strict=True)]
    if not haploid.any() or any(s not in (None, m) for s, m in zip(sexes, shown, strict=True)):
        return Inheritance.AUTOSOMAL, sexes
    reading.warn(
        Code.GUESSED_INHERITANCE,
        f"{counted(int(haploid.sum()), 'individual has', 'individuals have')} only haploid calls "
        f"({listing(compress(reading.names, haploid), 3)}), and the others diploid ones. They are "
        "taken as the males of a haplodiploid species, with one gene each, and the SNPs as "
        "x-linked. If that is wrong, give --contig '*=autosomal'.",
    )
    reading.corrected("haplodiploid", "haploid calls are those of haplodiploid males")
    return Inheritance.X, [*shown]


def _usable(reading: GenotypesBuilder, sites: Sites, kinds: Ints, sexed: bool) -> Bools:
    """Return which sites are kept: not those that the user leaves out, or that need the sexes."""
    unwanted, unsexed = kinds == _LEFT_OUT, np.isin(kinds, _SEX_LINKED) & (not sexed)
    kept: Bools = ~(unwanted | unsexed)
    for code, chosen, reason in (
        (Code.UNKNOWN_SEX, unsexed, "sex-linked SNPs need M or F for everyone, in the map"),
        (Code.LOCI_LEFT_OUT, unwanted, "--contig says so"),
    ):
        if chosen.any():
            some, contigs = counted(int(chosen.sum()), "site"), listing(sites.contigs_of(chosen), 4)
            if not kept.any():
                raise reading.error(f"no SNP is left, with {some} on {contigs} left out: {reason}.")
            reading.warn(code, f"{some} on {contigs} left out: {reason}.")
    return kept


def _summary(sites: Sites, kinds: Ints) -> str:
    parts = []
    for code, what in (*enumerate(KINDS), (_LEFT_OUT, "left out")):
        if names := [name or "unplaced" for name in sites.contigs_of(kinds == code)]:
            parts.append(f"{listing(names) if len(names) < 4 else f'{len(names):,}'} {what}")
    return "; ".join(parts)


def _fit_ploidy(
    reading: GenotypesBuilder, sites: Sites, kinds: Ints, alleles: Ints, males: Bools
) -> None:
    """Give each call the number of genes that its site and sex imply, or make it missing."""
    ploidies = np.array([kind.ploidy(np.array([False, True])) for kind in KINDS], np.int8)
    by_sex = [ploidies[kinds, 0], ploidies[kinds, 1]]
    misfits, places = np.zeros(len(alleles), int), np.zeros(len(kinds), bool)
    for index, row in enumerate(alleles):
        ploidy, (first, second) = by_sex[int(males[index])], row.T.copy()
        lone = second == MISSING
        # Callers often write a single gene as a homozygote.
        single = lone | (first == second)
        wrong = (ploidy == 0) | ((ploidy == 1) & ~single) | ((ploidy == 2) & lone)
        row[:, 0], row[:, 1] = first * ~wrong, second * (~wrong & (ploidy == 2))
        wrong &= first != MISSING
        misfits[index] = np.count_nonzero(wrong)
        places |= wrong
    if misfits.any():
        order = np.argsort(-misfits, kind="stable")
        worst = (f"{reading.names[i]} {misfits[i]:,}" for i in order if misfits[i])
        advice = "Check the sexes, or set a contig's inheritance with --contig."
        if (kinds[places] == KINDS.index(Inheritance.AUTOSOMAL)).any():
            advice += " Haploid calls do not fit an autosome; haplodiploids are '*=x-linked'."
        reading.warn(
            Code.WRONG_PLOIDY,
            f"{counted(int(misfits.sum()), 'call')} on {listing(sites.contigs_of(places), 4)} with "
            f"the wrong number of genes, and so taken as missing: {listing(worst)}. {advice}",
        )
