"""SNPs that share tags or chromosomes hold less information than their number."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from diyabc.data.derived import derived
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.observation.block_variance import Linkage, measure_linkage
from diyabc.observation.grid import round_down
from diyabc.observation.treatment import Treatment

#: With this many times too many SNPs, 95% intervals still cover 92%.
_HARMLESS = 1.25
#: With this many times too few, intervals are nearly twice as wide as they need be.
_WASTEFUL = 3
#: Whoever simulates at least so many may well be saving time on purpose.
_PLENTY = 5000
_FEWEST = 2


@lru_cache(2)
def _linkage(data: Genotypes) -> Linkage:
    return Linkage(*derived(measure_linkage, data.only(Marker.SNP)))


def _findings(project: Project) -> Iterator[Finding]:
    if not (group := project.snps) or not group.loci:
        return
    linkage, snps = _linkage(project.data), len(group.loci)
    worth, setting = snps / linkage.design_effect, f"groups.{group.number}.independent="
    enough = max(int(round_down(worth)), _FEWEST)
    measured = (
        f"The {snps:,} SNPs are linked: among {linkage.blocks:,} blocks they vary like about "
        f"{_rough(worth):,} independent ones{'' if linkage.levelled else ' or fewer'}"
    )
    if group.simulated > max(_HARMLESS * worth, enough):
        finding = warning(
            Code.LINKED_SNPS,
            f"{measured}, but {group.simulated:,} are simulated. So intervals will be too narrow "
            f"and choices too sure. Simulate {enough:,}, and still observe all.",
            fix=f"{setting}{enough}",
        )
    elif group.simulated < min(worth / _WASTEFUL, _PLENTY):
        linked = linkage.design_effect > _HARMLESS
        finding = warning(
            Code.FEW_SIMULATED_SNPS,
            f"{measured if linked else f'The {snps:,} SNPs show little or no linkage'}, but only "
            f"{group.simulated:,} are simulated. So intervals will be wider than they need be. "
            f"Simulate {f'{enough:,}' if linked else 'all'}.",
            fix=f"{setting}{enough if linked else ''}",
        )
    else:
        return
    yield replace(finding, key=("groups", group.number - 1, "independent"))


def _rough(number: float) -> int:
    return max(round(float(f"{number:.2g}")), 1)


def _description(project: Project) -> str:
    if not (group := project.snps) or group.simulated == (snps := len(group.loci)):
        return ""
    if not project.data.observed:
        return f"The {snps:,} SNPs were simulated as {group.simulated:,} independent ones."
    done = (
        f"Observed statistics came from all {snps:,} SNPs, and simulated ones from "
        f"{group.simulated:,} independent SNPs"
    )
    if (linkage := _linkage(project.data)).design_effect == 1:
        return f"{done}."
    doubt = "" if linkage.levelled else " or fewer, as it still rose with the blocks' length"
    return (
        f"{done}, to allow for linkage: the variance among {linkage.blocks:,} blocks was that of "
        f"about {_rough(snps / linkage.design_effect):,}{doubt}."
    )


TREATMENT = Treatment(_findings, _description)
