"""The density of simulated SNPs, against Watterson's formula and msprime."""

import msprime
import numpy as np
import pytest

from tests.support import LIMIT, assert_mean, make_project, simulated, snp_text

RATE, SIZE, GENES, LOCI = 1e-8, 50_000, 8, 200


def densities(folder, events=f"{SIZE}; 0 sample 1", data=None, rows=400, **more):
    group = {"marker": "snp", "statistics": ["HWm"], "sites": 10**6, "mutation_rate": RATE}
    group = {"genealogies": "weighted", **group, **more}
    project = make_project(folder, events, data=data or snp_text([4], "A" * LOCI), groups=[group])
    return 10 ** simulated(project, rows)[project.statistics[-1]]


def watterson(genes=GENES, least=1, copies=2):
    return 2 * copies * SIZE * RATE * sum(1 / i for i in range(least, genes - least + 1))


@pytest.mark.parametrize(
    ("settings", "least"),
    [
        ({}, 1),
        ({"mac": 2}, 2),
        ({"maf": 0.3}, 3),
        ({"genealogies": "hudson"}, 1),
        ({"genealogies": "hudson", "mac": 2}, 2),
        ({"per_tag": 4}, 1),
        ({"independent": 100}, 1),
    ],
)
def test_the_density_is_wattersons(tmp_path, settings, least):
    assert_mean(densities(tmp_path, **settings), watterson(least=least))


def test_the_x_has_three_quarters_of_the_copies(tmp_path):
    found = densities(tmp_path, data=snp_text([4], "X" * LOCI))
    assert_mean(found, watterson(genes=6, copies=1.5))


def test_bases_with_fewer_genotypes_give_fewer_snps(tmp_path):
    # Half of the SNPs are typed in two individuals, so more than half of the bases are.
    lines = snp_text([4], "A" * LOCI).splitlines()
    for row in (-1, -2):
        lines[row] = lines[row][:-LOCI] + " 9" * (LOCI // 2)
    found = densities(tmp_path, data="\n".join(lines) + "\n")
    assert_mean(found, 2 / (1 / watterson() + 1 / watterson(genes=4)))


@pytest.mark.parametrize(("settings", "count"), [({}, LOCI), ({"independent": 50}, 50)])
def test_the_noise_is_that_of_a_count_of_the_simulated_snps(tmp_path, settings, count):
    rows = 1000
    variance = np.log(densities(tmp_path, rows=rows, mac=2, **settings)).var()
    # The mean length of the genealogies that were tried adds a tenth or so.
    assert 1 - LIMIT * (2 / rows) ** 0.5 < variance * count < 1.1 + LIMIT * (2 / rows) ** 0.5


@pytest.mark.parametrize("migration", [0, 2e-5])
def test_two_populations_against_msprime(tmp_path, migration):
    demography = msprime.Demography.isolated_model([SIZE, 10_000])
    demography.migration_matrix[1, 0] = migration
    demography.add_mass_migration(80_000, source=1, dest=0, proportion=1)
    demography.add_migration_rate_change(80_000, rate=0)
    trees = msprime.sim_ancestry(
        {0: 4, 1: 4}, demography=demography, num_replicates=2000, random_seed=1
    )
    theirs = RATE * np.array([each.first().total_branch_length for each in trees])
    flow = f"0 migrate 2 1 {migration}; " * (migration > 0)
    events = f"{SIZE} 10000; 0 sample 1; 0 sample 2; {flow}80000 merge 1 2"
    ours = densities(tmp_path, events, snp_text([4, 4], "A" * LOCI), rows=200)
    error = np.sqrt(ours.var() / len(ours) + theirs.var() / len(theirs))
    assert abs(ours.mean() - theirs.mean()) < LIMIT * error < 0.06 * theirs.mean()
