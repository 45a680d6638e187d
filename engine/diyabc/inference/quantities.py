"""What is estimated: parameters, and quantities derived from them row by row."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError, listing, suggest
from diyabc.model.draws import draw_priors
from diyabc.model.expressions import Expression, Interval, parse_expression, parse_named
from diyabc.model.labels import shared_labels
from diyabc.model.priors import Parameter
from diyabc.model.project import Project
from diyabc.model.scale import scale_findings, scale_free_ratios
from diyabc.model.scenario import Action, Kind, Scenario
from diyabc.model.widening import wider_priors

_PRIOR_DRAWS = 200_000


@dataclass(frozen=True)
class Quantity:
    name: str
    expression: Expression
    #: No value lies outside these, which may be infinite.
    bounds: Interval
    #: None for a derived quantity.
    kind: Kind | None = None
    #: For a parameter, the changes that would move its prior's lower and upper bound outward.
    wider: tuple[str | None, str | None] = (None, None)


class Quantities:
    """The free parameters that some scenarios share, and then the derived quantities."""

    def __init__(
        self,
        project: Project,
        scenarios: Sequence[Scenario],
        derived: Sequence[str] = (),
        composites: bool = False,
        ratios: bool = False,
    ) -> None:
        """List the quantities to estimate.

        With `ratios`, a scenario that has no scale also gets the ratios that are measured.
        """
        self._project, self._scenarios = project, scenarios
        everywhere = set.intersection(*(set(project.parameters(s)) for s in scenarios))
        shared = {p.name: p for p in project.parameters(scenarios[0]) if p in everywhere}
        free = [p for p in shared.values() if not p.prior.is_fixed]
        #: The columns of the table that are needed.
        self.columns = [p.name for p in free]
        self._fixed = {p.name: p.bounds[0] for p in shared.values() if p.prior.is_fixed}
        self.all = [
            Quantity(p.name, parse_expression(p.name), p.bounds, p.kind, wider_priors(project, p))
            for p in free
        ]
        formulas = _composites(project, scenarios[0], shared) if composites else {}
        formulas |= {n: e for n, e in project.derived.items() if shared.keys() >= set(e.names)}
        formulas |= {name: self._checked(name, e, shared) for name, e in map(parse_named, derived)}
        if ratios and scale_findings(project, scenarios):
            known = {expression.steps for expression in formulas.values()}
            formulas |= {
                e.text: e
                for e in _ratios(project, scenarios)
                if e.steps not in known and shared.keys() >= set(e.names)
            }
        ranges = {name: parameter.bounds for name, parameter in shared.items()}
        for name, expression in formulas.items():
            low, high = expression.bounds(ranges)
            if low < high and name not in shared:
                self.all.append(Quantity(name, expression, (low, high)))
        if not self.all:
            names = listing(repr(scenario.name) for scenario in scenarios)
            raise UserError(f"there is nothing to estimate: no parameter varies in all of {names}.")
        self.names = [quantity.name for quantity in self.all]
        self.derived = {q.name: q.expression.text for q in self.all if q.kind is None}

    def _checked(
        self, name: str, expression: Expression, shared: Mapping[str, Parameter]
    ) -> Expression:
        if name in shared and name != expression.text:
            raise UserError(
                f"{name} is already a parameter. Give '{expression.text}' another name."
            )
        for used in expression.names:
            if used not in shared:
                names = listing(repr(scenario.name) for scenario in self._scenarios)
                names = f"all of {names}" if len(self._scenarios) > 1 else names
                raise UserError(
                    f"'{expression.text}' uses {used}, which is not a parameter of {names}. "
                    + suggest(used, shared)
                )
        if self._fixed.keys() >= set(expression.names):
            raise UserError(f"'{expression.text}' cannot vary: all its parameters are fixed.")
        return expression

    def evaluate(self, parameters: Mapping[str, Floats]) -> Floats:
        """Compute the (rows, quantities) values from those of the parameters, given by name."""
        known: dict[str, Floats | float] = {**self._fixed, **parameters}
        values = np.column_stack([quantity.expression.evaluate(known) for quantity in self.all])
        if not (finite := np.isfinite(values).all(axis=0)).all():
            text = self.all[finite.argmin()].expression.text
            raise UserError(f"'{text}' is not a finite number for some draws. Change it.")
        return values

    def labels(self) -> dict[str, str]:
        """Say in words what each quantity is."""
        labels = shared_labels(self._project, self._scenarios, self.derived)
        return {name: labels[name] for name in self.names}

    def scale_free(self) -> list[str]:
        """Name the quantities that stay the same when every size and time is doubled."""
        parameters = self._project.parameters(self._scenarios[0])
        values = draw_priors(parameters, (), 20).values
        factors = {Kind.SIZE: 2, Kind.TIME: 2, Kind.MIGRATION: 0.5}
        doubled = {p.name: values[p.name] * factors.get(p.kind, 1) for p in parameters}
        for rate in self._project.snps.parameters if self._project.snps else ():
            doubled[rate.name] = values[rate.name] / 2
        return [
            q.name
            for q in self.all
            if np.allclose(
                q.expression.evaluate(values),
                q.expression.evaluate(doubled),
                atol=0,
                equal_nan=True,
            )
        ]

    def prior_quantiles(self, count: int = 1001) -> Floats:
        """Return (count, quantities) evenly spaced quantiles of the priors.

        They run from the least value drawn to the greatest.
        """
        project, parts = self._project, []
        total = sum(scenario.weight for scenario in self._scenarios)
        for scenario in self._scenarios:
            draws = math.ceil(_PRIOR_DRAWS * scenario.weight / total)
            drawn = draw_priors(
                project.parameters(scenario), project.conditions_on(scenario), draws
            )
            parts.append(self.evaluate(drawn.values))
        values = np.sort(np.concatenate(parts).T).T
        spaced: Floats = values[np.linspace(0, len(values) - 1, count).astype(int)]
        return spaced


def _ratios(project: Project, scenarios: Sequence[Scenario]) -> Iterator[Expression]:
    for scenario in scenarios:
        for text in scale_free_ratios(project, scenario):
            with suppress(UserError):  # a ratio of two plain numbers
                yield parse_expression(text)


def _composites(
    project: Project, scenario: Scenario, parameters: Mapping[str, Parameter]
) -> dict[str, Expression]:
    """Return the formulas of the composite parameters, by name.

    They are θ = 4Nµ for each size and τ = tµ for each time, with each group's mean rate; and 4Nm
    for each migration rate, with the present size of the population that receives the migrants.
    """
    forms = {Kind.SIZE: ("theta", "4*"), Kind.TIME: ("tau", "")}
    formulas: dict[str, Expression] = {}
    for event in scenario.history.events:
        if event.action is Action.MIGRATE and event.value and event.value.names:
            expression = parse_expression(
                f"4*({scenario.history.sizes[event.populations[0] - 1]})*({event.value})"
            )
            if parameters.keys() >= set(expression.names):
                formulas.setdefault(f"M_{'_'.join(event.value.names)}", expression)
    for group in (group for group in project.groups if group.parameters):
        if group is project.snps and group.parameters[0].prior.is_fixed:
            continue  # they would only repeat the sizes and times
        suffix = f"_{group.number}" if len(project.groups) > 1 else ""
        for parameter in parameters.values():
            if parameter.kind in forms:
                letter, factor = forms[parameter.kind]
                text = f"{factor}{parameter.name}*{group.parameters[0].name}"
                formulas[f"{letter}_{parameter.name}{suffix}"] = parse_expression(text)
    return formulas
