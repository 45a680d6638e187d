"""Every statistic that the program knows. Screens, commands and the project file read this."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from diyabc.errors import UserError, counted, suggest
from diyabc.statistics.layout import Kernel

MOST_COLUMNS = 50_000


@dataclass(frozen=True)
class Statistic:
    kernel: Kernel
    #: How many samples one value is about.
    arity: int
    title: str
    help: str
    #: Whether swapping the samples changes the value.
    ordered: bool = False

    @property
    def code(self) -> str:
        return self.kernel.name

    def columns(self, samples: int) -> int:
        """How many choices of samples there are."""
        return math.comb(samples, self.arity) * (self.arity if self.ordered else 1)

    def all_samples(self, samples: int) -> Iterator[tuple[int, ...]]:
        """Each distinct choice of samples, counted from 1."""
        numbers = range(1, samples + 1)
        if not self.ordered:
            return combinations(numbers, self.arity)
        # Swapping the two parents of AML only turns λ into 1 − λ.
        return (c for c in permutations(numbers, self.arity) if list(c[1:]) == sorted(c[1:]))


@dataclass(frozen=True)
class Column:
    """One statistic of one locus group for given samples. Both are counted from 1."""

    statistic: Statistic
    group: int
    samples: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"{self.statistic.code}_{self.group}_{'.'.join(map(str, self.samples))}"

    def for_samples(self, samples: tuple[int, ...]) -> "Column":
        """The same statistic of other samples, listed as `all_samples` would list them."""
        first = int(self.statistic.ordered)
        return Column(self.statistic, self.group, (*samples[:first], *sorted(samples[first:])))


def about_samples(column: str, samples: Sequence[str]) -> str:
    """'Somba, Zebu' for the column 'FST_1_1.2'."""
    numbers = column.rpartition("_")[2].split(".")
    return ", ".join(samples[int(n) - 1] for n in numbers if n.isdecimal() and int(n))


def with_samples(columns: Iterable[str], samples: Sequence[str]) -> list[str]:
    return [f"{column} ({about_samples(column, samples) or 'all'})" for column in columns]


_MICROSATELLITE = (
    Statistic(Kernel.NAL, 1, "Number of alleles", "Falls quickly in a bottleneck."),
    Statistic(Kernel.HET, 1, "Gene diversity", "The chance that two genes differ (Nei 1987)."),
    Statistic(Kernel.VAR, 1, "Allele size variance", "In motifs; reflects long-term size."),
    Statistic(
        Kernel.MGW,
        1,
        "Garza and Williamson's M",
        "Alleles over size range; low after a bottleneck.",
    ),
    Statistic(Kernel.N2P, 2, "Number of alleles, pooled", "As NAL, for two samples together."),
    Statistic(Kernel.H2P, 2, "Gene diversity, pooled", "As HET, for two samples together."),
    Statistic(Kernel.V2P, 2, "Size variance, pooled", "As VAR, for two samples together."),
    Statistic(Kernel.FST, 2, "FST", "Drift between two samples (Weir and Cockerham 1984)."),
    Statistic(
        Kernel.LIK,
        2,
        "Assignment likelihood",
        "How unlikely the first sample's genotypes are in the second; points to sources.",
        ordered=True,
    ),
    Statistic(Kernel.DAS, 2, "Shared alleles", "The chance that a gene of each is the same."),
    Statistic(Kernel.DM2, 2, "(δµ)² distance", "Grows with the time since divergence."),
    Statistic(
        Kernel.AML,
        3,
        "Admixture proportion",
        "The share of the first sample that comes from the second rather than the third.",
        ordered=True,
    ),
)

#: For each kind of marker, its statistics by code.
CATALOGUE = {"microsatellite": {statistic.code: statistic for statistic in _MICROSATELLITE}}


def parse_columns(text: str, marker: str, group: int, samples: int) -> list[Column]:
    """Read a line such as 'FST 1.2 1.3'. A code alone stands for every choice of samples."""
    code, *choices = text.split() or [""]
    statistic = CATALOGUE[marker].get(code.upper())
    if statistic is None:
        raise UserError(f"'{code}' is not a {marker} statistic. {suggest(code, CATALOGUE[marker])}")
    if statistic.arity > samples:
        raise UserError(
            f"{statistic.code} needs {statistic.arity} samples, and the project has {samples}. "
            "Remove it."
        )
    if not choices:
        return [Column(statistic, group, choice) for choice in statistic.all_samples(samples)]
    return [Column(statistic, group, _parse_samples(c, statistic, samples)) for c in choices]


def _parse_samples(text: str, statistic: Statistic, samples: int) -> tuple[int, ...]:
    parts = re.split(r"[.&]", text)
    if len(parts) != statistic.arity or not all(re.fullmatch("[0-9]{1,6}", p) for p in parts):
        example = ".".join("123"[: statistic.arity])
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
