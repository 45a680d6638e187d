"""The project as a search simulates it: some of its samples, with statistics that suit trees."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.snp_loci import LocusNames
from diyabc.errors import UserError
from diyabc.model.groups import Group
from diyabc.model.project import Project
from diyabc.model.snp_selection import SnpFilter, select_snps
from diyabc.model.snps import SnpGroup, most_genes
from diyabc.statistics.catalogue import CATALOGUE, Column
from diyabc.statistics.presets import is_fragile

#: More SNPs than this are observed, but not simulated.
MOST_SNPS = 5000
#: Each is added to the project's own, unless the group would then have over `_MOST_COLUMNS`.
_WANTED = {
    Marker.SNP: ("HWm", "ML1p", "FST2m", "HBm", "ML2p", "F3m", "F4m"),
    Marker.MICROSATELLITE: ("NAL", "HET", "FST", "N2P", "LIK", "DAS", "AML"),
    Marker.SEQUENCE: ("NHA", "NSS", "MPD", "HST", "MPB"),
}
_MOST_COLUMNS = 900


def with_samples(project: Project, samples: Sequence[int]) -> Project:
    """Return the project with only these samples, which are counted from 1 and in order."""
    number = {sample: new for new, sample in enumerate(samples, 1)}
    data, groups = project.data, list(project.groups)
    if len(samples) < len(data.samples):
        data = replace(data, samples=tuple(data.samples[sample - 1] for sample in samples))
    if snps := project.snps:
        if data is not project.data:
            data, snps = _snps_among(project, snps, data, number)
        groups[snps.number - 1] = replace(snps, independent=min(snps.simulated, MOST_SNPS))
    return replace(
        project,
        data=data,
        groups=tuple(replace(group, columns=_columns(group, number, data)) for group in groups),
        inbreeding={number[n]: prior for n, prior in project.inbreeding.items() if n in number},
        derived={},
    )


def _columns(group: Group, number: dict[int, int], data: Genotypes) -> tuple[Column, ...]:
    columns = {
        column.for_samples(tuple(number[sample] for sample in column.samples)): None
        for column in group.columns
        if number.keys() >= set(column.samples) and column.statistic.columns(len(number))
    }
    for code in _WANTED[group.marker] if group.columns else ():
        statistic = CATALOGUE[group.marker][code]
        has_room = len(columns) + statistic.columns(len(number)) <= _MOST_COLUMNS
        if has_room and not is_fragile(statistic, data):
            choices = statistic.all_samples(len(number))
            columns |= dict.fromkeys(Column(statistic, group.number, each) for each in choices)
    return tuple(columns)


def _snps_among(
    project: Project, group: SnpGroup, data: Genotypes, number: dict[int, int]
) -> tuple[Genotypes, SnpGroup]:
    """Keep the SNPs that would have passed the filters whatever the other samples had."""
    least = int(group.selection.least_copies(np.array(most_genes(project.data))))
    panel = tuple(part._replace(sample=number[part.sample]) for part in group.selection.panel)
    selection = SnpFilter(mac=least, panel=panel)
    try:
        used = select_snps(data, selection).used
    except UserError:
        names = ", ".join(data.names)
        raise UserError(f"no SNP passes the filters among {names} alone. Lower them.") from None
    data = data.with_loci(np.union1d(np.flatnonzero(~data.locus_table.is_snp), used))
    share = len(used) / len(group.loci)
    return data, replace(
        group,
        loci=LocusNames(data.locus_table, np.flatnonzero(data.locus_table.is_snp)),
        selection=selection,
        independent=max(round(group.simulated * share), 1),
        found=max(round(group.found * share), 1),
    )
