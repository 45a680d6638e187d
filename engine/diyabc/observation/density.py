"""With the bases surveyed and a mutation rate, the density of SNPs sets the scale of a history."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from diyabc.data.genotypes import Marker
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.diversity import Diversity, group_diversity, roughly, snp_diversity
from diyabc.model.panel import outsiders
from diyabc.model.project import Project
from diyabc.model.scaled_priors import RESCALE, scaled_priors
from diyabc.model.scenario import Action, Kind, Scenario
from diyabc.model.snps import SITES_HELP, SnpGroup
from diyabc.observation.treatment import Treatment

#: Nearly all species lie within these.
_DIVERSITIES, _SIZES, _RATES = (1e-5, 0.05), (20, 1e8), (1e-11, 1e-6)
#: Two kinds of marker disagree if their sizes differ by this factor at any likely rates.
_DISAGREEMENT = 10
#: So many contigs with one SNP each are hardly chance.
_MANY_TAGS = 100


def _findings(project: Project) -> Iterator[Finding]:
    if not (group := project.snps) or not (diversity := snp_diversity(project)):
        return
    key = ("groups", group.number - 1, "mutation_rate")
    implausible = _implausible(diversity)
    for doubt in filter(None, [implausible, *_doubts(project, group, diversity)]):
        yield replace(warning(Code.DOUBTFUL_DENSITY, doubt), key=key)
    if missed := [s.name for s in project.drawable if not _can_reach(project, s, diversity)]:
        histories = (scenario.history for scenario in project.drawable)
        new = scaled_priors(histories, project.priors, diversity)
        moved = [name for name, prior in new.items() if prior != project.priors[name]]
        mendable = not implausible and all(
            _can_reach(replace(project, priors=project.priors | new), scenario, diversity)
            for scenario in project.drawable
        )
        advice = f"move the priors of {listing(moved, 12)} there" if mendable else "widen them"
        message = (
            f"the priors of sizes in {listing(map(repr, missed))} cannot give {diversity}. "
            f"If the sites and the rate are right, {advice}."
        )
        finding = warning(Code.PRIORS_OFF_SCALE, message, fix=RESCALE if mendable else None)
        yield replace(finding, key=key)


def _implausible(diversity: Diversity) -> str:
    given = f"the sites and the rate give {diversity}."
    if diversity.per_base > _DIVERSITIES[1]:
        return f"{given} Few species are so diverse: are the invariant bases counted? {SITES_HELP}"
    if diversity.per_base < _DIVERSITIES[0]:
        return f"{given} Few species have so little: is that the whole genome? {SITES_HELP}"
    rate = float(diversity.rate.quantile(np.array(0.5)))
    if not (_SIZES[0] <= diversity.size <= _SIZES[1] and _RATES[0] <= rate <= _RATES[1]):
        return (
            f"{given} Check the rate of {rate:.2g}: it is for one base in one generation, not for "
            "a locus or a year, and mostly lies between 1e-10 and 1e-7."
        )
    return ""


def _doubts(project: Project, group: SnpGroup, diversity: Diversity) -> Iterator[str]:
    if outsiders(group.selection.panel):
        yield (
            "the SNPs were discovered in other individuals, and an array holds only some of those "
            "discovered. Sizes and dates are right only if 'sites' is the bases read in the panel, "
            "times the share of its SNPs that were typed."
        )
    kinds = project.data.only(Marker.SNP).locus_table.inheritances
    if len(kinds) > 1 and (linked := [kind for kind in kinds if kind.is_linked]):
        yield (
            f"one mutation rate serves all SNPs, but the {listing(linked)} ones usually have "
            "another. Leave those out, and their bases too."
        )
    low, high = diversity.size_range
    for other in project.groups:
        if other is not group and other.columns and (theirs := group_diversity(project, other)):
            least, most = theirs.size_range
            if least > _DISAGREEMENT * high or low > _DISAGREEMENT * most:
                yield (
                    f"the SNPs imply an effective size of about {roughly(diversity.size)}, but "
                    f"the {other.marker}s of group {other.number} one of {roughly(theirs.size)}. "
                    "Both set the scale, so check the sites and both mutation rates."
                )


def _can_reach(project: Project, scenario: Scenario, diversity: Diversity) -> bool:
    """Say whether a scenario can have sizes both above and below that which is implied."""
    history, ends = scenario.history, []
    for size in (value for value, kind, _ in history.quantities() if kind is Kind.SIZE):
        terms = [(project.priors[name], sign) for name, sign in size.terms]
        bounds = [sorted((prior.min * sign, prior.max * sign)) for prior, sign in terms]
        ends.append(size.constant + np.reshape(bounds, (-1, 2)).sum(axis=0))
    # A population that has genes from others is more diverse than its size alone would make it.
    mixed = any(event.action in (Action.SPLIT, Action.MIGRATE) for event in history.events)
    low, high = diversity.size_range
    # The implied size has an error of its own, which matters where sizes are fixed.
    return bool(np.min(ends) <= 1.25 * high and low <= np.max(ends) * (2 if mixed else 1.25))


def _description(project: Project) -> str:
    if not (group := project.snps) or not group.sites:
        return ""
    prior = group.parameters[0].prior
    rate = f"of {prior.min:g}" if prior.is_fixed else f"drawn from a prior ({prior})"
    counted = f" ({group.found:,} in {group.sites:,} bases)" if project.data.observed else ""
    return (
        f"The density of SNPs{counted} was a statistic, with a mutation rate {rate} for each base "
        "and generation, so that sizes are effective numbers of individuals and times are in "
        "generations."
    )


def sanity_check(project: Project) -> str:
    """Say what the sites and the rate imply, for the user to check. It is empty without them."""
    if not (group := project.snps) or not (diversity := snp_diversity(project)):
        return ""
    source = ", counted in the file," * group.sites_from_file
    text = f"{group.found:,} SNPs in {group.sites:,} bases{source} give {diversity}."
    loci = project.data.only(Marker.SNP).locus_table
    alone = _MANY_TAGS <= len(loci) == group.found == len(np.unique(loci.contig))
    if (alone or group.per_tag > 1) and group.selection.window is None:
        text += (
            " The file has one SNP a tag: if others were removed, the sites must be scaled down "
            "by the share that was kept."
        )
    return text


TREATMENT = Treatment(_findings, _description)
