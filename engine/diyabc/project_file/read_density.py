"""Reads the bases that were surveyed for SNPs, and their rate of mutation."""

from dataclasses import replace

from diyabc.model.groups import check_mutation_range
from diyabc.model.snps import SnpGroup, SnpMutation
from diyabc.project_file.read_priors import read_prior
from diyabc.project_file.setting import Setting
from diyabc.statistics.catalogue import DENSITY, Column


def with_density(item: Setting, group: SnpGroup, passing: int) -> SnpGroup:
    """Give the group its density as a statistic, if both settings are there, and else not.

    `passing` counts the file's SNPs that pass the filters.
    """
    others = tuple(column for column in group.columns if column.statistic is not DENSITY)
    if item["sites"].value is None or item["mutation_rate"].value is None:
        return replace(group, columns=others)
    sites = item["sites"].whole(passing, 10**13)
    rate = read_prior(item["mutation_rate"])
    check_mutation_range("rate", rate.min, rate.max)
    return replace(
        group,
        columns=(*others, Column(DENSITY, group.number, ())),
        mutation=SnpMutation.at(rate),
        sites=sites,
        found=passing * (group.per_tag if group.selection.window is None else 1),
    )
