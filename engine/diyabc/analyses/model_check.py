"""Can a scenario produce data like the observed, from its posterior?"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Annotated

import numpy as np

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.pseudo_observed import PosteriorSettings, PseudoObserved
from diyabc.analyses.spectrum_fit import spectrum_columns, spectrum_fit
from diyabc.data.genotypes import Marker
from diyabc.errors import UserError, listing
from diyabc.findings import Code, warning
from diyabc.inference.fit import POOR_FIT
from diyabc.inference.p_values import (
    PLOTTED,
    count_below,
    mahalanobis_p_value,
    out_of_reach,
    pca_points,
)
from diyabc.methods.classical.rows_kept import Keep
from diyabc.model.project import Project
from diyabc.observation.registry import observation_findings
from diyabc.options import Input, Option
from diyabc.progress import Monitor
from diyabc.results.checks import ModelCheck, Tail
from diyabc.results.result import provenance_of
from diyabc.simulation.simulator import observed_statistics
from diyabc.statistics.catalogue import (
    CATALOGUE,
    SPECTRA,
    Column,
    find_statistic,
    parse_columns,
    with_samples,
)
from diyabc.statistics.presets import is_fragile
from diyabc.views.checks import model_check_view

_MOST_COLUMNS_OF_A_CODE = 60
_MISSES = "The scenario or the mutation model misses something."


_EXPLANATION = """\
Simulates new data from the posterior and asks whether yours could be one of them. The best
scenario may still be a bad one; statistics far in the tails hint at what it misses.

Statistics that the estimate did not use are the sterner test, since the posterior was fitted to
the others. For SNPs, the observed frequency spectrum is plotted against the fitted one.
"""

ANALYSIS = Analysis(
    "model-check",
    "Model check",
    "Does the fitted scenario reproduce my data?",
    _EXPLANATION,
    model_check_view,
)
_CHECK = Option(
    Input.LIST,
    "Check on",
    "Codes or columns, in the table or not. Those that the estimate lacks test it harder.",
    "all statistics",
)


@ANALYSIS.function
def model_check(
    project: Project,
    scenario: s.OneScenario,
    *,
    tests: s.Tests = 2000,
    keep: Keep = None,
    check: Annotated[Sequence[str] | None, _CHECK] = None,
    statistics: s.Statistics = None,
    seed: s.Seed = 1,
    source: s.TableSource = None,
    threads: s.Threads = None,
    monitor: Monitor | None = None,
) -> ModelCheck:
    """See whether a scenario's posterior reproduces your data.

    `check` names the statistics to compare, and `statistics` those of the estimate.
    """
    monitor, model = monitor or Monitor(), project.scenario(scenario)
    wider = _with_statistics(project, check)
    basis = PosteriorSettings(keep, statistics, source)
    test_sets = PseudoObserved(
        project, "model-check", tests, seed, monitor, "posterior", {}, threads, basis
    )
    # The spectrum is always shown, but is tested only as far as it is among the statistics.
    classes = spectrum_columns(project)
    widest = _with_columns(wider, classes)
    place = {column: index for index, column in enumerate(widest.columns)}
    tested, plotted = ([place[column] for column in some] for some in (wider.columns, classes))
    simulated = test_sets.simulate(model, widest).statistics
    seen = np.array(list(observed_statistics(widest).values()))
    posterior, observed = simulated.take(tested, axis=1), seen[tested]
    reference = test_sets.references[model.name]
    prior = replace(test_sets, draw="prior", count=PLOTTED).simulate(model, wider).statistics
    below = count_below(posterior, observed) / tests
    samples = {"prior": prior, "posterior": posterior}
    arrays, explained = pca_points(prior, samples, observed)
    overall = mahalanobis_p_value(posterior, observed)
    findings = test_sets.findings + observation_findings(project)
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
            name: Tail(value, {model.name: share}, name in reference.search.statistics)
            for name, value, share in zip(
                wider.statistics, observed.tolist(), below.tolist(), strict=True
            )
        },
        spectrum=spectrum_fit(project, classes, seen[plotted], simulated[:, plotted]),
        overall={model.name: overall},
        clouds=list(samples),
        explained=explained,
        arrays=arrays,
        findings=findings,
        provenance=provenance_of(reference, scenario=model.name),
    )


def _with_columns(project: Project, more: Sequence[Column]) -> Project:
    groups = []
    for group in project.groups:
        own = (column for column in more if column.group == group.number)
        groups.append(replace(group, columns=tuple(dict.fromkeys([*group.columns, *own]))))
    return replace(project, groups=tuple(groups))


def _with_statistics(project: Project, wanted: Sequence[str] | None) -> Project:
    """Return the project with the statistics to check on: `wanted`, or else every kind.

    `wanted` holds codes, which stand for every group and choice of samples, or columns.
    """
    samples, groups = len(project.data.samples), []
    unknown = dict.fromkeys(word.upper() for word in wanted or ())
    for group in project.groups:
        columns = [] if wanted else list(group.columns)
        usual = (each for each in CATALOGUE[group.marker].values() if each.in_diyabc)
        for statistic in (each for each in usual if not is_fragile(each, project.data)):
            choices = (
                () if wanted else islice(statistic.all_samples(samples), _MOST_COLUMNS_OF_A_CODE)
            )
            columns += [Column(statistic, group.number, choice) for choice in choices]
        for word in wanted or ():
            code, _, rest = word.upper().partition("_")
            number, _, choice = (
                ("", "", rest) if group.marker is Marker.SNP else rest.partition("_")
            )
            is_spectrum = group.marker is Marker.SNP and code in SPECTRA
            if (is_spectrum or find_statistic(code, group.marker)) and number in (
                "",
                str(group.number),
            ):
                columns += parse_columns(f"{code} {choice}", group.marker, group.number, samples)
                unknown.pop(word.upper(), None)
        groups.append(replace(group, columns=tuple(dict.fromkeys(columns))))
    if unknown:
        raise UserError(
            f"there is no statistic {listing(unknown)}. Give a code such as DAS, or a column "
            "such as DAS_1_1.2."
        )
    return replace(project, groups=tuple(groups))
