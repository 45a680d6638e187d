"""How much rests on the priors?"""

from collections.abc import Iterator, Sequence

from threadpoolctl import threadpool_limits

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.methods.classical.prior_trials import LARGE_SHIFT, PriorTrials
from diyabc.methods.classical.reweighted import ReweightedChoice, ReweightedEstimate
from diyabc.model.other_priors import OtherPrior, other_priors
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.result import provenance_of
from diyabc.results.sensitivity import Sensitivity, UnderPrior
from diyabc.views.sensitivity import sensitivity_view

_EXPLANATION = """\
The rows that exist are reweighted to stand for other priors: each kind of parameter is kept to the
lower or upper two thirds of its prior, or goes from uniform to log-uniform or back. Nothing is
simulated, so a wider prior cannot be tried.

A quantity is sensitive if its median moves by over 15% of its 90% interval, and by more than noise.
Report such a number with its prior. One that stays put rests on the data, as far as these priors
can show.

A prior that leaves out what the data point to is set aside: its answer would be an extrapolation.
Where too few rows carry the weight there is no number, and more rows may bring one.

It always uses the classical regressions, so its baseline may differ from a forest's answer.
"""

ANALYSIS = Analysis(
    "sensitivity",
    "Try other priors",
    "How much rests on the priors?",
    _EXPLANATION,
    sensitivity_view,
)


@ANALYSIS.function
def sensitivity(
    project: Project,
    scenario: s.OneScenario,
    *,
    composites: s.Composites = False,
    derived: s.Derived = (),
    statistics: s.Statistics = None,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
) -> Sensitivity:
    """Give a scenario's probability and posteriors under other priors."""
    model, monitor = project.scenario(scenario), monitor or Monitor()
    quantities = Quantities(project, [model], derived, composites, ratios=True)
    own = every = ReferenceRows(project, project.scenarios, statistics, source, monitor, threads)
    choice = None
    if len(project.scenarios) > 1:
        choice = ReweightedChoice(every)
        every.search.release()
        own = ReferenceRows(project, [model], statistics, every.tables[0].source, monitor, threads)
    estimate = ReweightedEstimate(own, quantities)
    # The matrices are so small that more threads only wait for each other.
    with threadpool_limits(1):
        trials = PriorTrials(model.name, estimate, choice)
        tried = list(_tried(trials, other_priors(project, model), monitor))
    sensitive = [
        name
        for name in quantities.names
        if any(each.parameters[name].moved for each in tried if each.parameters)
    ]
    choices = [each.choice for each in (trials.baseline, *tried) if each.choice]
    chances = [each.probability for each in choices]
    small_table = (f for f in (*every.findings, *own.findings) if f.code == Code.FEW_ROWS)
    return Sensitivity(
        scenario=model.name,
        baseline=trials.baseline,
        priors=tried,
        sensitive=sensitive,
        threshold=LARGE_SHIFT,
        probability_range=(min(chances), max(chances)) if len(chances) > 1 else None,
        choice_changes=any(each.changed for each in choices),
        tried=len(tried),
        too_few_rows=sum(each.too_few_rows for each in tried),
        excluded=sum(each.excluded for each in tried),
        kept=estimate.size.keep,
        choice_kept=choice.size.keep if choice else None,
        labels=quantities.labels(),
        findings=[
            *misfit(scenario_fits(own), own.names),
            *_findings(model.name, tried, sensitive),
            *dict.fromkeys(small_table),
        ],
        provenance=provenance_of(every, scenario=model.name),
    )


def _tried(
    trials: PriorTrials, priors: Sequence[OtherPrior], monitor: Monitor
) -> Iterator[UnderPrior]:
    """Try each prior, and after a reshaping that too few rows carry, the one halfway to it."""
    monitor.begin("Trying other priors", len(priors), "priors")
    for prior in priors:
        monitor.raise_if_cancelled()
        yield (found := trials.under(prior))
        if found.too_few_rows and (milder := prior.milder()):
            yield trials.under(milder)
        monitor.step()


def _findings(
    scenario: str, tried: Sequence[UnderPrior], sensitive: Sequence[str]
) -> Iterator[Finding]:
    choices = {each.name: each.choice for each in tried if each.choice}
    if changed := [f"'{c.best}' under '{name}'" for name, c in choices.items() if c.changed]:
        yield warning(
            Code.PRIOR_SENSITIVE,
            f"The choice rests on the priors: another scenario comes first, {listing(changed, 3)}. "
            "Report the choice with its priors, and say why they are the right ones.",
        )
    elif moved := [f"'{name}'" for name, each in choices.items() if each.moved]:
        yield warning(
            Code.PRIOR_SENSITIVE,
            f"The probability of '{scenario}' rests partly on the priors: it moves by more than "
            f"noise under {listing(moved, 3)}. Report its range.",
        )
    if sensitive:
        yield warning(
            Code.PRIOR_SENSITIVE,
            f"Another prior moves the median of {listing(sensitive, 12)} by over "
            f"{LARGE_SHIFT:.0%} of its 90% interval. Report such a number with its prior.",
        )
    if few := [f"'{each.name}'" for each in tried if each.too_few_rows]:
        yield warning(
            Code.FEW_ROWS,
            f"Too few rows carry the weight under {len(few)} of the {len(tried)} other priors "
            f"({listing(few, 3)}), so some answers are missing. Simulate more rows, or simulate "
            "under the prior that matters to you.",
        )
