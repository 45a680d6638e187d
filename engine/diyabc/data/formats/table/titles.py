"""Reads the titles of a table's columns: what they say of individuals, and the names of loci."""

import re

from diyabc.data.formats.table.rows import INDIVIDUAL
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cell_genotypes import POLYPLOID
from diyabc.data.parsing.files import Role
from diyabc.errors import counted

ASK = "Say how many columns come before the first allele, with --leading-columns."
HAPLOIDS = (
    "Haploids, with one column a locus, are read if a first row names the loci and their sizes "
    "differ; or else from Genepop or GenAlEx."
)
_ROLES = {
    Role.OTHER: re.compile(
        r"(pop[ ._]?)?flag|year|age|lat|latitude|lon|long|longitude|x|y|loc[ ._]?data|"
        r"pheno(type)?|extra[ ._]?[0-9]*|pat|mat",
        re.I,
    ),
    Role.POPULATION: re.compile(
        r"pop.*|site|locality|location|loc|colony|breed|group|deme|fid", re.I
    ),
    Role.SEX: re.compile(r"sex|gender", re.I),
    Role.INDIVIDUAL: INDIVIDUAL,
}
_SECOND_ALLELE = re.compile(r"[\s._-]*(?:allele)?[\s._-]*[12abAB]$")


def role_of(title: str) -> Role | None:
    """Return the role that a title gives its column, if it is a usual one."""
    return next((role for role, known in _ROLES.items() if known.fullmatch(title)), None)


def known_titles(titles: list[str]) -> int:
    """Count the first titles that are empty or name a role, and so name no locus."""
    return next((n for n, title in enumerate(titles) if title and not role_of(title)), 0)


def are_alike(first: str, second: str) -> bool:
    """Say whether two titles differ only in their numbers, as do snp1 and snp60."""
    return re.sub("[0-9]+", "0", first) == re.sub("[0-9]+", "0", second)


def is_pair(first: str, second: str) -> bool:
    """Say whether two titles name the two alleles of one locus."""
    return (
        second in ("", first)
        or _SECOND_ALLELE.sub("", second) in (first, _SECOND_ALLELE.sub("", first))
        or second.startswith(("...", "Unnamed", "X."))
    )


def end_in_pairs(titles: list[str]) -> bool:
    """Say whether the last titles go two to a locus."""
    own = titles[max(known_titles(titles), len(titles) // 2 - 1) :][-20:]
    pairs = list(zip(own[-2::-2], own[::-2], strict=False))
    return bool(pairs) and all(is_pair(a, b) for a, b in pairs)


def locus_names(
    reading: GenotypesBuilder, titles: list[str], columns: int, each: int, line: int
) -> list[str]:
    """Return the names of the loci that fill the last `columns` columns, with `each` for one."""
    count = columns // each
    if not titles:
        return [f"locus{number}" for number in range(1, count + 1)]
    for names in (titles, titles[known_titles(titles) :]):
        if len(names) == count:
            return names
    own = titles[max(len(titles) - columns, known_titles(titles)) :]
    if len(own) == count and each == 1:
        return own
    pairs = list(zip(own[::2], own[1::2], strict=False))
    stems = [re.sub(r"(?<=.)[\s._-]+[1-8a-h]$|(?<=[0-9])[a-h]$", "", title) for title in own]
    if len(own) > 2 and (stems[1:3] == ["", ""] or (len(set(stems[:3])) == 1 < len(set(stems)))):
        raise reading.error(f"locus {stems[0][:40]} has more than two columns. {POLYPLOID}", line)
    if len(own) != columns or each == 1 or not all(is_pair(a, b) for a, b in pairs):
        layout = "two columns each, as in L1, L1.1 or L1a, L1b" if each == 2 else "one column each"
        raise reading.error(
            f"these titles do not name {counted(count, 'locus', 'loci')} of {layout}. {ASK} "
            f"{HAPLOIDS} Counts of an allele must be 0, 1 or 2, as polyploids cannot be read.",
            line,
        )
    return [_shared_name(a, b) for a, b in pairs]


def _shared_name(first: str, second: str) -> str:
    """Return the locus that two titles name: 'L1' for 'L1a' and 'L1b', or 'L1' and 'L1.1'."""
    stem = _SECOND_ALLELE.sub("", first)
    return stem if stem and first != second and _SECOND_ALLELE.sub("", second) == stem else first
