"""Checks, chooses, estimates and checks again, as far as it takes to reach a verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from diyabc.analyses.compare import compare
from diyabc.analyses.conclusion import departures
from diyabc.analyses.confidence import confidence
from diyabc.analyses.estimate import estimate
from diyabc.analyses.model_check import model_check
from diyabc.analyses.prior_check import prior_check
from diyabc.analyses.untried import untried_finding, untried_rivals
from diyabc.data.quality import locus_warnings
from diyabc.errors import UserError, joined
from diyabc.findings import Code, Finding, warning
from diyabc.inference.decision import Support, open_choice
from diyabc.inference.fit import POOR_FIT
from diyabc.methods.registry import CHOOSERS, ESTIMATORS
from diyabc.model.project import Project
from diyabc.observation.registry import observation_findings
from diyabc.results.checks import Check, ModelCheck
from diyabc.results.conclusion import Verdict
from diyabc.results.confidence import Confidence
from diyabc.results.estimates import Posteriors
from diyabc.results.result import Result
from diyabc.table.reference import scenario_tables

#: If the best scenario is rejected, those at least this likely are checked in turn.
_PLAUSIBLE = 0.05
#: The share of a rival's test sets that may favour the best as strongly as the observed data do.
_MIMICKED = 0.1
#: A rejected scenario gives no numbers, so doubts about them would only distract.
_ABOUT_NUMBERS = {
    Code.OPEN_CHOICE,
    Code.UNTRIED_RIVALS,
    Code.NOISY,
    Code.NO_SCALE,
    Code.LOOSE_RATE,
    Code.UNINFORMED,
    Code.BROKEN_CONDITION,
    Code.PERFECT_SEPARATION,
    Code.ABSENT_SCENARIO,
    Code.METHODS_DISAGREE,
}


@dataclass(frozen=True)
class Candidate:
    """A scenario, fitted and checked."""

    support: Support
    #: None if it has no parameter to estimate.
    estimate: Posteriors | None
    #: The lower of its p-values under its priors and under its posterior.
    fit: float
    #: If that rejects it, how the data differ from what it allows.
    departures: list[str]


class Trial:
    """Runs the analyses when it is made. `common` holds their seed, threads and monitor."""

    def __init__(
        self, project: Project, method: str, tests: int, common: Mapping[str, Any]
    ) -> None:
        self._project, self._method, self._common = project, method, common
        self.prior_check = prior_check(project, monitor=common["monitor"])
        if method.lower() == "auto":  # named here, so that `compare` runs no second method
            method, _ = CHOOSERS.suitable(scenario_tables(project), len(project.columns))
        self.choice = compare(project, method=method, **common) if project.scenarios[1:] else None
        self.model_checks: list[ModelCheck] = []
        best = self.choice.best.name if self.choice else project.scenarios[0].name
        support = self.choice.support if self.choice else [Support(best, 1.0, 1.0, 1.0)]
        self.ranked = sorted(support, key=lambda each: (each.name != best, -each.probability))
        self.first = self._fitted(self.ranked[0])
        rivals = (self._fitted(each) for each in self.ranked[1:] if each.probability >= _PLAUSIBLE)
        fitting = (each for each in chain([self.first], rivals) if each.fit >= POOR_FIT)
        #: The likeliest scenario that fits, or the first if none does.
        self.chosen = next(fitting, self.first)
        #: Histories of the latest search that are as likely as the chosen, by their numbers.
        self.untried = untried_rivals(project, self.chosen.support.name)
        self.confidence: Confidence | None = None
        if (choice := self.choice) and self.verdict != "rejected":
            self.confidence = _confidence(project, tests=tests, method=choice.method, **common)
            if self.verdict == "supported":
                doubts = list(_mimicked(self.confidence, self.ranked))
                self.choice = replace(choice, findings=doubts + choice.findings)

    @property
    def verdict(self) -> Verdict:
        if self.chosen.fit < POOR_FIT:
            return "rejected"
        if self.chosen is not self.first or not self.choice or self.choice.has(Code.OPEN_CHOICE):
            return "open"
        return "open" if self.untried else "supported"

    def _fitted(self, support: Support) -> Candidate:
        project, name, estimated = self._project, support.name, None
        if project.free_parameters(project.scenario(name)):
            # A method that only chooses leaves the parameters to whichever other suits.
            method = self._method if self._method.lower() in ESTIMATORS.members else "auto"
            estimated = estimate(project, name, method=method, **self._common)
        checks: list[Check] = [self.prior_check]
        try:
            self.model_checks.append(model_check(project, name, **self._common))
            checks.insert(0, self.model_checks[-1])
        except UserError:
            # Far from the data, the adjusted values may make no possible history.
            if self.prior_check.overall[name] >= POOR_FIT:
                raise
        failed = [check for check in checks if check.overall[name] < POOR_FIT]
        told = next(filter(None, (departures(check, name) for check in failed)), [])
        return Candidate(support, estimated, min(check.overall[name] for check in checks), told)

    def _misfit(self) -> list[Finding]:
        if (first := self.first).fit >= POOR_FIT:
            return []
        how = f": {joined(first.departures)} than it allows" if first.departures else ""
        message = f"'{first.support.name}' does not fit the data (p = {first.fit:.1g}){how}."
        return [warning(Code.MISFIT, message)]

    def findings(self) -> list[Finding]:
        """Collect what bears on the conclusion, each once."""
        found = [*locus_warnings(self._project.data, {}), *observation_findings(self._project)]
        only = "Only one scenario was tried, and others may fit as well. Add a rival."
        found += self.choice.findings if self.choice else [warning(Code.ONE_SCENARIO, only)]
        found += [untried_finding(self.chosen.support.name, self.untried)] * bool(self.untried)
        found += self.chosen.estimate.findings if self.chosen.estimate else []
        left_out = {Code.MISFIT, *(_ABOUT_NUMBERS if self.verdict == "rejected" else ())}
        return self._misfit() + list(
            {f.message: f for f in found if f.code not in left_out}.values()
        )

    def results(self) -> list[Result]:
        """List the results to keep. The estimate of a rejected scenario is none."""
        choice, estimated = self.choice, self.chosen.estimate
        if choice and not choice.has(Code.MISFIT):
            # Read alone, the comparison would otherwise call a rejected scenario well supported.
            choice = replace(choice, findings=self._misfit() + choice.findings)
        kept = [self.prior_check, choice, None if self.verdict == "rejected" else estimated]
        return [*filter(None, kept), *self.model_checks, *filter(None, [self.confidence])]


def _confidence(project: Project, **settings: Any) -> Confidence:
    """Measure the errors of choice on data like the observed, if every scenario can make such."""
    try:
        return confidence(project, draw="posterior", **settings)
    except UserError:
        return confidence(project, draw="prior", **settings)


def _mimicked(measured: Confidence, ranked: list[Support]) -> Iterator[Finding]:
    """Open the choice if a rival's own data often speak for the best as strongly as the observed.

    That happens where both can give such data, and the priors of the best do so more readily.
    """
    if measured.provenance.settings["draw"] != "posterior":
        return
    best, names = ranked[0], [each.name for each in measured.scenarios]
    *_, method = measured.methods
    reached = measured.arrays[method][:, :, names.index(best.name)] >= best.probability
    counts = {name: int(own.sum()) for name, own in zip(names, reached, strict=True)}
    rival = max((name for name in names if name != best.name), key=counts.__getitem__)
    if counts[rival] > _MIMICKED * reached.shape[1]:
        yield warning(
            Code.PRIORS_DECIDE,
            f"The choice rests on the priors: data simulated from '{rival}' to look like yours "
            f"favoured '{best.name}' as strongly in {counts[rival]} of {reached.shape[1]} cases. "
            "Give both like priors for the sizes and times that they have in common.",
        )
        yield from open_choice(ranked, best.name, disputed=True)
