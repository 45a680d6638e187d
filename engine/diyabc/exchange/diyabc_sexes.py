"""Restates Z and W loci, which DIYABC lacks, as X and Y loci with the sexes exchanged."""

from dataclasses import replace

from diyabc.data.genotypes import Genotypes, Inheritance
from diyabc.errors import UserError

_MIRROR = {Inheritance.Z: Inheritance.X, Inheritance.W: Inheritance.Y}
EXCHANGED = (
    "DIYABC has no Z or W, so these loci are written as X and Y, with males as females, females "
    "as males, and the sex ratio inverted."
)


def has_z_or_w(data: Genotypes) -> bool:
    """Say whether any locus is on Z or W."""
    return any(locus.inheritance in _MIRROR for locus in data.loci)


def with_sexes_exchanged(data: Genotypes) -> Genotypes:
    """Return data with X and Y for Z and W, or raise a UserError if the model would change."""
    kinds = {locus.inheritance for locus in data.loci}
    cause = None
    if kinds & set(_MIRROR.values()):
        cause = "there are X or Y loci too. Leave out one of the two systems"
    elif Inheritance.MITOCHONDRIAL in kinds and Inheritance.W in kinds:
        cause = "W would then lose the genealogy that it shares with mitochondria. Leave out one"
    elif Inheritance.MITOCHONDRIAL in kinds and data.male_share != 0.5:
        cause = (
            "mitochondria would then get the number of males for their size. Leave out the "
            "mitochondrial or the Z loci"
        )
    if cause:
        raise UserError(
            "DIYABC has no Z or W. They can be written as X and Y with the sexes exchanged, but "
            f"{cause}."
        )
    return replace(
        data,
        loci=tuple(
            replace(locus, inheritance=_MIRROR.get(locus.inheritance, locus.inheritance))
            for locus in data.loci
        ),
        samples=tuple(replace(sample, males=~sample.males) for sample in data.samples),
        male_share=1 - data.male_share,
    )
