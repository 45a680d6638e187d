"""The frequency spectrum of simulated SNPs, against theory and msprime."""

import msprime
import numpy as np
import pytest

from diyabc.simulation.simulator import Simulator
from tests.support import LIMIT, make_project, snp_text, z_scores

GENES = 8


def snp_project(folder, events="1000; 0 sample 1", samples=(GENES // 2,), tags="A" * 200, **more):
    group = {"marker": "snp", "statistics": ["HWm"], **more}
    return make_project(folder, events, data=snp_text(samples, tags), groups=[group])


def mutants(project, rows):
    """(rows, samples, loci)."""
    simulator, found = Simulator(project, project.scenarios[0]), []
    genes = np.array([np.count_nonzero(s.alleles, axis=(0, 2)) for s in project.data.samples])
    for row in range(rows):
        simulator.rows(row, row + 1)
        found.append(np.rint(simulator.workspace.table.table.p * genes).astype(int))
    return np.array(found)


def worst(counts, exact):
    """The largest difference, in standard errors, between counted shares and exact ones."""
    shares = np.bincount(counts.ravel(), minlength=len(exact)) / counts.size
    return np.max(np.abs(shares - exact) / np.sqrt((exact * (1 - exact) + 1e-12) / counts.size))


@pytest.mark.parametrize(("maf", "least"), [(0, 1), (0.2, 2), (0.25, 2)])
def test_weighted_genealogies_give_the_neutral_spectrum(tmp_path, maf, least):
    exact = np.array([1 / i if least <= i <= GENES - least else 0 for i in range(GENES)])
    counts = {
        method: mutants(snp_project(tmp_path, genealogies=method, maf=maf), 1000)
        for method in ("weighted", "hudson")
    }
    exact /= exact.sum()
    assert worst(counts["weighted"], exact) < LIMIT < worst(counts["hudson"], exact)


@pytest.mark.parametrize("method", ["hudson", "weighted"])
@pytest.mark.slow
def test_the_joint_spectrum_with_migration_against_msprime(tmp_path, method):
    demography = msprime.Demography.isolated_model([900, 300])
    demography.migration_matrix[1, 0] = 1e-3
    demography.add_mass_migration(3000, source=1, dest=0, proportion=1)
    demography.add_migration_rate_change(3000, rate=0)
    trees = msprime.sim_ancestry(
        {0: 2, 1: 2}, demography=demography, num_replicates=15_000, random_seed=1
    )
    options = {"mode": "branch", "polarised": True}
    lengths = np.array(
        [t.allele_frequency_spectrum([range(4), range(4, 8)], **options).ravel() for t in trees]
    )
    lengths /= lengths.sum(axis=1, keepdims=True) if method == "hudson" else lengths.sum(1).mean()
    theirs = lengths.reshape(-1, 50, 25).mean(axis=1)

    def distance(m):
        events = f"900 300; 0 sample 1; 0 sample 2; 0 migrate 2 1 {m}; 3000 merge 1 2"
        counts = mutants(snp_project(tmp_path, events, [2, 2], genealogies=method), 1000)
        ours = np.array([np.bincount(5 * a + b, minlength=25) / 200 for a, b in counts])
        error = np.sqrt(ours.var(axis=0) / len(ours) + theirs.var(axis=0) / len(theirs) + 1e-18)
        return np.max(np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) / error)

    assert distance(1e-3) < LIMIT < distance(0.8e-3)


@pytest.mark.parametrize(("tag", "linked"), [("Y", True), ("M", True), ("H", False), ("X", False)])
def test_linked_snps_never_show_four_gametes(tmp_path, tag, linked):
    project = snp_project(tmp_path, samples=[16], tags=tag * 20)
    simulator, gametes = Simulator(project, project.scenarios[0]), set()
    for row in range(30):
        (sample,) = simulator.data_set(row, project.data)[1].samples
        first = sample.alleles[sample.males, :, 0].T
        gametes |= {len(set(zip(a, b, strict=True))) for a in first for b in first}
    assert (max(gametes) == 3) == linked


@pytest.mark.slow
def test_y_snps_are_those_of_a_haploid_population_of_males(tmp_path):
    def counts(tag, size, individuals):
        events = f"{size} {size}; 0 sample 1; 0 sample 2; 300 merge 1 2"
        return mutants(snp_project(tmp_path, events, [individuals] * 2, tag), 20_000)[:, :, 0]

    def apart(counts):
        return np.column_stack([counts, np.abs(counts[:, 0] - counts[:, 1])])

    on_y = apart(counts("Y", 1000, 8))
    assert z_scores(on_y, apart(counts("H", 500, 4))).max() < LIMIT
    assert z_scores(on_y, apart(counts("H", 1000, 4))).max() > LIMIT
