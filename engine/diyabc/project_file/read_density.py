"""Reads the bases that were surveyed for SNPs, and their rate of mutation."""

import re
from contextlib import suppress
from dataclasses import replace

from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError
from diyabc.findings import Code, Finding, warning
from diyabc.model.priors import Law, Prior, parse_prior
from diyabc.model.snp_selection import select_snps, surveyed_sites
from diyabc.model.snps import SITES_HELP, SnpGroup, SnpMutation
from diyabc.project_file.read_priors import read_prior
from diyabc.project_file.setting import Setting
from diyabc.statistics.catalogue import DENSITY, Column

_MOST_SITES = 10**13
#: Above this, most bases would have mutated several times.
_HIGHEST_RATE = 1e-3
_UNITS = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?"
#: A comma after a first digit, as in 2,5e-8, is a decimal one and parts no range.
_RANGE = re.compile(rf"[\[(]?({_NUMBER})\s*(?:\.\.|to|[-–:]|(?<!^\d),)\s*({_NUMBER})[\])]?")
#: Given sites that differ from the file's own by more than this share are pointed out.
_CLOSE = 0.05


def parse_sites(given: object) -> int:
    """Read a number of bases: 3000000, 3e6, '3,000,000' or '3 Mb'."""
    plain = re.sub(r"(?<=\d)[,_ ](?=\d{3}(?!\d))", "", str(given).strip().lower())
    match = re.fullmatch(rf"({_NUMBER}) ?([kmg]?)(?:bp?)?", plain)
    if not match or not 1 <= (sites := float(match[1]) * _UNITS[match[2]]) <= _MOST_SITES:
        raise UserError(
            "the sites should be a number of bases from 1 to 1e13, such as 3e6 or 3,000,000, not "
            f"'{str(given)[:40]}'."
        )
    return round(sites)


def parse_rate(given: object) -> Prior:
    """Read a mutation rate: a number, a range, which is log-uniform, or a prior."""
    if isinstance(given, dict):
        given = read_prior(setting := Setting(given, lambda _, finding: finding))
        if setting.problems:
            raise UserError(setting.problems)
    if not isinstance(given, Prior):
        text = str(given).strip().lower()
        ends = _RANGE.fullmatch(text)
        if ends:
            given = Prior.of(Law.LOG_UNIFORM, float(ends[1]), float(ends[2]))
        elif "(" in text or re.fullmatch(f"[-+]?{_NUMBER}", text):
            given = parse_prior(text)
        else:
            raise UserError(
                "the mutation rate should be a number such as 2e-8, a range such as 1e-8..3e-8, or "
                f"a prior such as uniform(1e-8, 3e-8), not '{text[:40]}'."
            )
    if not 0 < given.min <= given.max <= _HIGHEST_RATE:
        raise UserError(
            "the mutation rate is for one base in one generation, such as 2e-8. It should be above "
            f"0 and at most {_HIGHEST_RATE:g}, not {str(given).removeprefix('fixed at ')}."
        )
    return given


def with_density(item: Setting, group: SnpGroup, data: Genotypes) -> SnpGroup:
    """Give the group its density as a statistic, if its sites and rate are known, and else not."""
    listed, in_file = group.columns, surveyed_sites(data)
    others = tuple(column for column in listed if column.statistic is not DENSITY)
    group = replace(
        group, columns=others, found=(found := _found(group, data)), sites_in_file=in_file
    )
    given, rate, errors = None, None, len(item.problems)
    with item["sites"].reporting():
        given = None if item["sites"].value is None else parse_sites(item["sites"].value)
    with (setting := item["mutation_rate"]).reporting():
        rate = None if setting.value is None else parse_rate(setting.value)
    if len(item.problems) > errors:
        return group
    if not rate or not (sites := given or in_file):
        _warn_if_unused(item, bool(given), bool(rate), listed != others)
        return group
    if sites < found:
        item["sites"].report(Finding(f"{sites:,} sites cannot hold {found:,} SNPs. {SITES_HELP}"))
        return group
    if in_file and abs(sites - in_file) > _CLOSE * in_file:
        message = (
            f"'sites' is {sites:,}, but the file has calls at {in_file:,} bases that pass its "
            "filters. Unless its SNPs were thinned, use the file's own count."
        )
        fix = f"groups.{group.number}.sites="
        item["sites"].report(warning(Code.DOUBTFUL_DENSITY, message, fix=fix))
    return replace(
        group,
        columns=(*others, Column(DENSITY, group.number, ())),
        mutation=SnpMutation.at(rate),
        sites=sites,
    )


def _found(group: SnpGroup, data: Genotypes) -> int:
    """Count the SNPs that pass the filters which simulations share, whether in use or not."""
    choice = group.selection
    if choice.dropped:  # some of those may not have passed
        choice = replace(choice, dropped=(), window=None, start=1, counts=())
    with suppress(UserError):  # which has been reported
        return select_snps(data, choice).passing if data.observed else len(group.loci)
    return len(group.loci)


def _warn_if_unused(item: Setting, sites: bool, rate: bool, listed: bool) -> None:
    if rate:
        message = f"'mutation_rate' does nothing without 'sites'. Add that. {SITES_HELP}"
        item["mutation_rate"].warn(Code.UNUSED_DENSITY, message)
    elif sites:
        message = "'sites' does nothing without 'mutation_rate'. Add that, for a base a generation."
        item["sites"].warn(Code.UNUSED_DENSITY, message)
    elif listed:
        message = "DEN is left out: the density of SNPs needs 'sites' and 'mutation_rate'."
        item["statistics"].warn(Code.UNUSED_DENSITY, message)
