"""Each substitution model against its transition probabilities, and statistics against msprime."""

from dataclasses import replace

import msprime
import numpy as np
import pytest
from scipy import linalg

import diyabc
from diyabc.simulation.simulator import Simulator
from diyabc.statistics.catalogue import CATALOGUE
from tests.support import LIMIT, assert_mean, make_project, simulated, z_score, z_scores

FREQUENCIES = np.array([0.4, 0.1, 0.2, 0.3])


def sequence_project(folder, events, samples, model, rate, length=500, codes=("MPD",), **more):
    """One haploid locus, with the base frequencies above."""
    text = "AAAACGGTTT" * (length // 10)
    data = "t\nL <H>\n" + "".join("Pop\n" + f"a, <[{text}]>\n" * size for size in samples)
    mutation = {"model": model, "invariant": 0, "site_shape": 0, "mean_rate": rate}
    group = {"marker": "sequence", "statistics": list(codes), "loci": {"L": {}}}
    group["mutation"] = mutation | {"mean_k1": 6, "mean_k2": 2} | more
    return make_project(folder, events, data=data, groups=[group])


def jumps(model, k1=6, k2=2):
    """Where a mutation of A, C, G or T leads."""
    k1, k2 = {"JK": (1, 1), "TN": (k1, k2)}.get(model, (k1, k1))
    matrix = np.array([[0, 1, k1, 1], [1, 0, 1, k2], [k1, 1, 0, 1], [1, k2, 1, 0]], float)
    matrix *= FREQUENCIES if model in ("HKY", "TN") else 1
    return matrix / matrix.sum(axis=1, keepdims=True)


APART = "1 1; 0 sample 1; 0 sample 2; 1000000 merge 1 2"


@pytest.mark.parametrize("model", ["JK", "K2P", "HKY", "TN"])
def test_the_bases_of_two_diverged_sequences(tmp_path, model):
    project = sequence_project(tmp_path, APART, [1, 1], model, 4e-7, length=5000)
    simulator, shares = Simulator(project, project.scenarios[0]), []
    for row in range(150):
        data = simulator.data_set(row, project.data)[1]
        first, second = data.loci[0].haplotypes[data.genes(0) - 1]
        shares.append(np.bincount(4 * first + second, minlength=16) / 5000)

    def worst(mutations=0.4, **ratios):
        change = linalg.expm(mutations * (jumps(model, **ratios) - np.eye(4)))
        exact = (change.T * FREQUENCIES @ change).ravel()
        return max(abs(z_score(*pair)) for pair in zip(np.transpose(shares), exact, strict=True))

    assert worst() < LIMIT < worst(0.44)
    assert model == "JK" or worst(k1=6.6) > LIMIT
    assert model != "TN" or worst(k2=2.2) > LIMIT


@pytest.mark.parametrize(("invariant", "shape"), [(60, 0), (0, 0.5), (30, 2)])
def test_invariant_sites_and_gamma_rates(tmp_path, invariant, shape):
    settings = {"length": 3000, "codes": ["MPB"], "invariant": invariant, "site_shape": shape}
    project = sequence_project(tmp_path, APART, [1, 1], "JK", 2e-7, **settings)

    def differences(shape, variable=1 - invariant / 100):
        """Jin and Nei (1990)."""
        x = 4 / 3 * 0.4 / variable
        return 3000 * variable * 3 / 4 * (1 - ((1 + x / shape) ** -shape if shape else np.exp(-x)))

    off = differences(1.1 * shape) if shape else differences(0, 0.34)
    assert_mean(simulated(project, 800)["MPB_1_1.2"], differences(shape), off)


@pytest.mark.slow
def test_statistics_with_migration_against_msprime(tmp_path):
    def project(rate=1e-5):
        events = "900 400; 0 sample 1; 0 sample 2; 0 migrate 1 2 5e-4; 3000 merge 1 2"
        codes = [code for code in CATALOGUE["sequence"] if code not in ("SML", "FIS")]
        return sequence_project(tmp_path, events, [7, 6], "TN", rate, 200, codes)

    demography = msprime.Demography.isolated_model([900, 400])
    demography.migration_matrix[0, 1] = 5e-4
    demography.add_mass_migration(3000, source=1, dest=0, proportion=1)
    demography.add_migration_rate_change(3000, rate=0)
    model = msprime.MatrixMutationModel(list("0123"), FREQUENCIES, jumps("TN"))
    settings = {"ploidy": 1, "sequence_length": 200, "num_replicates": 3000, "random_seed": 1}
    base, theirs = project(), []
    numbered = [
        replace(sample, alleles=np.array([[[n, 0]] for n in numbers]))
        for sample, numbers in zip(base.data.samples, (range(1, 8), range(8, 14)), strict=True)
    ]
    trees = msprime.sim_ancestry({0: 7, 1: 6}, demography=demography, **settings)
    for seed, tree in enumerate(trees, 1):
        mutated = msprime.sim_mutations(tree, 1e-5, model=model, random_seed=seed)
        bases = mutated.genotype_matrix(alleles=tuple("0123")).T.astype(np.uint8)
        locus = replace(base.data.loci[0], haplotypes=bases)
        data = replace(base.data, loci=(locus,), samples=tuple(numbered))
        theirs.append(list(diyabc.observed_statistics(replace(base, data=data)).values()))

    def worst(project):
        return z_scores(np.column_stack(list(simulated(project, 30_000).values())), theirs).max()

    assert worst(base) < LIMIT < worst(project(1.1e-5))
