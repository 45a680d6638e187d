"""Writes Genepop files, with DIYABC's tags and sequences where they are needed."""

import re

from diyabc.arrays import Bools, Ints
from diyabc.data.genotypes import Genotypes, Inheritance, Locus
from diyabc.data.parsing.sequences import sequence_texts
from diyabc.errors import UserError

LARGEST_ALLELE = 999


def genepop_text(data: Genotypes, for_diyabc: bool = False) -> str:
    """Return a data set as the text of a Genepop file.

    Other programs do not know DIYABC's tags, so those are written only where needed.
    """
    tagged = for_diyabc or data.male_share != 0.5
    lines = [title_line(data) if tagged else _untagged(data.title)]
    for locus in data.loci:
        usual = locus.inheritance is Inheritance.AUTOSOMAL and not for_diyabc
        lines.append(plain(locus.name) + ("" if usual else f" <{locus.inheritance.tag}>"))
    for sample in data.samples:
        columns = [
            _genotypes(each, sample.alleles[:, i], sample.males) for i, each in enumerate(data.loci)
        ]
        lines.append("Pop")
        lines += [
            f"{plain(n)} , {' '.join(row)}"
            for n, *row in zip(sample.individuals, *columns, strict=True)
        ]
    return "\n".join(lines) + "\n"


def title_line(data: Genotypes) -> str:
    """Return the data's title with DIYABC's tag for the sex ratio, as in <NM=1NF>."""
    ratio = data.male_share / (1 - data.male_share)
    return f"{_untagged(data.title)} <NM={ratio:.15g}NF>"


def _untagged(title: str) -> str:
    return plain(re.sub(r"<[^<>]*>|<", " ", title))


def plain(text: str) -> str:
    """Return the text on one line, with single spaces and no commas."""
    return " ".join(text.replace(",", " ").split())


def _genotypes(locus: Locus, alleles: Ints, males: Bools) -> list[str]:
    ploidies = locus.inheritance.ploidy(males).clip(1).tolist()
    genes = [pair[:ploidy] for pair, ploidy in zip(alleles.tolist(), ploidies, strict=True)]
    if locus.haplotypes is not None:
        texts = sequence_texts(locus.haplotypes)
        return ["<" + "".join(f"[{texts[gene]}]" for gene in own) + ">" for own in genes]
    if alleles.max() > LARGEST_ALLELE:
        raise UserError(
            f"{locus.name} has an allele of {alleles.max()} bases, and Genepop has three digits."
        )
    return ["".join(f"{gene:03d}" for gene in own) for own in genes]
