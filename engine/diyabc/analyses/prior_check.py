"""Can the scenarios produce data like the observed, from their priors?"""

import numpy as np

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.findings import Code, warning
from diyabc.inference.fit import FIT_ROWS, POOR_FIT
from diyabc.inference.p_values import mahalanobis_p_value, pca_points
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.model.project import Project
from diyabc.progress import Monitor
from diyabc.results.checks import PriorCheck, Tail
from diyabc.results.result import provenance_of
from diyabc.views.checks import prior_check_view

_EXPLANATION = """\
Shows your data among the simulated ones. If they lie outside the cloud, or some statistics are
far in the tails under every scenario, then no scenario can produce such data, and the 'best' one
is only the least bad. Change the scenarios, priors or mutation model first.

A share near 0 or 1 means that simulations are nearly always above or below your value. With many
statistics, expect one in twenty to earn a star by chance.
"""

ANALYSIS = Analysis(
    "prior-check",
    "Prior check",
    "Can the scenarios produce data like mine?",
    _EXPLANATION,
    prior_check_view,
)


@ANALYSIS.function
def prior_check(
    project: Project,
    *,
    scenarios: s.Scenarios = None,
    statistics: s.Statistics = None,
    source: s.TableSource = None,
    monitor: Monitor | None = None,
) -> PriorCheck:
    """See whether the scenarios and priors can produce data like yours."""
    models = project.some_scenarios(scenarios)
    reference = ReferenceRows(project, models, statistics, source, monitor or Monitor())
    columns, observed = list(reference.observed), np.array(list(reference.observed.values()))
    samples = {
        t.scenario.name: t.take("statistics", columns, range(FIT_ROWS)) for t in reference.tables
    }
    arrays, explained = pca_points(np.concatenate(list(samples.values())), samples, observed)
    overall = {name: mahalanobis_p_value(sample, observed) for name, sample in samples.items()}
    findings = list(reference.findings)
    if max(overall.values()) < POOR_FIT:
        message = (
            "Taken together, the observed statistics are unusual under every scenario "
            f"(p < {POOR_FIT}). Review the scenarios and the priors."
        )
        findings.insert(0, warning(Code.MISFIT, message))
    return PriorCheck(
        statistics={
            name: Tail(value, dict(zip(samples, below, strict=True)))
            for (name, value), below in zip(
                reference.observed.items(), reference.search.below.T.tolist(), strict=True
            )
        },
        overall=overall,
        clouds=list(samples),
        explained=explained,
        arrays=arrays,
        findings=findings,
        provenance=provenance_of(reference, scenarios=list(samples)),
    )
