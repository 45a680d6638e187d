"""Replaces the names that DIYABC or abcranger would mistake for something else."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.model.project import Project
from diyabc.model.scenario import Kind

_KEYWORD = re.compile("sample|merge|varne|split|sexual", re.IGNORECASE)
_SECTION = re.compile("^scenario", re.IGNORECASE)
#: C reads a word that starts so as a number.
_NUMBER = re.compile("^(inf|nan)", re.IGNORECASE)
_POP = re.compile("pop", re.IGNORECASE)
#: On a data file's first two lines, these announce SNPs.
_SNP_FILE = re.compile(r"^(POOL|IND(?= SEX POP))\b", re.IGNORECASE)


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """Return this name, with a number after it if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name


def parameter_names(project: Project) -> dict[str, str]:
    """Return the name under which each historical parameter is written."""
    histories = [scenario.history for scenario in project.scenarios]
    kinds = {name: kind for history in histories for name, kind in history.parameters.items()}
    first_line = {name for history in histories for size in history.sizes for name in size.names}
    columns = {*project.statistics, *(p.name for g in project.groups for p in g.parameters)}
    wanted = {}
    for name, kind in kinds.items():
        new = _broken(_SECTION, _ascii(name))
        # A keyword inside a name misleads DIYABC only in the line of sizes.
        if name in first_line or _KEYWORD.fullmatch(new):
            new = _broken(_KEYWORD, new)
        if kind is Kind.ADMIXTURE:
            new = _broken(_NUMBER, new)
        wanted[name] = f"{new}_" if new in columns else new
    return _distinct(wanted, columns)


def readable_data(data: Genotypes) -> Genotypes:
    """Return the same genotypes, under a title and names that DIYABC takes for what they are."""
    title = _broken(_SNP_FILE, " ".join(re.sub("<[^<>]*>|[<,]", " ", data.title).split()))
    if Marker.SNP in data.markers:
        # Individuals are grouped by the name of their sample, which must be one word.
        marks = ',;:"' if data.is_pool_seq else ",;"
        names = _distinct({name: _without(name, marks).replace(" ", "_") for name in data.names})
        samples = tuple(replace(sample, name=names[sample.name]) for sample in data.samples)
        return replace(data, title=title, samples=samples)
    names = _distinct(
        {
            locus.name: _broken(_SNP_FILE, _broken(_POP, _without(locus.name, ",<>[]")))
            for locus in data.loci
        }
    )
    loci = tuple(replace(locus, name=names[locus.name]) for locus in data.loci)
    return replace(data, title=title, loci=loci)


def changes(old: Iterable[str], new: Iterable[str]) -> str:
    """List every name that differs, as in 'Apop7 is Ap_op7'."""
    return ", ".join(f"{a} is {b}" for a, b in zip(old, new, strict=True) if a != b)


def _distinct(wanted: Mapping[str, str], reserved: Collection[str] = ()) -> dict[str, str]:
    """Number the new names that collide. A name that needs no change is always kept."""
    taken = {*reserved, *(old for old, new in wanted.items() if old == new)}
    names = {}
    for old, new in wanted.items():
        names[old] = old if old == new else unused_name(new, taken)
        taken.add(names[old])
    return names


def _broken(pattern: re.Pattern[str], text: str) -> str:
    """Put an underscore after the first letter of every match, overlapping ones too."""
    while match := pattern.search(text):
        text = f"{text[: match.start() + 1]}_{text[match.start() + 1 :]}"
    return text


def _without(name: str, signs: str) -> str:
    return " ".join(name.translate(dict.fromkeys(map(ord, signs), " ")).split()) or "_"


def _ascii(name: str) -> str:
    """Drop accents, spell out Greek letters, and put x for any other foreign letter."""
    letters = []
    for letter in unicodedata.normalize("NFKD", name):
        described = unicodedata.name(letter, "").lower().split()
        if re.fullmatch(r"\w", letter, re.ASCII):
            letters.append(letter)
        elif not unicodedata.combining(letter):
            letters.append(described[-1] if described[:1] == ["greek"] else "x")
    return re.sub(r"^(?=\d|$)", "x", "".join(letters))
