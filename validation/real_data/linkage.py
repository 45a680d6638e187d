"""SNPs that share tags or chromosomes, and the first SNP of tags that had several."""

from functools import partial
from itertools import chain, islice

import msprime
import numpy as np

from validation.msprime_snps import BASES, RATE, write_sites
from validation.outside_data import THREE, one_of_the_three
from validation.real_data.case import Case

#: The mutations on an average tag, whatever the sizes of the history.
MUTATIONS = 4


def tag_sites(demography, samples, seed, mutations=MUTATIONS, kept=None):
    """Yield the tag, position and genes of SNPs without end; of each tag, only the first `kept`."""
    rng = np.random.default_rng(seed)
    runs = msprime.sim_ancestry(
        samples,
        demography=demography,
        num_replicates=10**8,
        random_seed=seed,
        record_provenance=False,
    )
    trees = (run.first() for run in runs)
    pilot = list(islice(trees, 100))
    rate = mutations / np.mean([tree.total_branch_length for tree in pilot])
    for tag, tree in enumerate(chain(pilot, trees), 1):
        # The root is the last node, and has no branch.
        times = tree.tree_sequence.nodes_time
        reach = np.cumsum(times[tree.parent_array[: len(times) - 1]] - times[:-1])
        positions = np.unique(rng.integers(1, BASES + 1, rng.poisson(rate * reach[-1])))
        for position in positions[:kept]:
            genes = np.zeros(tree.num_samples(), int)
            genes[list(tree.samples(reach.searchsorted(rng.uniform(0, reach[-1]))))] = 1
            yield f"tag{tag}", position, genes


def chromosome_sites(demography, samples, seed, chromosomes=4, bases=1_000_000):
    """Yield the chromosome, position and genes of every SNP."""
    rng, model = np.random.default_rng(seed), msprime.BinaryMutationModel()
    runs = msprime.sim_ancestry(
        samples,
        demography=demography,
        sequence_length=bases,
        recombination_rate=1e-8,
        num_replicates=chromosomes,
        random_seed=seed,
    )
    for number, run in enumerate(runs, 1):
        mutated = msprime.sim_mutations(run, RATE, model=model, random_seed=rng.integers(1, 2**32))
        for position, genes in zip(mutated.sites_position, mutated.genotype_matrix(), strict=True):
            if genes.any() and not genes.all():
                yield f"chr{number}", int(position) + 1, genes


def _tags(folder, seed, kept=None):
    sites = tag_sites(one_of_the_three(seed)[0], THREE, seed, kept=kept)
    return write_sites(folder, THREE, islice(sites, 1000))


def _chromosomes(folder, seed):
    return write_sites(folder, THREE, chromosome_sites(one_of_the_three(seed)[0], THREE, seed))


def _without(key, values, _):
    values["groups"][0].pop(key, None)


def _nearly_all(values, project):
    """Simulating exactly as many SNPs as each file has would take a table for each file.

    These fewer flatter the untreated figures.
    """
    found = len(project.snps.loci)
    values["groups"][0]["independent"] = max(n for n in (1, 100, 1000, 3000) if n <= found)


CASES = {
    "several SNPs a tag": Case(_tags, partial(_without, "independent")),
    "four linked chromosomes": Case(_chromosomes, _nearly_all),
    "first SNP of diverse tags": Case(partial(_tags, kept=1), partial(_without, "per_tag")),
}
