"""Can the scenarios produce data like the observed: from their priors, and from the posterior?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import ClassVar

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Marker
from diyabc.errors import UserError, listing
from diyabc.findings import Code, warning
from diyabc.inference.analysis import Analysis, several
from diyabc.inference.fit import FIT_ROWS, POOR_FIT
from diyabc.inference.results import Result
from diyabc.inference.tails import count_below, joint_tail, out_of_reach, principal_components
from diyabc.inference.truths import Basis, Truths
from diyabc.model.project import Project
from diyabc.parallel import own_cores
from diyabc.progress import Monitor
from diyabc.simulation.simulator import observed_statistics
from diyabc.statistics.catalogue import (
    CATALOGUE,
    Column,
    find_statistic,
    parse_columns,
    with_samples,
)

_PLOTTED = 1000
_MOST_COLUMNS_OF_A_CODE = 60
_MISSES = "The scenario or the mutation model misses something."


@dataclass(frozen=True)
class Tail:
    observed: float
    #: For each scenario, the share of simulated values below the observed; ties count half.
    below: dict[str, float]
    #: Whether the analysis itself uses this statistic.
    used: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Check(Result):
    """`arrays` holds the first two principal components of the `observed` data, and of some
    simulated data sets of each of `clouds`, as `cloud_1`, `cloud_2`…"""

    statistics: dict[str, Tail]
    #: For each scenario, the p-value of all statistics together.
    overall: dict[str, float]
    clouds: list[str]
    #: The share of the variance on each component.
    explained: list[float]


@dataclass(frozen=True, kw_only=True, eq=False)
class PriorCheck(Check):
    kind: ClassVar[str] = "prior-check"


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelCheck(Check):
    kind: ClassVar[str] = "model-check"

    scenario: str
    tests: int


@own_cores()
def prior_check(
    project: Project,
    *,
    scenarios: Sequence[str | int] | None = None,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> PriorCheck:
    """The observed data among the rows of the reference table."""
    analysis = Analysis(
        project, several(project, scenarios), statistics, source, monitor or Monitor()
    )
    columns, observed = list(analysis.observed), np.array(list(analysis.observed.values()))
    samples = {
        t.scenario.name: t.take("statistics", columns, range(FIT_ROWS)) for t in analysis.tables
    }
    arrays, explained = _project(np.concatenate(list(samples.values())), samples, observed)
    overall = {name: joint_tail(sample, observed) for name, sample in samples.items()}
    findings = list(analysis.findings)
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
                analysis.observed.items(), analysis.search.below.T.tolist(), strict=True
            )
        },
        overall=overall,
        clouds=list(samples),
        explained=explained,
        arrays=arrays,
        findings=findings,
        provenance=analysis.provenance(scenarios=list(samples)),
    )


@own_cores()
def model_check(
    project: Project,
    scenario: str | int,
    *,
    tests: int = 2000,
    keep: int | None = None,
    check: Sequence[str] | None = None,
    statistics: Sequence[str] | None = None,
    source: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> ModelCheck:
    """The observed data among `tests` data sets simulated from a scenario's posterior.

    `check` names the statistics to compare, stored or not: by default the project's and those
    that it leaves out. `statistics` are those of the estimate.
    """
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    wider = _with_statistics(project, check)
    basis = Basis(keep, statistics, source)
    truths = Truths(project, "model-check", tests, seed, monitor, "posterior", {}, threads, basis)
    posterior = truths.data_sets(model, wider).statistics
    analysis = truths.analyses[model.name]
    prior = replace(truths, draw="prior", count=_PLOTTED).data_sets(model, wider).statistics
    observed = np.array(list(observed_statistics(wider).values()))
    below = count_below(posterior, observed) / tests
    samples = {"prior": prior, "posterior": posterior}
    arrays, explained = _project(prior, samples, observed)
    overall = joint_tail(posterior, observed)
    findings = truths.findings + project.model_findings
    if far := out_of_reach(wider.statistics, below[None]):
        message = (
            f"Data simulated from the posterior of '{model.name}' almost never match the observed "
            f"{listing(with_samples(far, project.data.names), 8)}. {_MISSES}"
        )
        findings.insert(0, warning(Code.OUT_OF_REACH, message))
    if overall < POOR_FIT:
        message = (
            f"Taken together, the observed statistics are unusual for the posterior of "
            f"'{model.name}' (p < {POOR_FIT}). {_MISSES}"
        )
        findings.insert(0, warning(Code.MISFIT, message))
    return ModelCheck(
        scenario=model.name,
        tests=tests,
        statistics={
            name: Tail(value, {model.name: share}, name in analysis.search.statistics)
            for name, value, share in zip(
                wider.statistics, observed.tolist(), below.tolist(), strict=True
            )
        },
        overall={model.name: overall},
        clouds=list(samples),
        explained=explained,
        arrays=arrays,
        findings=findings,
        provenance=analysis.provenance(
            scenario=model.name, tests=tests, keep=keep, check=check and list(check), seed=seed
        ),
    )


def _project(
    reference: Floats, samples: dict[str, Floats], observed: Floats
) -> tuple[dict[str, Floats], list[float]]:
    shown = [observed, *(sample[:_PLOTTED] for sample in samples.values())]
    points, explained = principal_components(reference, shown)
    names = ["observed", *(f"cloud_{number}" for number in range(1, len(points)))]
    return dict(zip(names, points, strict=True)), explained.tolist()


def _with_statistics(project: Project, wanted: Sequence[str] | None) -> Project:
    """`wanted` holds codes, which stand for every group and choice of samples, or columns."""
    samples, groups = len(project.data.samples), []
    unknown = dict.fromkeys(word.upper() for word in wanted or ())
    for group in project.groups:
        columns = [] if wanted else list(group.columns)
        for statistic in CATALOGUE[group.marker].values():
            choices = (
                () if wanted else islice(statistic.all_samples(samples), _MOST_COLUMNS_OF_A_CODE)
            )
            columns += [Column(statistic, group.number, choice) for choice in choices]
        for word in wanted or ():
            code, _, rest = word.upper().partition("_")
            number, _, choice = (
                ("", "", rest) if group.marker is Marker.SNP else rest.partition("_")
            )
            if find_statistic(code, group.marker) and number in ("", str(group.number)):
                columns += parse_columns(f"{code} {choice}", group.marker, group.number, samples)
                unknown.pop(word.upper(), None)
        groups.append(replace(group, columns=tuple(dict.fromkeys(columns))))
    if unknown:
        raise UserError(
            f"there is no statistic {listing(unknown)}. Give a code such as DAS, or a column "
            "such as DAS_1_1.2."
        )
    return replace(project, groups=tuple(groups))
