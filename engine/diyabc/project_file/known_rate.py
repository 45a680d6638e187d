"""Gives a new project the mutation rate that its user knows, and priors of the matching scale."""

from dataclasses import dataclass
from typing import Any

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.errors import UserError
from diyabc.model.diversity import group_diversity
from diyabc.model.groups import Group
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scaled_priors import scaled_priors
from diyabc.model.snps import SITES_HELP
from diyabc.project_file.read_density import parse_rate, parse_sites

#: A number, its least and greatest values, or a range or a prior as text or as a table.
Rate = float | str | tuple[float, float] | list[float] | dict[str, Any]
#: The rates of single sequences may lie within this factor of the group's mean.
_AMONG_LOCI = 100


@dataclass(frozen=True)
class KnownRate:
    rate: Prior
    #: None where the file itself holds the invariant sites.
    sites: int | None

    def write(self, values: dict[str, Any], project: Project) -> None:
        """Put the settings in the values of a project file."""
        group = rated_group(project)
        entry, rate = values["groups"][group.number - 1], self.rate
        if group.marker is Marker.SNP:
            entry |= {"sites": self.sites} if self.sites else {}
            entry["mutation_rate"] = rate.as_value()
            return
        spread = entry["mutation"]["locus_rate"]
        spread |= {"min": rate.min / _AMONG_LOCI, "max": rate.max * _AMONG_LOCI}
        entry["mutation"]["mean_rate"] = rate.as_value()


def known_rate(data: Genotypes, sites: object, rate: object) -> KnownRate | None:
    """Check the sites and the rate that are given for a new project, if either is."""
    if sites is None and rate is None:
        return None
    has_snps = Marker.SNP in data.markers
    if not has_snps and Marker.SEQUENCE not in data.markers:
        raise UserError(
            "--sites and --mutation-rate are for SNPs and sequences. Microsatellites have a prior "
            "for their rate: change it on the Mutation screen."
        )
    if sites is not None and not has_snps:
        raise UserError("an alignment holds its own sites. Give only --mutation-rate.")
    if rate is None:
        raise UserError("--sites needs --mutation-rate too, for one base in one generation.")
    if sites is None and has_snps and not data.invariant_sites:
        raise UserError(
            f"--mutation-rate needs --sites too, as the file cannot tell them. {SITES_HELP}"
        )
    return KnownRate(parse_rate(rate), None if sites is None else parse_sites(sites))


def rated_group(project: Project) -> Group:
    """Return the group that a rate for each base concerns: the SNPs, or else the sequences."""
    sequences = [group for group in project.groups if group.marker is Marker.SEQUENCE]
    if not project.snps and len(sequences) != 1:
        raise UserError(
            "one mutation rate for each base needs SNPs, or sequences of one inheritance. Set the "
            "rate of each group on the Mutation screen."
        )
    return project.snps or sequences[0]


def rescale_priors(values: dict[str, Any], project: Project) -> None:
    """Move the broad priors of sizes, times and migration to the scale of the diversity."""
    if not (diversity := group_diversity(project, rated_group(project))):
        raise UserError("priors can be rescaled only with sites, a mutation rate and varying data.")
    histories = (scenario.history for scenario in project.drawable)
    for name, prior in scaled_priors(histories, project.priors, diversity).items():
        values["priors"][name] = prior.as_value()
