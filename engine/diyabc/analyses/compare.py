"""Which scenario fits the data?"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.errors import UserError
from diyabc.findings import Code
from diyabc.inference.decision import open_choice
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.monte_carlo import noisy_probabilities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.methods.classical.chooser import ClassicalChooser
from diyabc.methods.registry import CHOOSERS
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.progress import Monitor
from diyabc.results.choices import Choice, NetworkComparison
from diyabc.views.choice import choice_view

_EXPLANATION = """\
The direct probability is a scenario's share of the simulated data sets nearest to yours. The
logistic one corrects for the distance that remains, and is usually the sharper and the better.

Probabilities add up to 1 even when every scenario is wrong, so each is also tested for fit: a p
below 0.01 means that it hardly ever gives data like yours. The choice is open below 0.9.

Trust a probability that stays level as the number of rows kept changes. Its interval shows only
the noise of simulation. How often the choice is wrong is measured by the confidence analysis.

A forest needs far fewer rows, and picks its own statistics. Each tree votes for a scenario. Votes
are not probabilities, so report the probability beside them, and the out-of-bag error: how often
the forest is wrong on rows that its trees did not see.

Networks usually choose best, in a small part of a forest's time. Four are averaged, and calibrated
on rows that none saw. Where they disagree, the table has few rows like your data.
"""

ANALYSIS = Analysis(
    "compare", "Compare scenarios", "Which scenario fits?", _EXPLANATION, choice_view, CHOOSERS
)


@ANALYSIS.function
def compare(
    project: Project,
    *,
    method: s.OneMethod = "classical",
    scenarios: s.Scenarios = None,
    statistics: s.Statistics = None,
    seed: s.MethodSeed = 1,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Choice:
    """Give each scenario's posterior probability."""
    models, monitor = competing(project, scenarios), monitor or Monitor()
    reference = ReferenceRows(project, models, statistics, source, monitor, threads)
    (chooser,) = CHOOSERS.configured([CHOOSERS.one(method, reference, settings)], settings)
    result, fit = chooser(reference, seed).compare(), scenario_fits(reference)
    if method.lower() == "auto" and isinstance(result, NetworkComparison):
        result = _with_classical(result, reference)
    disputed, own = result.has(Code.METHODS_DISAGREE), result.findings
    # A misfit changes how far the probabilities can be trusted, so it is added first.
    result = replace(
        result, fit=fit, findings=list(misfit(fit, result.members_of(result.best.name)))
    )
    findings = [
        *result.findings,
        *open_choice(result.support, result.best.name, disputed),
        *noisy_probabilities(result.monte_carlo_error),
        *reference.findings,
        *own,
    ]
    made = result.provenance
    made = replace(made, settings=made.settings | {"scenarios": reference.names})
    return replace(result, findings=findings, provenance=made)


def _with_classical(result: NetworkComparison, reference: ReferenceRows) -> NetworkComparison:
    """Add the classical probabilities, which a program that leaves the method to us may read."""
    if any(each.members != [each.name] for each in result.scenarios):
        return result
    found = ClassicalChooser(reference, 0).compare().scenarios
    pairs = zip(result.scenarios, found, strict=True)
    made = result.provenance
    return replace(
        result,
        scenarios=[replace(own, **asdict(classical)) for own, classical in pairs],
        provenance=replace(made, settings=made.settings | {"method": "auto"}),
    )


def competing(project: Project, wanted: Sequence[str | int] | None) -> list[Scenario]:
    """Return the scenarios to compare, and refuse fewer than two."""
    if len(scenarios := project.some_scenarios(wanted)) < 2:
        raise UserError("choosing among scenarios takes two or more. Add another scenario.")
    return scenarios
