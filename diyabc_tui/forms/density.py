"""The fields that give SNPs a scale: the bases surveyed, and their mutation rate."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.model.priors import SHAPE_NAMES, Law, Prior
from diyabc.model.project import Project
from diyabc.model.snp_selection import surveyed_sites
from diyabc.model.snps import RATE_HELP, SITES_HELP, SnpGroup, SnpMutation
from diyabc.observation.density import sanity_check
from diyabc.project_file.known_rate import known_rate
from diyabc.project_file.read_density import parse_rate, parse_sites
from diyabc_tui.widgets.fields import Answers, Field


def start_fields(data: Genotypes) -> list[Field]:
    """Make the fields of a new project, where its data can use them."""
    if Marker.SNP in data.markers:
        return _fields("", "", surveyed_sites(data))
    return _fields("", "", 0)[:1] if Marker.SEQUENCE in data.markers else []


def start_options(answers: Answers) -> dict[str, Any]:
    """Return what was typed in those fields, as keywords of `new_project`."""
    return {name: answers[name] for name in ("sites", "mutation_rate") if answers.get(name)}


def check_start(data: Genotypes, answers: Answers) -> None:
    """Raise `UserError` if a new project cannot take these answers."""
    rate, sites = answers.get("mutation_rate"), answers.get("sites")
    _require_both(rate, sites, Marker.SNP not in data.markers or data.invariant_sites > 0)
    known_rate(data, sites or None, rate or None)


def _require_both(rate: str | None, sites: str | None, in_file: bool) -> None:
    if (sites and not rate) or (rate and not sites and not in_file):
        raise UserError("give both the mutation rate and the sites, or neither.")


def density_fields(group: SnpGroup, entry: Values) -> list[Field]:
    """Make the fields of a project's SNPs. `entry` is their group in the project file."""

    def shown(name: str, write: Callable[[object], str]) -> str:
        try:
            return write(entry[name]) if name in entry else ""
        except UserError:
            return str(entry[name])

    rate = shown("mutation_rate", lambda value: _typed(parse_rate(value)))
    return _fields(rate, shown("sites", lambda v: f"{parse_sites(v):,}"), group.sites_in_file)


def _fields(rate: str, sites: str, in_file: int) -> list[Field]:
    default = f"{in_file:,}, counted in the file" if in_file else "unknown"
    return [
        Field("mutation_rate", "Mutation rate", rate, RATE_HELP, placeholder="unknown"),
        Field("sites", "Sites", sites, SITES_HELP, placeholder=default),
    ]


def _typed(prior: Prior) -> str:
    if prior.is_fixed:
        return f"{prior.min:.12g}"
    if prior.law is Law.LOG_UNIFORM:
        return f"{prior.min:.12g}..{prior.max:.12g}"
    numbers = [prior.min, prior.max, *([prior.centre, prior.spread] * (prior.law in SHAPE_NAMES))]
    return f"{prior.law}({', '.join(f'{number:.12g}' for number in numbers)})"


def density_summary(group: SnpGroup) -> str:
    """Say in a few words what sets the scale of a group of SNPs."""
    if group.sites:
        return f"{group.sites:,} bases, rate {group.parameters[0].prior}"
    if group.sites_in_file:
        return f"none: give a rate for the file's {group.sites_in_file:,} bases"
    return "none: give the bases surveyed and their rate"


def implied_by(project: Project, group: SnpGroup, answers: Answers) -> str:
    """Say what the answers imply, while they are being typed."""
    if not answers["mutation_rate"]:
        return ""
    sites = parse_sites(answers["sites"]) if answers["sites"] else group.sites_in_file
    mutation = SnpMutation.at(parse_rate(answers["mutation_rate"]))
    tried = replace(group, sites=sites, mutation=mutation)
    return sanity_check(replace(project, groups=(tried,))) if sites >= group.found else ""


def set_density(entry: Values, group: SnpGroup, answers: Answers) -> None:
    """Write the answers in the group's entry. Empty ones take the settings out."""
    rate, sites = answers["mutation_rate"], answers["sites"]
    _require_both(rate, sites, group.sites_in_file > 0)
    new = {
        "sites": sites and parse_sites(sites),
        "mutation_rate": rate and parse_rate(rate).as_value(),
    }
    for name, value in new.items():
        if value:
            entry[name] = value
        else:
            entry.pop(name, None)
