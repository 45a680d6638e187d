"""What all groups of loci share: statistics, and mutation parameters drawn in two levels."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from diyabc.data.genotypes import Marker
from diyabc.errors import UserError
from diyabc.model.priors import Parameter, Prior
from diyabc.model.scenario import Kind
from diyabc.statistics.catalogue import Column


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
class MutationPrior:
    """A mutation parameter: each data set draws a mean, then each locus its own value."""

    mean: Prior
    locus: LocusSpread


@dataclass(frozen=True)
class Mutation:
    """The base class of mutation models. Used as it is, it has no parameters."""

    #: For each hierarchy, its column in the table, under the name that DIYABC gives it.
    COLUMNS: ClassVar[dict[str, str]] = {}

    @property
    def hierarchies(self) -> dict[str, MutationPrior]:
        """The mutation parameters that the model uses, by name."""
        return {name: getattr(self, name) for name in self.COLUMNS}

    def as_values(self) -> dict[str, Any]:
        """Return the model's settings as the project file writes them."""
        values: dict[str, Any] = {}
        for name, value in vars(self).items():
            if not isinstance(value, MutationPrior):
                values[name] = value if isinstance(value, float) else str(value)
            elif name in self.hierarchies:
                values[f"mean_{name}"] = value.mean.as_value()
                values[f"locus_{name}"] = vars(value.locus).copy()
        return values


@dataclass(frozen=True)
class Group:
    """Loci of one kind of marker that share a mutation model and summary statistics."""

    marker: ClassVar[Marker]

    #: The group's number, counted from 1, as in the names of columns.
    number: int
    loci: Sequence[str]
    columns: tuple[Column, ...]
    mutation: Mutation

    @property
    def description(self) -> str:
        raise NotImplementedError

    def fingerprint(self) -> dict[str, Any]:
        """Return what the group's rows depend on, besides its hierarchies and who is typed."""
        raise NotImplementedError

    @property
    def targets(self) -> int:
        """The number of loci, or for sequences of sites, that the mutation rate applies to."""
        return len(self.loci)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The group's mean mutation parameters. The first is the mutation rate."""
        return tuple(
            Parameter(f"{self.mutation.COLUMNS[name]}_{self.number}", Kind.MUTATION, each.mean)
            for name, each in self.mutation.hierarchies.items()
        )

    def with_means(self, priors: Mapping[str, Prior]) -> Self:
        """Return the group with new priors for those of its means that `priors` names."""
        pairs = zip(self.mutation.hierarchies.items(), self.parameters, strict=True)
        means = {n: replace(h, mean=priors.get(p.name, p.prior)) for (n, h), p in pairs}
        return replace(self, mutation=replace(self.mutation, **means))


def check_mutation_range(name: str, low: float, high: float) -> None:
    """Refuse a range that a mutation parameter cannot have.

    `name` is that of a hierarchy or of its column.
    """
    if name.startswith("k"):
        if not 0 < low <= high <= 1e6:
            raise UserError("values must be above 0.")
    elif not 0 <= low <= high <= 1:
        raise UserError("values must lie between 0 and 1.")
