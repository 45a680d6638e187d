"""What a method must provide: probabilities of scenarios, posteriors of parameters, or both.

A method's own settings are the fields of its dataclass that are annotated with an `Option`. It
should leave in them the values that it chose for any that were left out, since results record them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.decision import Support
from diyabc.inference.marginal import Marginal
from diyabc.inference.posterior_findings import posterior_findings
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.inference.summaries import Summary, quantiles
from diyabc.options import Argument, arguments_of
from diyabc.results.choices import Choice, PlainChoice
from diyabc.results.estimates import Posteriors
from diyabc.results.result import provenance_of

Outcome = TypeVar("Outcome")
_KEPT_QUANTILES = 2000


@dataclass(eq=False)
class Fitted:
    """A method that has been fitted to some rows of the reference table."""

    #: What `--method` calls it.
    name: ClassVar[str]
    #: Whether its results depend on `seed`.
    random: ClassVar[bool] = False

    reference: ReferenceRows
    seed: int

    @classmethod
    def arguments(cls, observed: bool) -> list[Argument]:
        """List its settings, for an analysis of the `observed` data or of test sets."""
        return [each for each in arguments_of(cls) if observed or not each.option.observed_only]

    @property
    def settings(self) -> dict[str, Any]:
        names = [each.name for each in self.arguments(not self.reference.repeated)]
        values = {name: getattr(self, name) for name in names + ["seed"] * self.random}
        return {name: value for name, value in values.items() if value is not None}


class Predictions(NamedTuple):
    #: (data sets, scenarios).
    probabilities: Floats
    #: For each data set, the index of the scenario that is chosen: the likeliest, unless the
    #: method overrides `compare`.
    chosen: Ints


@dataclass(eq=False)
class Chooser(Fitted, ABC):
    """A method of choosing among the scenarios of `reference`."""

    @abstractmethod
    def choose(self, data_sets: Floats) -> dict[str, Predictions]:
        """Choose a scenario for each row of `data_sets`, which has the statistics in use.

        The key is the method's name. One with several ways to choose gives each, the best last.
        """

    def compare(self) -> Choice:
        """Choose for the observed data. A method with more to show returns a class of its own."""
        reference = self.reference
        *_, choices = self.choose(reference.observed_in_use()).values()
        found = zip(
            reference.names, reference.priors, choices.probabilities[0].tolist(), strict=True
        )
        return PlainChoice(
            method=self.name,
            scenarios=[Support(name, prior, each, each) for name, prior, each in found],
            findings=[],
            provenance=provenance_of(reference, method=self.name, **self.settings),
        )


@dataclass(eq=False)
class Estimator(Fitted, ABC):
    """A method of estimating `quantities`."""

    quantities: Quantities

    @abstractmethod
    def map_posteriors(
        self, data_sets: Floats, use: Callable[[Marginal, int, int], Outcome]
    ) -> list[list[Outcome]]:
        """Call `use(posterior, data set, quantity)` for each pair, and return what it gives.

        The posteriors of many data sets are too large to hold at once, hence the callback.
        """

    def estimate(self) -> Posteriors:
        """Estimate for the observed data. A method with more to show returns a class of its own."""
        (marginals,) = self.map_posteriors(self.reference.observed_in_use(), lambda m, *_: m)
        return Posteriors(**self._fields(marginals, self.quantities.prior_quantiles()))

    def _fields(
        self, marginals: Sequence[Marginal], prior: Floats, errors: Sequence[Summary] = ()
    ) -> dict[str, Any]:
        """Give the fields of `Posteriors` that follow from the observed data's marginals."""
        names, levels = self.quantities.names, (np.arange(_KEPT_QUANTILES) + 0.5) / _KEPT_QUANTILES
        errors = errors or [marginal.error() for marginal in marginals]
        return {
            "method": self.name,
            "scenarios": self.reference.names,
            "parameters": {n: each.summary() for n, each in zip(names, marginals, strict=True)},
            "derived": self.quantities.derived,
            "monte_carlo_error": dict(zip(names, errors, strict=True)),
            "arrays": {
                "posterior": np.column_stack(
                    [quantiles(m.values, m.weights, levels) for m in marginals]
                ),
                "weights": np.full(_KEPT_QUANTILES, 1 / _KEPT_QUANTILES),
                "prior": prior,
            },
            "findings": list(
                posterior_findings(self.quantities.all, marginals, prior, self.quantities.labels())
            ),
            "provenance": provenance_of(
                self.reference, scenario=self.reference.names, method=self.name, **self.settings
            ),
        }


@dataclass(frozen=True)
class Method:
    """A method's chooser and estimator, given by its module as `METHOD`. It may lack either."""

    chooser: type[Chooser] | None = None
    estimator: type[Estimator] | None = None
    #: From the rows of the smallest scenario and the number of statistics: why `auto` should
    #: prefer this method to those listed before it, or None if it should not.
    suits: Callable[[int, int], str | None] = lambda rows, statistics: None
