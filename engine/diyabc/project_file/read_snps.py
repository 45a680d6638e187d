"""Reads the group of SNPs: which are used, and how they came to be in the file."""

from dataclasses import replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.derived import derived
from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.data.snp_loci import LocusNames
from diyabc.findings import Code
from diyabc.model.groups import Mutation
from diyabc.model.snp_selection import SnpFilter, select_snps
from diyabc.model.snps import Genealogies, SnpGroup, most_genes
from diyabc.observation.snps_per_tag import counted_per_tag
from diyabc.project_file.read_density import with_density
from diyabc.project_file.read_panel import read_panel
from diyabc.project_file.setting import Setting
from diyabc.statistics.catalogue import FIS, Column

SNP_KEYS = (
    *("maf", "mac", "count", "start", "thin", "drop", "genealogies"),
    *("discovery", "independent", "per_tag", "sites", "mutation_rate"),
)
_MANY = 10**12


def read_snp_group(
    item: Setting, number: int, columns: tuple[Column, ...], data: Genotypes
) -> SnpGroup:
    if data.is_pool_seq and any(column.statistic is FIS[Marker.SNP] for column in columns):
        raise item["statistics"].error("pools show no heterozygotes, and so no FISm. Remove it.")
    selection = _read_selection(item, data)
    used: Ints = np.flatnonzero(data.locus_table.is_snp)
    every = len(used)
    thinned_from = 1.0
    if data.observed:
        with item["count"].reporting():
            choice = select_snps(data, selection)
            used = choice.used
            if selection.window is not None:
                thinned_from = derived(counted_per_tag, data, selection)
            if len(used) < every:
                some = f"{every - len(used):,} of {every:,} SNPs are left out"
                item.warn(Code.LOCI_LEFT_OUT, f"{some}: {choice.left_out}.")
    genealogies = item["genealogies"].choice(Genealogies, Genealogies.HUDSON)
    loci = LocusNames(data.locus_table, used)
    group = SnpGroup(number, loci, columns, Mutation(), selection, genealogies)
    group = _with_linkage(item, replace(group, thinned_from=thinned_from))
    return with_density(item, group, data)


def _with_linkage(item: Setting, group: SnpGroup) -> SnpGroup:
    independent = item["independent"]
    if not 1 <= (per_tag := item["per_tag"].number(1.0)) <= 1000:
        raise item["per_tag"].error("'per_tag' should be from 1 to 1,000.")
    if per_tag > 1 and group.genealogies is Genealogies.HUDSON:
        item["per_tag"].warn(Code.UNUSED_OPTION, "'per_tag' does nothing under Hudson's method.")
        per_tag = 1.0
    return replace(
        group,
        independent=None if independent.value is None else independent.whole(2, _MANY),
        per_tag=per_tag,
    )


def _read_selection(item: Setting, data: Genotypes) -> SnpFilter:
    maf, count, thin = item["maf"].number(data.maf), item["count"], item["thin"]
    if not 0 <= maf <= 0.5:
        raise item["maf"].error("'maf' should be from 0 to 0.5.")
    counts: list[tuple[Inheritance | None, int]] = []
    if isinstance(count.value, dict):
        entries = (
            entry for entry in count.only(*Inheritance).entries() if entry.name in list(Inheritance)
        )
        counts += [(Inheritance(entry.name), entry.whole(1, _MANY)) for entry in entries]
    elif count.value is not None:
        counts.append((None, count.whole(1, _MANY)))
    window = None if thin.value is None else 0 if thin.value == "contig" else thin.whole(1, _MANY)
    if window is not None and not data.loci[data.markers[Marker.SNP][0]].contig:
        raise thin.error("thinning needs positions, which this file lacks. Remove 'thin'.")
    dropped = tuple(sorted({entry.text() for entry in item["drop"].items()}))
    mac = item["mac"].whole(1, max(most_genes(data) // 2, 1), data.mac)
    start, panel = item["start"].whole(1, _MANY, 1), read_panel(item["discovery"], data)
    return SnpFilter(maf, window, start, tuple(counts), dropped, mac, panel)
