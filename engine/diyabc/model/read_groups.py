"""Reads the locus groups of a project file."""

from dataclasses import replace

from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError, counted, listing, suggest
from diyabc.model.microsatellites import (
    Hierarchy,
    Ladder,
    LocusSpread,
    MicrosatelliteGroup,
    Mutation,
    guess_ladder,
    states_spanned,
)
from diyabc.model.read_priors import read_prior
from diyabc.model.settings import Setting
from diyabc.statistics.catalogue import CATALOGUE, Column, parse_columns

_LONGEST_MOTIF, _WIDEST_RANGE = 20, 1000


def read_groups(section: Setting, data: Genotypes) -> tuple[MicrosatelliteGroup, ...]:
    if not section.items():
        raise section.error("there is no group of loci. Add a [[groups]] section.")
    groups: list[MicrosatelliteGroup] = []
    free = {locus.name: index for index, locus in enumerate(data.loci)}
    for number, item in enumerate(section.items(), 1):
        with item.reporting():
            item.only(
                "marker",
                "statistics",
                "mutation",
                "loci",
                *([] if data.observed else ["inheritance"]),
            )
            marker = item["marker"].text(MicrosatelliteGroup.marker)
            if marker not in CATALOGUE:
                raise item["marker"].error(f"'{marker}' is no marker. {suggest(marker, CATALOGUE)}")
            ladders = _read_ladders(item["loci"], data, free)
            columns = _read_columns(item["statistics"], marker, number, len(data.samples))
            mutation = _read_mutation(item["mutation"])
            groups.append(MicrosatelliteGroup(number, ladders, mutation, columns))
    if not any(item["statistics"].value for item in section.items()):
        raise section.error('no statistic is chosen. Add some, as in statistics = ["NAL", "HET"].')
    if free and len(groups) == len(section.items()):
        left = counted(len(free), "locus is", "loci are")
        section.warn(f"{left} in no group, and so left out: {listing(free)}.")
    return tuple(groups)


def _read_columns(section: Setting, marker: str, group: int, samples: int) -> tuple[Column, ...]:
    columns: list[Column] = []
    for item in section.items():
        with item.reporting():
            columns += parse_columns(item.text(), marker, group, samples)
    return tuple(dict.fromkeys(columns))


def _read_ladders(section: Setting, data: Genotypes, free: dict[str, int]) -> dict[str, Ladder]:
    """Takes the group's loci out of `free`, which maps the loci in no group to their index."""
    if not section.entries():
        raise section.error("the group has no locus. List its loci under [groups.loci].")
    ladders = {}
    for entry in section.entries():
        with entry.reporting(f"locus {entry.name} "):
            if entry.name not in free:
                names = [locus.name for locus in data.loci]
                if entry.name in names:
                    raise UserError("is in two groups. Remove it from one.")
                raise UserError(f"is not in the data file. {suggest(entry.name, names)}")
            genes = data.genes(free.pop(entry.name))
            guess = guess_ladder(genes)
            motif = entry.only("motif", "range")["motif"].whole(1, _LONGEST_MOTIF, guess.motif)
            states = entry["range"].whole(2, _WIDEST_RANGE, guess.states)
            if states < (needed := states_spanned(genes, motif)):
                raise UserError(
                    f"has alleles from {genes.min()} to {genes.max()}, which with a motif of "
                    f"{motif} span {needed} states. Raise its range from {states} to {needed} "
                    "or more."
                )
            ladders[entry.name] = Ladder(motif, states)
    return ladders


def _read_mutation(section: Setting) -> Mutation:
    defaults = Mutation().hierarchies
    section.only(*(f"{level}_{name}" for name in defaults for level in ("mean", "locus")))
    return Mutation(**{n: _read_hierarchy(section, n, default) for n, default in defaults.items()})


def _read_hierarchy(section: Setting, name: str, hierarchy: Hierarchy) -> Hierarchy:
    mean, locus = section[f"mean_{name}"], section[f"locus_{name}"]
    with mean.reporting(f"{mean.name}: "):
        if mean.value is not None:
            hierarchy = replace(hierarchy, mean=read_prior(mean))
        _check_probability(hierarchy.mean.min, hierarchy.mean.max)
    with locus.reporting(f"{locus.name}: "):
        locus.only("shape", "min", "max")
        usual = hierarchy.locus
        spread = LocusSpread(
            locus["shape"].number(usual.shape),
            locus["min"].number(usual.min),
            locus["max"].number(usual.max),
        )
        _check_probability(spread.min, spread.max)
        hierarchy = replace(hierarchy, locus=spread)
        means = hierarchy.mean
        if spread.shape and means.max and (means.max < spread.min or means.min > spread.max):
            locus.warn(
                f"{locus.name} keeps loci between {spread.min:g} and {spread.max:g}, where "
                f"{mean.name} never lies, so loci will not follow their mean. Widen {locus.name}."
            )
    return hierarchy


def _check_probability(low: float, high: float) -> None:
    if not 0 <= low <= high <= 1:
        raise UserError("values must lie between 0 and 1.")
