"""Reads the settings and samples of an Arlequin project (Excoffier and Lischer 2010)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from diyabc import limits
from diyabc.data.formats.arlequin_loci import Chromosome, read_loci
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.companions import haplotype_list
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.population_names import population_names
from diyabc.findings import Code
from diyabc.storage.files import read_text

_COMMENT = re.compile(r"""(=[ \t]*(?:"[^"\n]*"|'[^'\n]*'))|#.*""")
_SETTING = re.compile(
    r"""\b(\w+)[ \t]*=(?:\s*\{([^{}]*)(\}?)|[ \t]*(?:"([^"\n]*)"|'([^'\n]*)'|(\S*)))"""
)
_REFUSED = {
    "FREQUENCY": "frequencies of alleles, without genotypes, are not supported",
    "RFLP": "RFLP data, of presence and absence, are not supported",
}
_Lines = list[tuple[int, str]]


@dataclass
class _Sample:
    name: str
    #: As declared, and the line that does so.
    size: tuple[int, str] = (0, "")
    lines: _Lines = field(default_factory=list)


def is_arlequin(start: str) -> bool:
    """Say whether a text starts like an Arlequin project."""
    return bool(re.search(r"^[ \t]*\[Profile\]", start, re.I | re.M))


def read_arlequin(files: DataFiles) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    profile, samples, listed = _read_sections(reading)
    reading.title, kind = profile.get("title", ""), profile.get("datatype", "").upper()
    if kind not in ("MICROSAT", "STANDARD", "DNA"):
        cause = _REFUSED.get(kind, "the [Profile] does not say which kind of data this is")
        raise reading.error(f"{cause}. DataType should be MICROSAT, STANDARD or DNA.")
    if profile.get("genotypicdata") not in ("0", "1"):
        raise reading.error("the [Profile] needs GenotypicData=1 for diploids, or 0 for haploids.")
    ploidy = 1 + int(profile["genotypicdata"])
    reading.understood["format"] = f"Arlequin ({kind}, {('haplotypic', 'genotypic')[ploidy - 1]})"
    separator = profile.get("locusseparator", "WHITESPACE")
    haplotypes = {words[0]: words[1] for _, line in listed if len(words := line.split(None, 1)) > 1}
    chromosomes: list[Chromosome] = []
    names = population_names(reading, [sample.name for sample in samples])
    for name, sample in zip(names, samples, strict=True):
        before = len(reading.names)
        for line, label, frequency, texts in _entries(reading, sample.lines, ploidy, haplotypes):
            count = _count(reading, line, frequency, sample, profile)
            own = [Chromosome(number, _split(text, separator)) for number, text in texts]
            for copy in range(1, count + 1):
                reading.add(line, f"{label}_{copy}" if count > 1 else label, name)
                chromosomes += own
        _check_count(reading, sample.size, len(reading.names) - before, f"individuals in {name}")
    reading.require_room(len(chromosomes[0].alleles) if chromosomes else 1)
    _check_count(
        reading, (0, profile.get("nbsamples", "")), len(set(reading.populations)), "samples"
    )
    recessive = profile.get("recessiveallele", "null")
    if profile.get("recessivedata") == "1" and any(recessive in c.alleles for c in chromosomes):
        raise reading.error(
            f"the allele '{recessive}' is recessive. Dominant markers are not supported."
        )
    return read_loci(reading, files, profile, chromosomes, ploidy)


def _read_sections(reading: GenotypesBuilder) -> tuple[dict[str, str], list[_Sample], _Lines]:
    """Return the settings by their names in lower case, the samples, and the list of haplotypes."""
    text, line, place = _uncommented(reading.path), 1, 0
    profile: dict[str, str] = {}
    samples: list[_Sample] = []
    listed: _Lines = []
    pending = _Sample("")
    for match in _SETTING.finditer(text):
        line, place = line + text.count("\n", place, match.start()), match.start()
        key, block, value = match[1].lower(), match[2], match[4] or match[5] or match[6] or ""
        if key in ("sampledata", "hapllist") and block is not None:
            if not match[3]:
                raise reading.error("this '{' is never closed. Is the file cut short?", line)
            rows = _numbered(block, line + text.count("\n", place, match.start(2)))
            if key == "hapllist":
                listed += rows
            else:
                samples.append(
                    _Sample(pending.name or f"pop{len(samples) + 1}", pending.size, rows)
                )
                pending = _Sample("")
        elif key == "hapllist" and (other := haplotype_list(reading.path)):
            if not other.is_file():
                raise reading.error(
                    f"the haplotypes are in {other.name}. Put it beside this.", line
                )
            listed += _numbered(_uncommented(other), 1)
        elif key == "sampledata":
            raise reading.error("expected the sample's genotypes, between '{' and '}'.", line)
        elif key == "samplename":
            # Without quotes, a name still runs to the end of its line.
            rest = text[match.end() : match.end() + 200].partition("\n")[0]
            pending.name = value + rest.rstrip() if match[6] and "=" not in rest else value
        elif key == "samplesize":
            pending.size = (line, value)
        else:
            profile.setdefault(key, value)
    return profile, samples, listed


def _uncommented(path: Path) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", read_text(path))


def _numbered(text: str, first: int) -> _Lines:
    return [(n, line) for n, line in enumerate(map(str.strip, text.split("\n")), first) if line]


def _entries(
    reading: GenotypesBuilder, lines: _Lines, ploidy: int, haplotypes: dict[str, str]
) -> Iterator[tuple[int, str, str, _Lines]]:
    """Yield the line, name, frequency and chromosomes of each haplotype or genotype."""
    for index in range(0, len(lines), ploidy):
        number, line = lines[index]
        name, frequency, text = [*line.split(None, 2), "", ""][:3]
        if ploidy == 1 and text:
            haplotypes.setdefault(name, text)  # later samples may give only its name
        elif not text and frequency and name in haplotypes:
            text = haplotypes[name]
        own = [(number, text), *lines[index + 1 : index + ploidy]]
        if not text or len(own) < ploidy:
            form = "on two lines" if ploidy == 2 else "unless the HaplList has them"
            raise reading.error(
                f"'{name[:40]}' needs a frequency, and then its alleles {form}.", number
            )
        if ploidy == 2:
            own = [(n, haplotypes.get(each, each)) for n, each in own]
        yield number, name, frequency, own


def _count(
    reading: GenotypesBuilder, line: int, frequency: str, sample: _Sample, profile: dict[str, str]
) -> int:
    """Return how many individuals have a haplotype or genotype."""
    relative = profile.get("frequency", "").upper() == "REL"
    try:
        count = float(frequency) * (int(sample.size[1]) if relative else 1)
    except (ValueError, OverflowError):
        count = -1
    if not 0 <= count <= limits.INDIVIDUALS or abs(count - round(count)) > 0.2 * relative:
        raise reading.error(
            f"the frequency '{frequency[:20]}'{', times SampleSize,' if relative else ''} is not a "
            "number of individuals.",
            line,
        )
    return round(count)


def _split(text: str, separator: str) -> list[str]:
    if separator.upper() == "NONE":
        return list("".join(text.split()))
    return (text.replace(separator, " ") if len(separator) == 1 else text).split()


def _check_count(reading: GenotypesBuilder, said: tuple[int, str], found: int, what: str) -> None:
    line, count = said
    if count and count.lstrip("0") != str(found).lstrip("0"):
        message = f"the file declares {count[:20]} {what}, and holds {found:,}."
        reading.warn(Code.COUNT_MISMATCH, message, line or None)
