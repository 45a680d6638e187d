"""Writes Genepop files, with DIYABC's tags where they are needed."""

from diyabc.data.genepop import INHERITANCE_TAGS
from diyabc.data.genotypes import Genotypes, Inheritance, Locus
from diyabc.errors import UserError

LARGEST_ALLELE = 999
TAGS = {inheritance: tag for tag, inheritance in INHERITANCE_TAGS.items()}


def genepop_text(data: Genotypes, for_diyabc: bool = False) -> str:
    """Other programs do not know DIYABC's tags, so those are written only where needed."""
    if (largest := max(sample.alleles.max() for sample in data.samples)) > LARGEST_ALLELE:
        raise UserError(f"an allele of {largest} bases does not fit Genepop's three digits.")
    share = data.male_share
    ratio = "" if share == 0.5 and not for_diyabc else f" <NM={share / (1 - share):.15g}NF>"
    lines = [
        _plain(data.title).replace("<", "(") + ratio,
        *(_locus_line(each, for_diyabc) for each in data.loci),
    ]
    codes = ["%03d" * locus.inheritance.ploidy for locus in data.loci]
    for sample in data.samples:
        lines.append("Pop")
        for name, alleles in zip(sample.individuals, sample.alleles.tolist(), strict=True):
            genotypes = (c % tuple(a[: len(c) // 4]) for c, a in zip(codes, alleles, strict=True))
            lines.append(f"{_plain(name)} , {' '.join(genotypes)}")
    return "\n".join(lines) + "\n"


def _plain(text: str) -> str:
    return " ".join(text.replace(",", " ").split())


def _locus_line(locus: Locus, for_diyabc: bool) -> str:
    usual = locus.inheritance is Inheritance.AUTOSOMAL and not for_diyabc
    return _plain(locus.name) + ("" if usual else f" <{TAGS[locus.inheritance]}>")
