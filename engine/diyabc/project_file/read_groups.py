"""Reads the locus groups of a project file."""

from collections.abc import Iterator

from diyabc import limits
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.errors import UserError, counted, listing, suggest
from diyabc.findings import Code
from diyabc.model.groups import Group
from diyabc.model.microsatellites import Ladder, MicrosatelliteGroup, guess_ladder, states_spanned
from diyabc.model.sequences import SequenceGroup, observed_locus
from diyabc.project_file.read_mutation import read_sequence_mutation, read_stepwise_mutation
from diyabc.project_file.read_snps import SNP_KEYS, read_snp_group
from diyabc.project_file.setting import Setting
from diyabc.statistics.catalogue import Column, parse_columns

_LONGEST_MOTIF, _WIDEST_RANGE = 20, 1000


def read_groups(section: Setting, data: Genotypes) -> tuple[Group, ...]:
    if not section.items():
        raise section.error("there is no group of loci. Add a [[groups]] section.")
    groups: list[Group] = []
    taken: set[str] = set()
    for number, item in enumerate(section.items(), 1):
        with item.reporting():
            groups.append(_read_group(item, number, data, taken))
    if not any(item["statistics"].value for item in section.items()):
        raise section.error('no statistic is chosen. Add some, as in statistics = ["NAL", "HET"].')
    if sum(group.marker is Marker.SNP for group in groups) > 1:
        raise section.error("all SNPs go in one group. Remove the others.")
    with section.reporting():
        limits.require_at_most(sum(len(g.columns) for g in groups), limits.COLUMNS, "statistics")
        limits.require_at_most(len(taken), limits.LOCI, "microsatellites and sequences")
    listed = (each.name for each in data.locus_table.others.values())
    if len(groups) == len(section.items()) and (free := [n for n in listed if n not in taken]):
        left = counted(len(free), "locus is", "loci are")
        section.warn(Code.LOCI_LEFT_OUT, f"{left} in no group, and so left out: {listing(free)}.")
    return tuple(groups)


def _read_group(item: Setting, number: int, data: Genotypes, taken: set[str]) -> Group:
    marker = item["marker"].choice(Marker, Marker.MICROSATELLITE)
    if marker not in data.markers:
        raise item["marker"].error(
            f"the data have no {marker} locus; they have {listing(data.markers)}."
        )
    own = SNP_KEYS if marker is Marker.SNP else ("mutation", "loci")
    item.only("marker", "statistics", *own, *([] if data.observed else ["inheritance"]))
    columns = _read_columns(item["statistics"], marker, number, len(data.samples))
    if marker is Marker.SNP:
        return read_snp_group(item, number, columns, data)
    entries = list(_claim_loci(item["loci"], marker, data, taken))
    if marker is Marker.SEQUENCE:
        names = tuple(entry.only(*([] if data.observed else ["length"])).name for entry in entries)
        stretches = tuple(observed_locus(data, data.index[name]) for name in names)
        return SequenceGroup(
            number, names, columns, read_sequence_mutation(item["mutation"]), stretches
        )
    ladders = {}
    for entry in entries:
        with entry.reporting(f"locus {entry.name} "):
            ladders[entry.name] = _read_ladder(entry, data)
    mutation = read_stepwise_mutation(item["mutation"])
    return MicrosatelliteGroup(number, tuple(ladders), columns, mutation, tuple(ladders.values()))


def _read_columns(section: Setting, marker: Marker, group: int, samples: int) -> tuple[Column, ...]:
    columns: dict[Column, None] = {}
    for item in section.items():
        with item.reporting():
            columns |= dict.fromkeys(parse_columns(item.text(), marker, group, samples))
        if len(columns) > limits.COLUMNS:
            break
    return tuple(columns)


def _claim_loci(
    section: Setting, marker: Marker, data: Genotypes, taken: set[str]
) -> Iterator[Setting]:
    if not section.entries():
        raise section.error("the group has no locus. List its loci under [groups.loci].")
    for entry in section.entries():
        name = entry.name
        if name not in data.index:
            cause = f"is not in the data file. {suggest(name, data.index)}"
        elif data.loci[data.index[name]].marker is not marker:
            cause = f"is a {data.loci[data.index[name]].marker}. Put it in a group of those."
        elif name in taken:
            cause = "is in two groups. Remove it from one."
        else:
            taken.add(name)
            yield entry
            continue
        section.problems.extend(entry.error(f"locus {name} {cause}").problems)


def _read_ladder(entry: Setting, data: Genotypes) -> Ladder:
    genes, given = data.genes(data.index[entry.name]), entry.only("motif", "range").value
    guess = Ladder(2, 2) if len(given) == 2 else guess_ladder(genes)
    motif = entry["motif"].whole(1, _LONGEST_MOTIF, guess.motif)
    states = entry["range"].whole(2, _WIDEST_RANGE, guess.states)
    if states < (needed := states_spanned(genes, motif)):
        raise UserError(
            f"has alleles from {genes.min()} to {genes.max()}, which with a motif of {motif} span "
            f"{needed} states. Raise its range from {states} to {needed} or more."
        )
    return Ladder(motif, states)
