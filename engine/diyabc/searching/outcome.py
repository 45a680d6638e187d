"""Turns the last comparison of a search into its result."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from diyabc.findings import Code, Finding, warning
from diyabc.inference.decision import CLEARLY, SURE
from diyabc.inference.fit import POOR_FIT
from diyabc.model.fingerprint import observation_digest
from diyabc.observation.registry import observation_findings
from diyabc.results.conclusion import Verdict
from diyabc.results.result import provenance
from diyabc.results.search import FeatureSupport, FoundHistory, Search
from diyabc.searching.strategy import Searcher, Standing
from diyabc.searching.subsets import MOST_SNPS
from diyabc.searching.support import Features, fit_p_value

#: The most histories whose fit is tested, the probability that they need, and the least rows.
_MOST_TESTED, _PLAUSIBLE, _FIT_ROWS = 4, 0.05, 3000
#: A sure feature is in doubt if one network alone gives it less than this.
_DOUBTED = 0.5


def search_result(searcher: Searcher, standing: Standing) -> Search:
    plan, project, contest = searcher.plan, searcher.plan.project, standing.contest
    histories = _histories(searcher, standing)
    features = Features(contest, plan.style.known, bool(plan.every))
    supports = _supports(features, standing, project.data.names)
    verdict = _verdict(histories, supports, searcher.settled)
    return Search(
        verdict=verdict,
        histories=histories,
        features=supports,
        errors=features.errors(),
        exhaustive=bool(plan.every),
        possible=plan.histories,
        tried=len(searcher.tried),
        rows=sum(contest.rows),
        snps=MOST_SNPS if project.snps and project.snps.simulated > MOST_SNPS else None,
        priors=plan.style.priors.as_texts(),
        model=observation_digest(project),
        findings=[
            *_findings(histories, supports, verdict, searcher.settled),
            *observation_findings(project),
        ],
        provenance=provenance(project, [], contest.candidates[0].project.statistics, {}),
    )


def _histories(searcher: Searcher, standing: Standing) -> list[FoundHistory]:
    contest, chances = standing.contest, standing.probabilities
    order = np.argsort(-chances, kind="stable").tolist()
    histories = [
        FoundHistory(
            name=each.scenario.name,
            events=each.written.events,
            probability=float(chances[index]),
            prior=float(contest.priors[index]),
            priors={name: prior.as_value() for name, prior in each.written.priors.items()},
            conditions=each.written.conditions,
            fingerprint=each.table.fingerprint,
            close=bool(chances[index] * CLEARLY > chances[order[0]]),
        )
        for index in order
        for each in [contest.candidates[index]]
    ]
    count = max(sum(chances[index] >= _PLAUSIBLE for index in order[:_MOST_TESTED]), 1)
    tested = [contest.candidates[index] for index in order[:count]]
    least = min(_FIT_ROWS, 6 * max(contest.rows))
    rows = [max(contest.rows[index], least) for index in order[:count]]
    searcher.workers.fill(tested, rows, "Testing the fit of the best")
    for place, each in enumerate(tested):
        fit = fit_p_value(each.statistics(rows[place]), standing.observed)
        histories[place] = replace(histories[place], fit=fit)
    return histories


def _supports(features: Features, standing: Standing, names: list[str]) -> list[FeatureSupport]:
    contest = standing.contest
    alone = features.support(contest.networks.each(standing.observed[None])[:, 0])
    together, before = features.support(standing.probabilities), features.support(contest.priors)
    found = [
        FeatureSupport(
            feature.kind,
            [names[sample - 1] for sample in feature.samples],
            float(together[index]),
            (float(alone[:, index].min()), float(alone[:, index].max())),
            float(before[index]),
        )
        for index, feature in enumerate(features.all)
    ]
    return sorted(found, key=lambda each: -round(each.support, 2))


def _doubted(supports: list[FeatureSupport]) -> bool:
    return any(each.support >= SURE and each.networks[0] < _DOUBTED for each in supports)


def _verdict(
    histories: list[FoundHistory], supports: list[FeatureSupport], settled: bool
) -> Verdict:
    fits = [each.fit >= POOR_FIT for each in histories if each.fit is not None]
    if not any(fits):
        return "rejected"
    sure = fits[0] and histories[0].probability >= SURE and settled and not _doubted(supports)
    return "supported" if sure else "open"


def _findings(
    histories: list[FoundHistory], supports: list[FeatureSupport], verdict: Verdict, settled: bool
) -> Iterator[Finding]:
    if (fit := histories[0].fit or 0) < POOR_FIT:
        which = "No likely history gives"
        if verdict != "rejected":
            which = "The likeliest history hardly ever gives"
        yield warning(
            Code.MISFIT,
            f"{which} data like yours (p = {fit:.1g} for the first), so the supports may "
            "mislead. Allow gene flow, unsampled sources or more admixtures, or widen the priors.",
        )
    if _doubted(supports):
        yield warning(
            Code.METHODS_DISAGREE,
            "The networks disagree about a feature that they support together. They have seen few "
            "rows like your data: search again with more rows, or with priors nearer the truth.",
        )
    if not settled:
        yield warning(
            Code.UNSETTLED_SEARCH,
            "The search was still finding likelier histories when it stopped. Tell it more of "
            "what you know, or search fewer samples.",
        )
