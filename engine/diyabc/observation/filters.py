"""SNPs with rare alleles were filtered out of the file before it came to us."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.model.snps import most_genes
from diyabc.observation.treatment import Treatment
from diyabc.statistics.flatten import snp_counts


def _unit(project: Project) -> str:
    return "reads" if project.data.is_pool_seq else "copies"


def _findings(project: Project) -> Iterator[Finding]:
    if not (group := project.snps):
        return
    needed, genes = project.data.least_count, most_genes(project.data)
    # Missing genotypes blur where a filter on frequency lay.
    usual, blur = genes, needed // 10
    if project.data.is_pool_seq:
        usual, blur = int(np.median(snp_counts(project.data)[0].sum(axis=0))), 0
    if group.selection.least_copies(np.array(usual)) >= needed - blur:
        return
    cause = (
        f"SNPs with under {needed} {_unit(project)} of their rarer allele seem to have been "
        "filtered out of the file, but the simulations keep them. That mimics a decline, and "
        "biases every estimate."
    )
    # A SNP with that many copies among any of the file's individuals has passed the filter.
    advice, fix = "Filter both alike.", f"groups.{group.number}.mac={needed}"
    if needed > genes / 3:
        advice, fix = (
            "These samples are too small to be filtered alike: use an unfiltered file.",
            "",
        )
    finding = warning(Code.FILTERED_SNPS, f"{cause} {advice}", fix=fix or None)
    yield replace(finding, key=("groups", group.number - 1, "mac"))


def _description(project: Project) -> str:
    if not project.snps or (mac := project.snps.selection.mac) == 1:
        return ""
    return (
        f"SNPs with under {mac} {_unit(project)} of their rarer allele were left out of both "
        "observed and simulated data."
    )


TREATMENT = Treatment(_findings, _description)
