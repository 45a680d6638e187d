"""Sizes near 100,000, with all the SNPs of each tag, and known sites and mutation rate."""

from validation.msprime_snps import BASES, RATE, write_snps
from validation.outside_data import THREE, one_of_the_three, three_origins
from validation.real_data.case import RATIOS, Case, truth_of_the_three

#: Sizes and times are so many times those of the other cases.
_LARGER, _SNPS = 10, 3000


def _write(folder, seed):
    history = one_of_the_three(seed)[0]
    for population in history.populations:
        population.initial_size *= _LARGER
    for event in history.events:
        event.time *= _LARGER
        if getattr(event, "initial_size", None):
            event.initial_size *= _LARGER
    return write_snps(folder, history, THREE, _SNPS, seed)


def _truth(seed):
    name, values = truth_of_the_three(seed)
    return name, {key: _LARGER * value for key, value in values.items()}


def _told(files):
    """The survey ended at the last SNP. Tags are numbered whether or not they vary."""
    tag, position = files[0].read_text().splitlines()[-1].split("\t")[:2]
    sites = (int(tag.removeprefix("tag")) - 1) * BASES + int(position)
    return {"sites": sites, "mutation_rate": RATE}


def _scenarios(values, project):
    three_origins(values, project)
    values["priors"]["ta"] = {"min": 10 * _LARGER, "max": 500 * _LARGER}


def _untreated(values, project):
    """The project as `new` makes it without the sites and the rate."""
    del values["groups"][0]["sites"], values["groups"][0]["mutation_rate"]
    for name in ("N1", "N2", "N3", "NA", "t"):
        values["priors"][name] = {"min": 10, "max": 10_000}
    three_origins(values, project)


CASES = {
    "sizes near 100,000": Case(
        _write, _untreated, _told, _scenarios, _truth, (*RATIOS, "N1", "NA", "t")
    )
}
