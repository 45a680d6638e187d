"""Puts the results of the usual analyses into the terms of a conclusion."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from diyabc.errors import joined
from diyabc.findings import Code, Finding
from diyabc.inference.decision import SURE, Support
from diyabc.limits import SEARCH_SAMPLES
from diyabc.model.project import Project
from diyabc.model.scenario import Kind
from diyabc.results.checks import Check
from diyabc.results.conclusion import ChoiceErrors, Informed, NextStep, PriorInfluence, Verdict
from diyabc.results.confidence import Confidence
from diyabc.results.estimates import Posteriors
from diyabc.results.sensitivity import Sensitivity
from diyabc.statistics.labels import departure, plainness

#: The data inform a quantity if its 90% interval holds no more than this share of its prior.
_INFORMED = 0.5
_MOST_DEPARTURES, _FAR, _MOST_ADDED = 3, 0.01, 5
#: So many times the rows halve the Monte Carlo error.
MORE_ROWS = 4
#: Short forms of the findings that change how a conclusion should be read, the gravest first.
_CAVEATS = {
    Code.PRIORS_DECIDE: "A rival's own data often score as well, so the priors decide the choice.",
    Code.HIDDEN_STRUCTURE: "A sample looks like two groups, which mimics a decline.",
    Code.MISPLACED_INDIVIDUAL: "An individual sits with another sample.",
    Code.ALLELES_NOT_SIZES: "Some alleles do not look like sizes of microsatellites.",
    Code.HUDSON_SNPS: "Hudson's model of SNPs invents declines in size.",
    Code.NO_HETEROZYGOTES: "Some individuals have no heterozygotes, which mimics recent drift.",
    Code.INBREEDING: "The samples' FIS is not that of the simulations, which biases dates.",
    Code.DISCOVERY_PANEL: "The SNPs seem chosen in a panel, which the simulations ignore.",
    Code.FILTERED_SNPS: "Rare alleles were filtered out of the data, which mimics a decline.",
    Code.READ_ERRORS: "Sequencing errors make the pools look more alike than they are.",
    Code.FRAGILE_STATISTICS: "Some statistics are swayed by sequencing errors.",
    Code.LINKED_SNPS: "Linked SNPs count as independent, so intervals are too narrow.",
    Code.THINNED_SNPS: "Tags were thinned otherwise than is simulated, which biases sizes.",
    Code.PRIORS_OFF_SCALE: "The priors cannot reach the sizes that the diversity implies.",
    Code.DOUBTFUL_DENSITY: "The sites or the mutation rate are in doubt, and so is the scale.",
    Code.LOOSE_RATE: "Sizes and dates are no better known than the mutation rate.",
    Code.NO_SCALE: "SNPs measure only ratios: sizes and dates come from the priors.",
    Code.UNKNOWN_BASES: "Many bases are unknown, which lowers the diversity.",
    Code.FEW_ROWS: "The table is small, so the numbers are rough.",
    Code.NOISY: "The table is small, so the numbers are rough.",
}
#: What the fix of each fault of the model does.
_MENDS: dict[str, str] = {
    Code.HUDSON_SNPS: "Weight the SNPs' genealogies",
    Code.NO_HETEROZYGOTES: "Simulate the samples without heterozygotes",
    Code.INBREEDING: "Estimate the samples' inbreeding",
    Code.DISCOVERY_PANEL: "Discover the simulated SNPs in the same panel",
    Code.FILTERED_SNPS: "Filter the simulations as the data were",
    Code.READ_ERRORS: "Leave out the SNPs that errors can make",
    Code.FRAGILE_STATISTICS: "Leave out the statistics that errors sway",
    Code.THINNED_SNPS: "Thin the simulated tags as the data were",
    Code.LINKED_SNPS: "Simulate as many SNPs as the linked ones are worth",
    Code.PRIORS_OFF_SCALE: "Move the priors to the scale of the diversity",
}


def departures(check: Check, scenario: str) -> list[str]:
    """Tell the statistics that lie furthest in a scenario's tails, the plainest first."""
    tails = {name: each.below[scenario] for name, each in check.statistics.items()}
    reach = {name: min(below, 1 - below) for name, below in tails.items()}
    # The simulations cannot rank those far out, so the plainest of them are preferred. Others
    # are told only if there is no such one, since some would lie at 5% by chance.
    far = [name for name in tails if reach[name] <= _FAR]
    far = far or [name for name in tails if reach[name] == min(reach.values()) < 0.025]
    told: dict[frozenset[str], str] = {}
    for name in sorted(far, key=lambda name: (plainness(name), reach[name])):
        sentence = departure(name, check.provenance.samples, tails[name] > 0.5)
        told.setdefault(frozenset(name.rpartition("_")[2].split(".")), sentence)
    return list(told.values())[:_MOST_DEPARTURES]


def information(
    project: Project, estimate: Posteriors
) -> tuple[dict[str, Informed], dict[str, str]]:
    """Part the quantities into those that the data inform, and the labels of the others.

    The best informed come first, and mutation and inbreeding, which few studies are about, last.
    """
    kinds = {p.name: p.kind for p in project.parameters(project.scenario(estimate.scenarios[0]))}
    shares = {
        name: float(np.mean((prior >= summary.q050) & (prior <= summary.q950)))
        for (name, summary), prior in zip(
            estimate.parameters.items(), estimate.arrays["prior"].T, strict=True
        )
    }
    measured = estimate.scale_free if estimate.has(Code.NO_SCALE) else list(shares)
    common = {name for name, kind in kinds.items() if not kind.is_historical}
    informed = {
        name: Informed(
            estimate.labels[name],
            kinds[name].value if name in kinds else None,
            estimate.parameters[name],
            estimate.monte_carlo_error[name],
            estimate.years.get(name),
        )
        for name in sorted(measured, key=lambda n: (n in common, shares[n]))
        if shares[name] <= _INFORMED
    }
    # Dates and shares are what readers look for first.
    rest = sorted(shares, key=lambda name: name in common or kinds.get(name) is Kind.SIZE)
    return informed, {name: estimate.labels[name] for name in rest if name not in informed}


def choice_errors(measured: Confidence, best: Support) -> ChoiceErrors:
    """Count the wrong choices of the method's best way to choose: all, and the confident ones."""
    *_, name = measured.methods
    given = measured.arrays[name]
    sure, as_sure = (given.max(axis=2) >= level for level in (SURE, best.probability))
    wrong = given.argmax(axis=2) != np.arange(len(given))[:, None]
    drawn_from, error = measured.provenance.settings["draw"], measured.methods[name].error
    counts = (int(each.sum()) for each in (sure, sure & wrong, as_sure, as_sure & wrong))
    return ChoiceErrors(drawn_from, sure.size, error, *counts)


def prior_influence(tried: Sensitivity, informed: Collection[str]) -> PriorInfluence:
    sensitive = [name for name in informed if name in tried.sensitive]
    return PriorInfluence(
        tried.tried, tried.too_few_rows, tried.probability_range, tried.choice_changes, sensitive
    )


def _at_bounds(findings: Sequence[Finding]) -> list[Finding]:
    return [each for each in findings if each.code == Code.AT_PRIOR_BOUND]


def caveats(findings: Sequence[Finding], labels: Mapping[str, str]) -> list[str]:
    codes = {finding.code for finding in findings}
    found = [text for code, text in _CAVEATS.items() if code in codes]
    if piled := [str(each.key[0]) for each in _at_bounds(findings)]:
        names = joined((f"the {labels[name]}" for name in piled), 2)
        found.append(f"The prior's range may cut off {names}.")
    return list(dict.fromkeys(found))


def next_steps(
    project: Project,
    verdict: Verdict,
    findings: Sequence[Finding],
    labels: Mapping[str, str],
    rows: int,
    untried: list[int],
) -> Iterator[NextStep]:
    """Propose what to do, the most pressing first."""
    codes = {finding.code for finding in findings}
    mendable = [each for each in findings if each.code in _MENDS and each.fix]
    for finding in mendable[:1]:
        yield NextStep("fix", f"{_MENDS[finding.code]}, and analyse again.", finding.fix)
    if verdict == "rejected":
        steps = [NextStep("scenario", "Add a scenario that could explain the misfit.")]
        if 1 < len(project.data.samples) <= SEARCH_SAMPLES:
            steps.append(NextStep("search", "Let the search look for a history that fits."))
        # The page has room for two steps, and the search should be one.
        yield from steps[::-1] if mendable else steps
    elif untried:
        text = "Add the search's other likely histories, and analyse again."
        yield NextStep("histories", text, histories=untried[:_MOST_ADDED])
    elif Code.ONE_SCENARIO in codes:
        yield NextStep("scenario", "Add a rival scenario, to put this one to the test.")
    if verdict != "rejected" and codes & {Code.NOISY, Code.FEW_ROWS}:
        yield NextStep(
            "rows",
            f"Simulate {MORE_ROWS * rows:,} rows, for steadier numbers.",
            rows=MORE_ROWS * rows,
        )
    # One key makes one fix, so only the first is offered.
    if not mendable:
        for finding in [each for each in _at_bounds(findings) if each.fix][:1]:
            text = f"Widen the prior of the {labels[str(finding.key[0])]}, and analyse again."
            yield NextStep("fix", text, finding.fix)
    if Code.PRIORS_DECIDE in codes:
        yield NextStep("report", "Report the rivals together, or give them like priors and repeat.")
    elif verdict == "open" and Code.ONE_SCENARIO not in codes:
        yield NextStep("report", "Report the rivals together: more loci or samples could decide.")
    elif verdict == "supported":
        yield NextStep("report", "Write the report, with its figures and methods.")
