"""Chooses a scenario, or a group of them, by a few small neural networks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning
from diyabc.inference.networks import FEWEST_ROWS, Networks
from diyabc.inference.training_rows import TrainingRows
from diyabc.methods.base import Chooser, Method, Predictions
from diyabc.methods.groups import GroupsSetting, group_members
from diyabc.results.choices import NetworkComparison, NetworkSupport
from diyabc.results.result import provenance_of

_NETWORKS, _LISTED, _MOST_CORRELATED = 4, 20, 10_000
#: Networks disagree if their probabilities of the chosen scenario span more than this.
_DISAGREEMENT = 0.4
#: From so many rows of each scenario, networks measured better than the other methods.
_ENOUGH_ROWS = 1000


@dataclass(eq=False, kw_only=True)
class NetworkChooser(Chooser):
    name: ClassVar[str] = "network"
    random: ClassVar[bool] = True

    groups: GroupsSetting = None

    def __post_init__(self) -> None:
        reference, given = self.reference, self.groups or {}
        if self.seed < 0:
            raise UserError("the seed cannot be negative.")
        if min(table.rows for table in reference.tables) < FEWEST_ROWS:
            raise UserError(f"a network needs {FEWEST_ROWS} rows of each scenario. Simulate more.")
        self._members = members = group_members(reference, given)
        self.groups = {name: [scenario.name for scenario in members[name]] for name in given}
        #: (scenarios, groups): whether each is in each.
        self._within = np.array(
            [[s in own for own in members.values()] for s in reference.scenarios]
        )
        self._rows = rows = TrainingRows(reference, FEWEST_ROWS)
        self._networks = Networks(
            rows.rows,
            rows.scenario,
            np.array(reference.priors),
            _NETWORKS,
            self.seed,
            reference.threads,
            reference.monitor,
        )

    def choose(self, data_sets: Floats) -> dict[str, Predictions]:
        found = self._networks.probabilities(self._rows.scaled(data_sets)) @ self._within
        return {self.name: Predictions(found, found.argmax(axis=1))}

    def compare(self) -> NetworkComparison:
        networks, reference, names = self._networks, self.reference, list(self._members)
        observed = self._rows.scaled(reference.observed_in_use())
        together = networks.probabilities(observed)[0] @ self._within
        alone = networks.each(observed)[:, 0] @ self._within
        held = networks.held_probabilities @ self._within
        true = self._within.argmax(axis=1)[self._rows.scenario[networks.held]]
        confusion = np.zeros((len(names), len(names)), int)
        np.add.at(confusion, (true, held.argmax(axis=1)), 1)
        priors = np.array(reference.priors) @ self._within
        votes = np.bincount(alone.argmax(axis=1), minlength=len(names))
        found = zip(*(each.tolist() for each in (priors, together, alone.T, votes)), strict=True)
        scenarios = [
            NetworkSupport(name, [each.name for each in self._members[name]], *figures)
            for name, figures in zip(names, found, strict=True)
        ]
        return NetworkComparison(
            scenarios=scenarios,
            chosen=names[together.argmax()],
            chosen_probability=float(together.max()),
            # The networks share most of their rows, so their average is hardly steadier than one.
            monte_carlo_error=dict(zip(names, alone.std(axis=0, ddof=1).tolist(), strict=True)),
            rows=len(self._rows.rows),
            error=float(networks.weights @ (held.argmax(axis=1) != true)),
            confusion=confusion.tolist(),
            importance=self._importance(held),
            findings=list(_disagreement(scenarios[together.argmax()])),
            provenance=provenance_of(reference, method=self.name, **self.settings),
        )

    def _importance(self, held: Floats) -> dict[str, float]:
        """Give the share of the probabilities' variance that each statistic explains by itself."""
        some = slice(None, None, len(held) // _MOST_CORRELATED + 1)
        scores = self._networks.scores.scores(self._rows.rows[self._networks.held[some]])
        scores, held = scores - scores.mean(axis=0), held[some] - held[some].mean(axis=0)
        whole = np.maximum((scores**2).sum(axis=0) * (held**2).sum(), 1e-30)
        shares = ((scores.T @ held) ** 2).sum(axis=1) / whole
        return {self._rows.statistics[i]: float(shares[i]) for i in np.argsort(-shares)[:_LISTED]}


def _disagreement(best: NetworkSupport) -> Iterator[Finding]:
    if (high := max(best.networks)) - (low := min(best.networks)) > _DISAGREEMENT:
        yield warning(
            Code.METHODS_DISAGREE,
            f"The networks give '{best.name}' from {low:.2f} to {high:.2f}. They have seen few "
            "rows like your data: check the fit, and simulate more.",
        )


def _suits(rows: int, _: int) -> str | None:
    enough = f"{rows:,} rows a scenario are enough for networks, which choose best"
    return enough if rows >= _ENOUGH_ROWS else None


METHOD = Method(NetworkChooser, suits=_suits)
