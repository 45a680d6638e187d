"""Sync files of three pools, with every base surveyed, and with or without sequencing errors."""

from functools import partial
from itertools import islice

import numpy as np

from diyabc.data.genotypes import Marker
from diyabc.statistics.presets import usual_statistics
from validation.outside_data import one_of_the_three, three_origins
from validation.real_data.case import Case
from validation.real_data.linkage import tag_sites

INDIVIDUALS, COVERAGE, SNPS, SITES = 20, (40, 60, 100), 3000, 150_000
#: The shares of errors that give the SNP's other allele, a transition, and each of the other bases.
_SUBSTITUTIONS = np.array([0.5, 0.25, 0.25])


def _frequencies(folder, seed):
    """The mutant's frequency in each pool at each SNP, which all the cases share."""
    if not (path := folder.parents[1] / "pools' genes" / f"{seed}.npy").exists():
        samples = dict.fromkeys("ABC", INDIVIDUALS)
        sites = tag_sites(one_of_the_three(seed)[0], samples, seed, mutations=0.5)
        genes = np.array([genes for *_, genes in islice(sites, SNPS)])
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, genes.reshape(SNPS, 3, -1).mean(axis=2))
    return np.load(path)


def sync_text(frequencies, sites, coverage, error, rng):
    """Scatter SNPs among invariant sites, and read each pool with this chance of a wrong base.

    Reads of third bases come on top of the coverage, so that all files can share a table.
    """
    mutant = np.zeros((sites, len(coverage)))
    mutant[rng.choice(sites, len(frequencies), replace=False)] = frequencies
    swapped, *stray = error * _SUBSTITUTIONS
    second = rng.binomial(coverage, mutant + swapped * (1 - 2 * mutant))
    others = [rng.binomial(coverage, each, mutant.shape) for each in stray]
    counts = np.stack([coverage - second, *others, second], axis=2).reshape(sites, -1)
    line = "chr1\t{}\tA" + "\t{}:{}:{}:{}:0:0" * len(coverage) + "\n"
    return "".join(line.format(1000 * n, *row) for n, row in enumerate(counts.tolist(), 1))


def _write(folder, seed, error):
    if not (path := folder / "data.sync").exists():
        rng, found = np.random.default_rng([seed, 2]), _frequencies(folder, seed)
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(sync_text(found, SITES if error else SNPS, COVERAGE, error, rng))
    return path, None


def _scenarios(values, project):
    three_origins(values, project)
    values["groups"][0]["count"] = min(1000, len(project.snps.loci))


def _untreated(values, _):
    values["groups"][0] |= {"mac": 1, "statistics": usual_statistics(Marker.SNP, 3)}


_pools = partial(
    Case,
    told=lambda _: {"pools": [f"{name}={INDIVIDUALS}" for name in "ABC"]},
    scenarios=_scenarios,
    is_treated=lambda project: project.snps.selection.mac > 1,
)
CASES = {
    "pools": _pools(partial(_write, error=0)),
    "pools, 1 read in 1,000 wrong": _pools(partial(_write, error=0.001), _untreated),
    "pools, 1 in 200": _pools(partial(_write, error=0.005)),
}
