"""What are a scenario's parameters?"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.history_fitting import fit_history
from diyabc.findings import Code
from diyabc.inference.fit import misfit, scenario_fits
from diyabc.inference.monte_carlo import noisy_medians
from diyabc.inference.quantities import Quantities
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.inference.years import in_years, is_time
from diyabc.methods.registry import ESTIMATORS
from diyabc.model.project import Project
from diyabc.model.scale import scale_findings
from diyabc.options import Input, Option
from diyabc.progress import Monitor
from diyabc.results.estimates import Posteriors
from diyabc.views.posterior import estimate_view

_EXPLANATION = """\
The parameter values of the nearest simulated data sets, corrected for the distance that remains,
are a sample of the posterior. Report the median and an interval.

Compare each posterior (bars) with its prior (dots). Where they are alike, the data said nothing.
Where the posterior is piled against an end, the prior decided it. Times are in generations, and
in years too if the project has a generation time.

Digits that another seed would change are not shown; more rows bring more. From SNPs alone, report
the ratios: t/(2*N) is the drift along a branch, and N1/NA a change of size.

A forest weighs rows by how often they share a leaf with your data. It needs fewer rows and gives
its own errors, but takes longer and gives each parameter apart from the others.
"""

ANALYSIS = Analysis(
    "estimate",
    "Estimate parameters",
    "What are its sizes, times and rates?",
    _EXPLANATION,
    estimate_view,
    ESTIMATORS,
)
_POOLED = Option(Input.POOLED, "Scenario", "A name, or a number from 1. Repeat it to pool.")


@ANALYSIS.function
def estimate(
    project: Project,
    scenario: Annotated[str | int | Sequence[str | int], _POOLED],
    *,
    method: s.OneMethod = "classical",
    composites: s.Composites = False,
    derived: s.Derived = (),
    statistics: s.Statistics = None,
    seed: s.MethodSeed = 1,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Posteriors:
    """Give the posterior of each parameter of a scenario.

    Several scenarios are pooled, for the parameters that they share.
    """
    models = project.some_scenarios([scenario] if isinstance(scenario, str | int) else scenario)
    quantities = Quantities(project, models, derived, composites, ratios=True)
    reference = ReferenceRows(project, models, statistics, source, monitor or Monitor(), threads)
    (estimator,) = ESTIMATORS.configured([ESTIMATORS.one(method, reference, settings)], settings)
    result, fit = estimator(reference, seed, quantities).estimate(), scenario_fits(reference)
    no_scale = scale_findings(project, models)
    findings = [
        *misfit(fit, reference.names),
        *no_scale,
        *noisy_medians(result.parameters, result.monte_carlo_error),
        *reference.findings,
        *result.findings,
    ]
    scale_free = quantities.scale_free() if no_scale else []
    result = replace(
        result, labels=quantities.labels(), fit=fit, scale_free=scale_free, findings=findings
    )
    if length := project.generation_time:
        weights, columns = result.arrays["weights"], result.arrays["posterior"].T
        years = {
            quantity.name: in_years(result.parameters[quantity.name], values, weights, length)
            for quantity, values in zip(quantities.all, columns, strict=True)
            if is_time(quantity.expression, project, models[0])
        }
        result = replace(result, generation_time=length, years=years)
    if len(models) == 1 and not result.has(Code.MISFIT):
        result = replace(result, history=fit_history(project, models[0], result))
    return result
