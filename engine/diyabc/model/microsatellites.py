"""A group of microsatellite loci: their allele ladders and their mutation model."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import Marker
from diyabc.model.groups import Group, LocusSpread, Mutation, MutationPrior
from diyabc.model.priors import Law, Prior

DEFAULT_RANGE = 40


@dataclass(frozen=True)
class Ladder:
    """The allele sizes that a locus allows: `states` of them, `motif` bases apart."""

    motif: int
    states: int


@dataclass(frozen=True)
class StepwiseMutation(Mutation):
    COLUMNS: ClassVar = {"rate": "mumic", "p": "pmic", "sni": "snimic"}

    #: Stepwise mutations a generation.
    rate: MutationPrior = MutationPrior(
        Prior(Law.UNIFORM, 1e-4, 1e-3), LocusSpread(2.0, 1e-5, 1e-2)
    )
    #: The geometric parameter of step lengths; 0 is the strict stepwise model.
    p: MutationPrior = MutationPrior(Prior(Law.UNIFORM, 0.1, 0.3), LocusSpread(2.0, 0.01, 0.9))
    #: Single-nucleotide insertions and deletions a generation.
    sni: MutationPrior = MutationPrior(Prior.fixed(0.0), LocusSpread(2.0, 1e-9, 1e-4))


@dataclass(frozen=True)
class MicrosatelliteGroup(Group):
    marker: ClassVar = Marker.MICROSATELLITE

    mutation: StepwiseMutation
    ladders: tuple[Ladder, ...]

    @property
    def description(self) -> str:
        model = (
            "generalised stepwise (GSM)" if self.mutation.p.mean.max else "strict stepwise (SMM)"
        )
        return model + (" with indels" if self.mutation.sni.mean.max else "")

    def fingerprint(self) -> dict[str, Any]:
        return {"ladders": [[ladder.motif, ladder.states] for ladder in self.ladders]}


def states_spanned(genes: Ints, motif: int) -> int:
    """Return the fewest states that hold all these alleles."""
    return math.ceil(int(np.ptp(genes)) / motif) + 1 if len(genes) else 1


def off_ladder(genes: Ints, motif: int) -> list[int]:
    """Return the alleles that are not a whole number of motifs from most genes."""
    usual = np.bincount(genes % motif, minlength=1).argmax()
    return list(map(int, np.unique(genes[genes % motif != usual])))


def guess_ladder(genes: Ints) -> Ladder:
    """Guess a locus's motif, the longest that fits nearly all genes, and a roomy range."""
    motif = _guess_motif(genes)
    return Ladder(motif, min(max(DEFAULT_RANGE, states_spanned(genes, motif) + 10), 1000))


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
