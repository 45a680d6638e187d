"""Simulates test sets (pseudo-observed data sets), whose scenario and parameters are known."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, listing, suggest
from diyabc.findings import Code, Finding, warning
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.machine import thread_count
from diyabc.methods.classical.estimator import LocalRegression
from diyabc.model.overrides import Values, unused_values, with_values
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.parallel import in_batches
from diyabc.progress import Monitor
from diyabc.simulation.simulator import Simulator

DRAWS = ("prior", "posterior")
_MOST_DATA_SETS = 1_000_000


@dataclass(frozen=True, eq=False)
class SimulatedSets:
    #: Every parameter of the scenario, fixed ones too.
    parameters: dict[str, Floats]
    statistics: Floats


@dataclass(frozen=True)
class PosteriorSettings:
    """The settings of the estimate that posterior draws come from."""

    keep: int | None = None
    statistics: Sequence[str] | None = None
    source: str | None = None


@dataclass(frozen=True, eq=False)
class PseudoObserved:
    """How to simulate `count` data sets of any scenario. None is ever a row of the table."""

    project: Project
    #: Gives each kind of analysis random numbers of its own, which the table never has.
    purpose: str
    count: int
    seed: int
    monitor: Monitor
    draw: str = "prior"
    values: Values = field(default_factory=dict)
    threads: int | None = None
    basis: PosteriorSettings = field(default_factory=PosteriorSettings)
    findings: list[Finding] = field(default_factory=list)
    #: The rows behind each scenario's posterior draws, by name.
    references: dict[str, ReferenceRows] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.draw not in DRAWS:
            raise UserError(
                f"true values cannot come from '{self.draw}'. {suggest(self.draw, DRAWS)}"
            )
        if self.draw == "posterior" and self.values:
            raise UserError("true values come from the posterior or are given, but not both.")
        if not 1 <= self.count <= _MOST_DATA_SETS:
            raise UserError(f"the number of data sets should be from 1 to {_MOST_DATA_SETS:,}.")
        if self.seed < 0:
            raise UserError("the seed cannot be negative.")
        thread_count(self.threads)

    @property
    def settings(self) -> dict[str, Any]:
        return {"values": dict(self.values)}

    def simulator(self, scenario: Scenario, summarised_as: Project | None = None) -> Simulator:
        """Make the simulator of a scenario's test sets.

        `summarised_as` is the same project with other statistics, to compute in place of its own.
        """
        project = with_values(summarised_as or self.project, scenario, self.values)
        self._warn_of_values_outside(project, scenario)
        given = self._posterior_draws(scenario) if self.draw == "posterior" else None
        return Simulator(project, scenario, f"{self.purpose} {self.draw} {self.seed}", given)

    def simulate(self, scenario: Scenario, summarised_as: Project | None = None) -> SimulatedSets:
        simulator, threads = self.simulator(scenario, summarised_as), thread_count(self.threads)
        simulator.prepare(self.monitor)
        self.monitor.begin(f"Simulating '{scenario.name}'", self.count, "data sets")
        batches = in_batches(
            lambda rows: simulator.simulate(rows.start, rows.stop),
            self.count,
            25,
            threads,
            self.monitor,
            simulator.stop,
        )
        values, statistics = map(np.concatenate, zip(*batches, strict=True))
        names = [parameter.name for parameter in self.project.parameters(scenario)]
        return SimulatedSets(dict(zip(names, values.T, strict=True)), statistics)

    def _warn(self, code: Code, message: str) -> None:
        self.findings.append(warning(code, message))

    def warn_of_unused_values(self, scenarios: Sequence[Scenario]) -> None:
        if unused := unused_values(self.project, scenarios, self.values):
            names = listing(repr(scenario.name) for scenario in scenarios)
            self._warn(Code.UNUSED_VALUE, f"Ignored, as no part of {names}: {listing(unused)}.")

    def _warn_of_values_outside(self, changed: Project, scenario: Scenario) -> None:
        pairs = zip(self.project.parameters(scenario), changed.parameters(scenario), strict=True)
        outside = [
            own.name
            for own, given in pairs
            if given.bounds[0] < own.bounds[0] or given.bounds[1] > own.bounds[1]
        ]
        if outside:
            self._warn(
                Code.TRUTH_OUTSIDE_PRIOR,
                f"In '{scenario.name}', true values of {listing(outside)} lie outside the "
                "project's priors, so its table has no row like them.",
            )

    def _posterior_draws(self, scenario: Scenario) -> Floats:
        """Draw (count, parameters) values from the posterior, as whole adjusted rows by weight."""
        project, parameters = self.project, self.project.parameters(scenario)
        basis = self.basis
        reference = ReferenceRows(
            project, [scenario], basis.statistics, basis.source, self.monitor, self.threads
        )
        self.references[scenario.name] = reference
        if not project.free_parameters(scenario):
            return np.tile([parameter.bounds[0] for parameter in parameters], (self.count, 1))
        quantities = Quantities(replace(project, derived={}), [scenario])
        marginals = LocalRegression(
            reference, self.seed, quantities, keep=basis.keep
        ).joint_posterior()
        reference.search.release()
        self.findings.extend(each for each in reference.findings if each.code == Code.FEW_ROWS)
        weights = marginals[0].weights.copy()
        values = {p.name: np.full(len(weights), p.bounds[0]) for p in parameters}
        for parameter, marginal in zip(project.free_parameters(scenario), marginals, strict=True):
            values[parameter.name] = parameter.rounded(marginal.values)
        for condition in project.conditions_on(scenario):
            weights *= condition.holds(values, len(weights))
        if not weights.any():
            raise UserError(
                f"no adjusted value of '{scenario.name}' meets its conditions, so the data lie "
                "far from what it simulates. Run prior-check."
            )
        if (lost := 1 - weights.sum()) >= 0.05:
            self._warn(
                Code.BROKEN_CONDITION,
                f"{lost:.0%} of the adjusted posterior of '{scenario.name}' breaks a condition; "
                "data were simulated from the rest.",
            )
        rng = np.random.default_rng([project.seed, self.seed, project.scenarios.index(scenario)])
        rows = rng.choice(len(weights), self.count, p=weights / weights.sum())
        return np.column_stack(list(values.values()))[rows]
