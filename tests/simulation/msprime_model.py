"""The same locus simulated by msprime, and summarised as a row of a project's table."""

import msprime
import numpy as np

from diyabc.simulation.markers import MicrosatelliteMarkers
from diyabc.statistics.flatten import new_allele_table
from diyabc.statistics.microsatellites import summarise
from diyabc.statistics.observed import NEVER_STOP


def stepwise_model(states, p):
    """Geometric steps that stop at the ends, from an ancestor in the middle."""
    matrix = np.zeros((states, states))
    for state in range(states):
        for step in range(1, 200):
            for end in (max(state - step, 0), min(state + step, states - 1)):
                matrix[state, end] += (1 - p) * p ** (step - 1) / 2
    root = np.arange(states) == (states - 1) // 2
    return msprime.MatrixMutationModel(list(map(str, range(states))), root, matrix)


def msprime_rows(project, rows, rate, p=0.0, **ancestry):
    """For a project of one autosomal locus without missing data."""
    (ladder,) = project.groups[0].ladders
    model = stepwise_model(ladder.states, p)
    _, sampling, columns, _ = MicrosatelliteMarkers(project, ["mumic_1"]).model
    table = new_allele_table(sampling, ladder.motif * ladder.states)
    found = np.zeros((rows, len(project.columns)))
    trees = msprime.sim_ancestry(**ancestry, num_replicates=rows, random_seed=1)
    for seed, (row, tree) in enumerate(zip(found, trees, strict=True), 1):
        genes = np.zeros(tree.num_samples, np.uint16)
        mutated = msprime.sim_mutations(
            tree, rate, model=model, random_seed=seed, record_provenance=False
        )
        for variant in mutated.variants():
            genes[:] = ladder.motif * np.array(variant.alleles, int)[variant.genotypes]
        summarise(sampling, columns, genes, table, row, NEVER_STOP)
    return found
