"""Real SNPs fall more often on long genealogies, which Hudson's method ignores."""

from collections.abc import Iterator
from dataclasses import replace

from diyabc.data.genotypes import Marker
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.model.snps import Genealogies
from diyabc.observation.treatment import Treatment


def _findings(project: Project) -> Iterator[Finding]:
    group = project.snps
    if not group or group.genealogies is Genealogies.WEIGHTED:
        return
    # Loci that share a genealogy are never weighted.
    if not all(kind.is_linked for kind in project.data.only(Marker.SNP).locus_table.inheritances):
        finding = warning(
            Code.HUDSON_SNPS,
            "SNPs are simulated by Hudson's method, as in DIYABC. It gives too many rare alleles, "
            "so real data seem to show a decline in size. Use weighted genealogies.",
            fix=f"groups.{group.number}.genealogies=weighted",
        )
        yield replace(finding, key=("groups", group.number - 1, "genealogies"))


TREATMENT = Treatment(_findings, lambda _: "")
