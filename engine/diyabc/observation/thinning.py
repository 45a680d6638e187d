"""One SNP was kept of each tag, so a long genealogy counts for less than its length."""

from collections.abc import Iterator
from dataclasses import replace

from diyabc.data.genotypes import Genotypes
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc.observation.grid import round_off
from diyabc.observation.snps_per_tag import share_alone, skewed_per_tag
from diyabc.observation.treatment import Treatment

#: Ratios of sizes are off by about 0.15 times the error in 1 / per_tag, so this is nearly 10%.
_HARMLESS = 0.6
#: The data are not thinned if under this share of SNPs are alone on their tags.
_UNTHINNED = 0.5


def _evidence(group: SnpGroup, data: Genotypes) -> tuple[float, str] | None:
    """Return the SNPs that a variable tag had, and what shows it, if anything does."""
    skewed = skewed_per_tag(data)
    if skewed and skewed > group.thinned_from + 1:
        return skewed, (
            "The SNPs crowd toward the starts of their tags, as if each were the first of about "
            f"{skewed:.1f}"
        )
    if group.thinned_from > 1:
        return group.thinned_from, f"Thinning keeps one of {group.thinned_from:.1f} SNPs on a tag"
    if group.per_tag > 1 and (alone := share_alone(data)) is not None and alone < _UNTHINNED:
        return 1.0, "Tags are not thinned to one SNP"
    return None


def _findings(project: Project) -> Iterator[Finding]:
    group = project.snps
    if not group or group.genealogies is not Genealogies.WEIGHTED:
        return
    if not (evidence := _evidence(group, project.data)):
        return
    found, cause = evidence
    if abs(1 / group.per_tag - 1 / found) <= _HARMLESS:
        return
    wanted = min(round_off(found), 1000)
    assumed = "every SNP of a tag" if group.per_tag == 1 else f"one of {group.per_tag:g}"
    finding = warning(
        Code.THINNED_SNPS,
        f"{cause}, but the simulations keep {assumed}. That biases ratios of sizes by about 10% "
        "or more. Simulate them alike.",
        fix=f"groups.{group.number}.per_tag={f'{wanted:g}' if wanted > 1 else ''}",
    )
    yield replace(finding, key=("groups", group.number - 1, "per_tag"))


def _description(project: Project) -> str:
    group = project.snps
    if not group or group.per_tag == 1 or group.genealogies is not Genealogies.WEIGHTED:
        return ""
    return (
        f"As one SNP was kept of a mean of {group.per_tag:g} on a variable tag, genealogies were "
        "weighted by their chance of carrying any."
    )


TREATMENT = Treatment(_findings, _description)
