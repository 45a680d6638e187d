"""Every statistic that the program knows. Screens, commands and the project file read this."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations, pairwise
from typing import Any

from diyabc import limits
from diyabc.data.genotypes import Marker
from diyabc.errors import UserError, counted, suggest
from diyabc.statistics.layout import Kernel, SequenceKernel, SnpKernel


class Roles(Enum):
    """Which orders of the same samples give different values."""

    ALIKE = 0
    #: The first sample has a role of its own. Swapping two parents only turns λ into 1 − λ.
    FIRST = 1
    #: Four samples form two pairs.
    PAIRS = 2


@dataclass(frozen=True, eq=False)
class Statistic:
    code: str
    marker: Marker
    kernel: int
    #: How many samples one value is about; 0 for all of them.
    arity: int
    title: str
    help: str
    roles: Roles = Roles.ALIKE
    in_diyabc: bool = True
    #: For a class of the frequency spectrum, as `SnpColumns.classes` has them.
    classes: tuple[int, int] = (0, 0)

    @property
    def spectrum(self) -> str:
        """'SFS' or 'JSF' if it is a class of that frequency spectrum, and otherwise nothing."""
        return self.code[:3] if any(self.classes) else ""

    def columns(self, samples: int) -> int:
        """Return how many columns the statistic has: one for each choice of samples."""
        if not self.arity:
            # For fewer samples, DIYABC has a statistic that names them.
            return int(samples > 4 or not self.in_diyabc)
        orders = {Roles.ALIKE: 1, Roles.FIRST: self.arity, Roles.PAIRS: 3}[self.roles]
        return math.comb(samples, self.arity) * orders

    def all_samples(self, samples: int) -> Iterator[tuple[int, ...]]:
        """Yield each distinct choice of samples, counted from 1."""
        for chosen in (
            combinations(range(1, samples + 1), self.arity) if self.columns(samples) else ()
        ):
            if self.roles is Roles.ALIKE:
                yield chosen
                continue
            fixed = int(self.roles is Roles.PAIRS)
            for index in range(fixed, self.arity):
                yield (*chosen[:fixed], chosen[index], *chosen[fixed:index], *chosen[index + 1 :])


@dataclass(frozen=True)
class Column:
    """One statistic of one locus group for given samples. Both are counted from 1."""

    statistic: Statistic
    group: int
    samples: tuple[int, ...]

    @property
    def choice(self) -> str:
        return ".".join(map(str, self.samples)) or "0"

    @property
    def name(self) -> str:
        group = "" if self.statistic.marker is Marker.SNP else f"{self.group}_"
        return f"{self.statistic.code}_{group}{self.choice}"

    def for_samples(self, samples: tuple[int, ...]) -> "Column":
        """Return the same statistic for other samples, ordered as `all_samples` would."""
        if self.statistic.roles is Roles.PAIRS:
            first, second = sorted([sorted(samples[:2]), sorted(samples[2:])])
            return Column(self.statistic, self.group, (*first, *second))
        own = self.statistic.roles.value
        return Column(self.statistic, self.group, (*samples[:own], *sorted(samples[own:])))


def about_samples(column: str, samples: Sequence[str]) -> str:
    """Return the names of a column's samples, such as 'Somba, Zebu' for 'FST_1_1.2'."""
    numbers = column.rpartition("_")[2].split(".")
    return ", ".join(samples[int(n) - 1] for n in numbers if n.isdecimal() and int(n)) or "all"


def with_samples(columns: Iterable[str], samples: Sequence[str]) -> list[str]:
    """Return each column's name followed by the names of its samples in brackets."""
    return [f"{column} ({about_samples(column, samples)})" for column in columns]


_ADMIXED = "The share of the first sample that comes from the second rather than the third."
_MICROSATELLITE = {
    "NAL": (1, "Number of alleles", "Falls quickly in a bottleneck."),
    "HET": (1, "Gene diversity", "The chance that two genes differ (Nei 1987)."),
    "VAR": (1, "Allele size variance", "In motifs; reflects long-term size."),
    "MGW": (1, "Garza and Williamson's M", "Alleles over size range; low after a bottleneck."),
    "N2P": (2, "Number of alleles, pooled", "As NAL, for two samples together."),
    "H2P": (2, "Gene diversity, pooled", "As HET, for two samples together."),
    "V2P": (2, "Size variance, pooled", "As VAR, for two samples together."),
    "FST": (2, "FST", "Drift between two samples (Weir and Cockerham 1984)."),
    "LIK": (2, "Assignment likelihood", "How unlikely the first sample is in the second."),
    "DAS": (2, "Shared alleles", "The chance that a gene of each is the same."),
    "DM2": (2, "(δµ)² distance", "Grows with the time since divergence."),
    "AML": (3, "Admixture proportion", _ADMIXED),
}
_SEQUENCE = {
    "NHA": (1, "Haplotypes", "The number of distinct sequences."),
    "NSS": (1, "Segregating sites", "Grows with size, and recovers quickly after a bottleneck."),
    "MPD": (1, "Pairwise differences", "Their mean; reflects long-term size."),
    "VPD": (1, "Variance of differences", "Small after an expansion, large after admixture."),
    "DTA": (1, "Tajima's D", "Negative after growth, positive after a decline."),
    "PSS": (1, "Private sites", "Sites that vary in this sample only; they mark long isolation."),
    "MNS": (1, "Rarest base, mean", "Its count at segregating sites; low after growth."),
    "VNS": (1, "Rarest base, variance", "The spread of that count over sites."),
    "NH2": (2, "Haplotypes, pooled", "As NHA, for two samples together."),
    "NS2": (2, "Segregating sites, pooled", "As NSS, for two samples together."),
    "MP2": (2, "Differences within", "Their mean over the pairs within either sample."),
    "MPB": (2, "Differences between", "Grows with the time since divergence."),
    "HST": (2, "FST", "Drift between two samples (Hudson et al. 1992)."),
    "SML": (3, "Admixture proportion", _ADMIXED),
}
_FIXED = "The share of loci where these samples are all fixed for the same allele."
_SNP = {
    **{f"ML{n}": (n, f"Monomorphic loci, in {n}", _FIXED) for n in (1, 2, 3, 4)},
    "HW": (1, "Gene diversity", "The chance that two genes of a sample differ."),
    "HB": (2, "Diversity between", "The chance that a gene of each sample differs."),
    "FST1": (1, "FST of one sample", "Its own drift from the rest (Weir and Goudet 2017)."),
    **{f"FST{n}": (n, f"FST of {n} samples", "Drift among these samples.") for n in (2, 3, 4)},
    "FSTG": (0, "FST of all samples", "Drift among all samples."),
    "NEI": (2, "Nei's distance", "One less the correlation of allele frequencies."),
    "AML": (3, "Admixture proportion", _ADMIXED),
    "F3": (3, "f3", "Negative if the first sample is admixed (Patterson et al. 2012)."),
    "F4": (4, "f4", "0 if the two pairs form a tree without gene flow between them."),
}
_ROLES = {"F4": Roles.PAIRS} | dict.fromkeys(("LIK", "AML", "SML", "F3"), Roles.FIRST)
_MOMENTS = {"p": "", "m": ", mean", "v": ", variance"}


def _statistics() -> Iterator[Statistic]:
    for marker, kernels, table in (
        (Marker.MICROSATELLITE, Kernel, _MICROSATELLITE),
        (Marker.SEQUENCE, SequenceKernel, _SEQUENCE),
        (Marker.SNP, SnpKernel, _SNP),
    ):
        for name, (arity, title, text) in table.items():
            roles, kernel = _ROLES.get(name, Roles.ALIKE), kernels[name].value
            for end in ("p" if name[:2] == "ML" else "mv") if marker is Marker.SNP else [""]:
                yield Statistic(
                    name + end, marker, kernel, arity, title + _MOMENTS.get(end, ""), text, roles
                )


#: The least count of the rarer allele in each class of a sample's folded frequency spectrum.
SPECTRUM_CLASSES = (1, 2, 3, 4, 5, 7, 9, 13, 21, 41)
_JOINT_CLASSES = ("absent", "rare", "common")


def _beyond_diyabc() -> Iterator[Statistic]:
    def of_snps(code: str, arity: int, title: str, text: str, **more: Any) -> Statistic:
        kernel = SnpKernel[code[:3]].value
        return Statistic(code, Marker.SNP, kernel, arity, title, text, in_diyabc=False, **more)

    text = "The lack of heterozygotes. A sample whose inbreeding has a prior always has it."
    yield Statistic("FIS", Marker.MICROSATELLITE, Kernel.FIS.value, 1, "FIS", text, in_diyabc=False)
    yield Statistic(
        "FIS", Marker.SEQUENCE, SequenceKernel.FIS.value, 1, "FIS", text, in_diyabc=False
    )
    yield of_snps("FISm", 1, "FIS", text)
    yield of_snps("DEN", 0, "Density of SNPs", "The log10 of SNPs a base. It sets the scale.")
    for least, following in pairwise((*SPECTRUM_CLASSES, 2**31)):
        most = following - 1
        span = f"{least}" + ("" if most == least else f" to {most}" if most < 99 else " or more")
        text = f"The share of loci at which the sample's count of its rarer allele is {span}."
        yield of_snps(f"SFS{least}p", 1, f"Spectrum, count {span}", text, classes=(least, most))
    for a, b in ((1, 0), (2, 0), (1, 1), (2, 1), (2, 2)):
        first, second = _JOINT_CLASSES[a], _JOINT_CLASSES[b]
        text = (
            f"The share of loci where the pair's rarer allele is {first} in the first sample and "
            f"{second} in the second. Rare is up to a quarter."
        )
        title, roles = f"Joint spectrum, {first} and {second}", Roles(int(a != b))
        yield of_snps(f"JSF{a}{b}p", 2, title, text, roles=roles, classes=(a, b))


_ALL = [*_statistics(), *_beyond_diyabc()]
#: For each kind of marker, its statistics by code.
CATALOGUE = {marker: {s.code: s for s in _ALL if s.marker is marker} for marker in Marker}
DENSITY = CATALOGUE[Marker.SNP]["DEN"]
FIS = {marker: CATALOGUE[marker]["FISm" if marker is Marker.SNP else "FIS"] for marker in Marker}
#: The code of each marker's FST between two samples.
PAIR_FST = {Marker.MICROSATELLITE: "FST", Marker.SEQUENCE: "HST", Marker.SNP: "FST2m"}
#: The classes of a sample's spectrum and of a pair's, by the word that stands for them all.
SPECTRA = {word: [s for s in _ALL if s.spectrum == word] for word in ("SFS", "JSF")}


def find_statistic(code: str, marker: Marker) -> Statistic | None:
    return next((s for s in CATALOGUE[marker].values() if s.code.upper() == code.upper()), None)


def column_lines(columns: Iterable[Column], samples: int) -> list[str]:
    """Write the lines that `parse_columns` reads, by code alone where all samples are chosen."""
    chosen: dict[Statistic, dict[tuple[int, ...], None]] = {}
    for column in sorted(columns, key=lambda c: (c.statistic.kernel, c.statistic.code)):
        chosen.setdefault(column.statistic, {})[column.samples] = None
    return [
        statistic.code
        if len(choices) == statistic.columns(samples)
        and choices.keys() == set(statistic.all_samples(samples))
        else " ".join([statistic.code, *(".".join(map(str, each)) for each in sorted(choices))])
        for statistic, choices in chosen.items()
    ]


def parse_columns(text: str, marker: Marker, group: int, samples: int) -> list[Column]:
    """Read a line such as 'FST 1.2 1.3'. A code alone stands for every choice of samples."""
    code, *choices = text.split() or [""]
    if marker is Marker.SNP and code.upper() in SPECTRA:
        lines = (" ".join([each.code, *choices]) for each in SPECTRA[code.upper()])
        columns = (c for line in lines for c in parse_columns(line, marker, group, samples))
        # A pair has a class for each of its orders, unless they are the same.
        both = (c.for_samples(c.samples[::step]) for c in columns for step in (1, -1))
        return list(dict.fromkeys(both))
    if (statistic := find_statistic(code, marker)) is None:
        raise UserError(f"'{code}' is not a {marker} statistic. {suggest(code, CATALOGUE[marker])}")
    if not statistic.columns(samples):
        raise UserError(
            f"{statistic.code} needs {statistic.arity or 5} samples, and the project has "
            f"{samples}. Remove it."
        )
    if not choices or not statistic.arity:
        limits.require_at_most(statistic.columns(samples), limits.COLUMNS, f"columns of {code}")
        return [Column(statistic, group, choice) for choice in statistic.all_samples(samples)]
    return [Column(statistic, group, _parse_samples(c, statistic, samples)) for c in choices]


def _parse_samples(text: str, statistic: Statistic, samples: int) -> tuple[int, ...]:
    parts = re.split(r"[.&]", text)
    if len(parts) != statistic.arity or not all(re.fullmatch("[0-9]{1,6}", p) for p in parts):
        example = ".".join("1234"[: statistic.arity])
        raise UserError(
            f"{statistic.code} takes {counted(statistic.arity, 'sample number')}, as in "
            f"'{statistic.code} {example}', not '{text}'."
        )
    numbers = tuple(map(int, parts))
    if not all(1 <= number <= samples for number in numbers):
        raise UserError(f"'{statistic.code} {text}': samples are numbered from 1 to {samples}.")
    if len(set(numbers)) < len(numbers):
        raise UserError(f"'{statistic.code} {text}' names a sample twice. Name different ones.")
    return numbers
