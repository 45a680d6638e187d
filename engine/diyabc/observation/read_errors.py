"""Pools have sequencing errors, which are not simulated.

They make false SNPs, which a least count of reads keeps out, and stray reads at true ones, which
only some statistics mind.
"""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from diyabc.errors import joined
from diyabc.findings import Code, Finding, warning
from diyabc.model.project import Project
from diyabc.observation.treatment import Treatment
from diyabc.statistics.catalogue import DENSITY, column_lines
from diyabc.statistics.flatten import snp_counts
from diyabc.statistics.presets import is_fragile

#: With more errors than this, even the other statistics are biased.
_TOO_MANY = 0.002


def _false_snps(project: Project) -> Iterator[Finding]:
    if not (group := project.snps) or not (data := project.data).read_error:
        return
    needed = data.above_errors
    usual = np.median(snp_counts(data)[0].sum(axis=0))
    if group.selection.least_copies(np.array(usual)) >= needed:
        return
    finding = warning(
        Code.READ_ERRORS,
        f"About 1 read in {1 / data.read_error:,.0f} is wrong, so SNPs with under {needed} reads "
        "of their rarer allele may be false. They mimic growth, and hide the differences between "
        "pools. Leave them out.",
        fix=f"groups.{group.number}.mac={needed}",
    )
    yield replace(finding, key=("groups", group.number - 1, "mac"))


def _too_many(project: Project) -> Iterator[Finding]:
    if project.snps and (error := project.data.read_error) > _TOO_MANY:
        finding = warning(
            Code.READ_ERRORS,
            f"About 1 read in {1 / error:,.0f} is wrong. So many make pools look more alike, and "
            "drift is underestimated whatever is left out. Count only bases of high quality.",
        )
        yield replace(finding, key=("data", "file"))


def _fragile_statistics(project: Project) -> Iterator[Finding]:
    if not (group := project.snps) or not (data := project.data).is_pool_seq:
        return
    fragile = {c.statistic for c in group.columns if is_fragile(c.statistic, data)}
    if not fragile:
        return
    codes = joined(sorted({statistic.spectrum or statistic.code for statistic in fragile}))
    # The density comes by itself, with the mutation rate.
    others = [c for c in group.columns if c.statistic not in fragile | {DENSITY}]
    lines = json.dumps(column_lines(others, len(data.samples)), separators=(",", ":"))
    finding = warning(
        Code.FRAGILE_STATISTICS,
        f"One wrong read makes a pool seem to have an allele that it lacks. Simulated reads have "
        f"no errors, so {codes} can favour a wrong scenario. Leave them out.",
        fix=f"groups.{group.number}.statistics={lines}" if others else None,
    )
    yield replace(finding, key=("groups", group.number - 1, "statistics"))


def _findings(project: Project) -> list[Finding]:
    return [*_too_many(project), *_false_snps(project), *_fragile_statistics(project)]


def _description(project: Project) -> str:
    if not (group := project.snps) or not (data := project.data).is_pool_seq:
        return ""
    sentences = []
    if data.read_error:
        sentences.append(
            f"By the third bases of SNPs, 1 read in {1 / data.read_error:,.0f} was wrong."
        )
    if data.samples[1:] and not any(is_fragile(c.statistic, data) for c in group.columns):
        sentences.append("Statistics that one wrong read can sway (ML, SFS and JSF) were not used.")
    return " ".join(sentences)


TREATMENT = Treatment(_findings, _description)
