"""A group of DNA sequences, and its substitution model."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np

from diyabc.data.genotypes import ANY_BASE, Genotypes, Marker
from diyabc.model.groups import Group, LocusSpread, Mutation, MutationPrior
from diyabc.model.priors import Law, Prior

_RATIO = MutationPrior(Prior(Law.UNIFORM, 0.05, 20.0), LocusSpread(2.0, 0.05, 20.0))


class Substitution(StrEnum):
    """The substitution models: Jukes-Cantor, Kimura, Hasegawa-Kishino-Yano and Tamura-Nei."""

    JK = "JK"
    K2P = "K2P"
    HKY = "HKY"
    TN = "TN"


@dataclass(frozen=True)
class SequenceMutation(Mutation):
    COLUMNS: ClassVar = {"rate": "museq", "k1": "k1seq", "k2": "k2seq"}

    model: Substitution = Substitution.K2P
    #: The percentage of sites that never mutate.
    invariant: float = 10.0
    #: The shape of the gamma that the other sites' rates follow; 0 makes them equal.
    site_shape: float = 2.0
    #: Mutations a site a generation, over all sites.
    rate: MutationPrior = MutationPrior(
        Prior(Law.LOG_UNIFORM, 1e-9, 1e-6), LocusSpread(2.0, 1e-10, 1e-5)
    )
    #: How much likelier a transition is than a transversion; under TN, k2 is that for C and T.
    k1: MutationPrior = _RATIO
    k2: MutationPrior = _RATIO

    @property
    def hierarchies(self) -> dict[str, MutationPrior]:
        used = {Substitution.JK: 1, Substitution.TN: 3}.get(self.model, 2)
        return dict(list(super().hierarchies.items())[:used])


@dataclass(frozen=True)
class SequenceLocus:
    """A locus's length, and its observed frequencies of A, C, G and T."""

    length: int
    frequencies: tuple[float, ...]


@dataclass(frozen=True)
class SequenceGroup(Group):
    marker: ClassVar = Marker.SEQUENCE

    mutation: SequenceMutation
    stretches: tuple[SequenceLocus, ...]

    @property
    def description(self) -> str:
        model = self.mutation
        rates = f"gamma rates of shape {model.site_shape:g}" if model.site_shape else "equal rates"
        return f"{model.model}, {model.invariant:g}% invariant sites, {rates}"

    @property
    def targets(self) -> int:
        return sum(stretch.length for stretch in self.stretches)

    def fingerprint(self) -> dict[str, Any]:
        model = [self.mutation.model, self.mutation.invariant, self.mutation.site_shape]
        return {"model": model, "stretches": [[s.length, s.frequencies] for s in self.stretches]}


def observed_locus(data: Genotypes, locus: int) -> SequenceLocus:
    """Return a sequence locus's length and base frequencies, as the data show them."""
    haplotypes = data.loci[locus].haplotypes
    assert haplotypes is not None
    copies = np.bincount(data.genes(locus), minlength=len(haplotypes) + 1)[1:]
    counts = np.array([copies @ (haplotypes == base).sum(axis=1) for base in range(ANY_BASE)])
    # A mutation must have a base to go to, even where fewer than two were seen.
    counts = counts + (np.count_nonzero(counts) < 2)
    return SequenceLocus(haplotypes.shape[1], tuple((counts / counts.sum()).tolist()))
