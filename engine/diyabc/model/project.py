"""A project, resolved and checked: everything that the engine needs, frozen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path

import numpy as np

from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError, listing, suggest
from diyabc.findings import Finding
from diyabc.model.cluster import Cluster
from diyabc.model.conditions import Condition
from diyabc.model.expressions import Expression
from diyabc.model.generation_time import GenerationTime
from diyabc.model.groups import Group
from diyabc.model.priors import Parameter, Prior
from diyabc.model.scenario import Kind, Scenario
from diyabc.model.snps import SnpGroup
from diyabc.statistics.catalogue import Column
from diyabc.storage.followed_folder import FollowedFolder

#: Where a setting lies in the project file, such as ("scenarios", 0, "events").
Key = tuple[str | int, ...]
#: Gives a problem the file and line of a setting. A line that it already has is within the value.
Locator = Callable[[Key, Finding], Finding]


class Coalescence(StrEnum):
    """Which algorithm builds genealogies."""

    AUTO = "auto"
    CONTINUOUS = "continuous"
    GENERATIONS = "generations"


def inbreeding_name(sample: int) -> str:
    """Name the parameter that is the inbreeding of a sample, counted from 1."""
    return f"inbreeding_{sample}"


@dataclass(frozen=True, eq=False)
class Project:
    folder: Path
    title: str
    notes: str
    #: The project's samples, at the loci of its groups, in the order of the groups.
    data: Genotypes
    scenarios: tuple[Scenario, ...]
    priors: dict[str, Prior]
    conditions: tuple[Condition, ...]
    #: Quantities that every estimate gives beside the parameters.
    derived: dict[str, Expression]
    groups: tuple[Group, ...]
    seed: int
    coalescence: Coalescence
    cluster: Cluster | None
    locate: Locator = field(repr=False)
    generation_time: GenerationTime | None = None
    #: For each inbred sample, counted from 1, the chance that an individual's two genes are one.
    inbreeding: dict[int, Prior] = field(default_factory=dict)

    @cached_property
    def location(self) -> FollowedFolder:
        """Where the project is now, which is not `folder` if it has been moved during a job."""
        return FollowedFolder(self.folder)

    @cached_property
    def snps(self) -> SnpGroup | None:
        return next((group for group in self.groups if isinstance(group, SnpGroup)), None)

    @cached_property
    def simulated_data(self) -> Genotypes:
        """The data at the loci that are simulated: of linked SNPs, only some, evenly spaced."""
        if not self.snps or self.snps.simulated == len(self.snps.loci):
            return self.data
        kept = ~self.data.locus_table.is_snp
        snps, count = np.flatnonzero(~kept), self.snps.simulated
        kept[snps[(2 * np.arange(count) + 1) * len(snps) // (2 * count)]] = True
        return self.data.with_loci(np.flatnonzero(kept))

    @cached_property
    def common_parameters(self) -> tuple[Parameter, ...]:
        """The parameters that every scenario has: those of mutation, then of inbreeding."""
        inbreeding = (
            Parameter(inbreeding_name(sample), Kind.INBREEDING, prior)
            for sample, prior in sorted(self.inbreeding.items())
        )
        return (*(p for group in self.groups for p in group.parameters), *inbreeding)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(column for group in self.groups for column in group.columns)

    @cached_property
    def statistics(self) -> list[str]:
        """The names of the table's columns of statistics."""
        return [column.name for column in self.columns]

    @property
    def drawable(self) -> list[Scenario]:
        """The scenarios whose priors could all be read; all of them, unless there are errors."""
        return [s for s in self.scenarios if self.priors.keys() >= s.history.parameters.keys()]

    @property
    def maf(self) -> float:
        """The least minor allele frequency of its SNPs."""
        return self.snps.selection.maf if self.snps else 0.0

    def scenario(self, wanted: str | int) -> Scenario:
        """Return the scenario with this name, or else with this number from 1."""
        by_name = {scenario.name: scenario for scenario in self.scenarios}
        by_number = {str(number): scenario for number, scenario in enumerate(self.scenarios, 1)}
        found = by_name.get(wanted) if isinstance(wanted, str) else None
        if found := found or by_number.get(str(wanted)):
            return found
        choices = (f"{number} ({scenario.name})" for number, scenario in by_number.items())
        raise UserError(f"there is no scenario '{wanted}'. Choose from: {listing(choices, 12)}.")

    def some_scenarios(self, wanted: Sequence[str | int] | None) -> list[Scenario]:
        """Return the scenarios with these names or numbers, each once; by default all."""
        return list(dict.fromkeys(map(self.scenario, wanted)) if wanted else self.scenarios)

    def parameters(self, scenario: Scenario) -> tuple[Parameter, ...]:
        """Return a scenario's parameters, fixed ones too: historical, then common."""
        kinds = scenario.history.parameters
        historical = (Parameter(name, kind, self.priors[name]) for name, kind in kinds.items())
        return (*historical, *self.common_parameters)

    def free_parameters(self, scenario: Scenario) -> tuple[Parameter, ...]:
        """Return the parameters that vary, which are the columns of the scenario's table."""
        return tuple(p for p in self.parameters(scenario) if not p.prior.is_fixed)

    def conditions_on(self, scenario: Scenario) -> tuple[Condition, ...]:
        """Return the conditions whose parameters all appear in the scenario."""
        used = scenario.history.parameters.keys()
        return tuple(c for c in self.conditions if used >= set(c.names))


def sample_number(text: str, names: Sequence[str]) -> int:
    """Find a sample by its name, or else by its number from 1."""
    if (name := text.strip()) in names:
        return names.index(name) + 1
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name)
    raise UserError(f"there is no sample '{name}'. {suggest(name, names)}")
