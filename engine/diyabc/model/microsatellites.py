"""A group of microsatellite loci: their allele ladders and their mutation model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from diyabc.arrays import Ints
from diyabc.errors import UserError
from diyabc.model.priors import Law, Parameter, Prior
from diyabc.model.scenario import Kind
from diyabc.statistics.catalogue import Column

DEFAULT_RANGE = 40


@dataclass(frozen=True)
class Ladder:
    """The allele sizes that a locus allows: `states` of them, `motif` bases apart."""

    motif: int
    states: int


@dataclass(frozen=True)
class LocusSpread:
    """How loci vary around their group's mean: a truncated gamma. Shape 0 means not at all."""

    shape: float
    min: float
    max: float

    def __post_init__(self) -> None:
        if not (0 <= self.min <= self.max < math.inf and 0 <= self.shape < math.inf):
            raise UserError("shape, min and max cannot be negative, and min cannot exceed max.")


@dataclass(frozen=True)
class Hierarchy:
    """A mutation parameter: each data set draws a mean, then each locus its own value."""

    mean: Prior
    locus: LocusSpread


@dataclass(frozen=True)
class Mutation:
    #: Stepwise mutations a generation.
    rate: Hierarchy = Hierarchy(Prior(Law.UNIFORM, 1e-4, 1e-3), LocusSpread(2.0, 1e-5, 1e-2))
    #: The geometric parameter of step lengths; 0 is the strict stepwise model.
    p: Hierarchy = Hierarchy(Prior(Law.UNIFORM, 0.1, 0.3), LocusSpread(2.0, 0.01, 0.9))
    #: Single-nucleotide insertions and deletions a generation.
    sni: Hierarchy = Hierarchy(Prior.fixed(0.0), LocusSpread(2.0, 1e-9, 1e-4))

    @property
    def hierarchies(self) -> dict[str, Hierarchy]:
        return {"rate": self.rate, "p": self.p, "sni": self.sni}

    def as_values(self) -> dict[str, Any]:
        """As the project file writes it."""
        values: dict[str, Any] = {}
        for name, hierarchy in self.hierarchies.items():
            values[f"mean_{name}"] = hierarchy.mean.as_value()
            values[f"locus_{name}"] = vars(hierarchy.locus).copy()
        return values


@dataclass(frozen=True)
class MicrosatelliteGroup:
    marker: ClassVar[str] = "microsatellite"

    #: Counted from 1, as in the names of columns.
    number: int
    ladders: dict[str, Ladder]
    mutation: Mutation
    columns: tuple[Column, ...]

    @property
    def loci(self) -> tuple[str, ...]:
        return tuple(self.ladders)

    @property
    def description(self) -> str:
        model = (
            "generalised stepwise (GSM)" if self.mutation.p.mean.max else "strict stepwise (SMM)"
        )
        return model + (" with indels" if self.mutation.sni.mean.max else "")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The group's means, under the names that DIYABC gives them."""
        means = zip(("mumic", "pmic", "snimic"), self.mutation.hierarchies.values(), strict=True)
        return tuple(Parameter(f"{n}_{self.number}", Kind.MUTATION, h.mean) for n, h in means)

    def with_means(self, priors: Mapping[str, Prior]) -> "MicrosatelliteGroup":
        """The group with those of `priors` that name its parameters."""
        pairs = zip(self.mutation.hierarchies.items(), self.parameters, strict=True)
        means = {n: replace(h, mean=priors.get(p.name, p.prior)) for (n, h), p in pairs}
        return replace(self, mutation=Mutation(**means))


def states_spanned(genes: Ints, motif: int) -> int:
    """The fewest states that hold all these alleles."""
    return math.ceil(int(np.ptp(genes)) / motif) + 1 if len(genes) else 1


def off_ladder(genes: Ints, motif: int) -> list[int]:
    """The alleles that are not a whole number of motifs from most genes."""
    usual = np.bincount(genes % motif, minlength=1).argmax()
    return list(map(int, np.unique(genes[genes % motif != usual])))


def guess_ladder(genes: Ints) -> Ladder:
    """The longest motif that fits nearly all genes, and a range with room to spare."""
    motif = _guess_motif(genes)
    return Ladder(motif, max(DEFAULT_RANGE, states_spanned(genes, motif) + 10))


def _guess_motif(genes: Ints) -> int:
    sizes, copies = np.unique(genes, return_counts=True)
    if len(sizes) < 2:
        return 2
    # The commonest allele lies on every ladder through itself, so it is no evidence.
    commonest = sizes[copies.argmax()]
    steps, copies = (sizes - commonest)[sizes != commonest], copies[sizes != commonest]
    for motif in (6, 5, 4, 3, 2):
        fitting = steps % motif == 0
        # A few alleles of a dinucleotide locus are easily 4 or 6 bases apart by chance.
        enough = fitting.sum() >= {6: 4, 4: 3}.get(motif, 1)
        if enough and copies[fitting].sum() >= 0.9 * copies.sum():
            return motif
    # No amplified fragment is this short: these are numbers of repeats.
    return 1 if sizes.max() < 60 else 2
