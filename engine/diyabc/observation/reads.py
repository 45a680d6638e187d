"""Samples were sequenced as pools, so the data are reads drawn from their genes."""

from diyabc.errors import joined
from diyabc.model.project import Project
from diyabc.observation.treatment import Treatment


def _description(project: Project) -> str:
    if not project.data.is_pool_seq:
        return ""
    samples = project.data.samples
    sizes = joined((f"{each.pool_genes:,} in {each.name}" for each in samples), len(samples))
    filters = dict(project.data.understood).get("filters")
    return (
        f"Samples were sequenced as pools (gene copies: {sizes})"
        + (f", and sites needed {filters}" if filters else "")
        + ". Simulated reads were binomial, at each SNP's observed coverage, with equal shares of "
        "DNA from all individuals and no errors. Gene diversity, F3 and FST (Hivert et al. 2018) "
        "allowed for the sampling of both genes and reads."
    )


TREATMENT = Treatment(lambda _: iter(()), _description)
