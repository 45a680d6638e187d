"""SNPs that were discovered in a panel, against msprime."""

from functools import cache

import msprime
import numpy as np
import pytest

import diyabc
from tests.simulation.test_snps import mutants, snp_project
from tests.support import LIMIT, assert_mean, mutation, simulated, write_project

EVENTS = "900 300 2000; 0 sample 1; 0 sample 2; 400 merge 1 2; 1500 merge 1 3"
#: Genes: 4 of A, 4 of B, 2 further of B's population, and 4 of the unsampled one.
SETS = [range(4), range(4, 8), range(8, 10), range(10, 14)]


@cache
def branch_spectra():
    """(batches, copies in each of the four sets): the length of the branches that lead to them."""
    demography = msprime.Demography.isolated_model([900, 300, 2000])
    demography.add_mass_migration(400, source=1, dest=0, proportion=1)
    demography.add_mass_migration(1500, source=2, dest=0, proportion=1)
    trees = msprime.sim_ancestry(
        {0: 2, 1: 3, 2: 2}, demography=demography, num_replicates=6000, random_seed=1
    )
    spectra = np.array(
        [t.allele_frequency_spectrum(SETS, mode="branch", polarised=True) for t in trees]
    )
    return spectra.reshape(-1, 20, *spectra.shape[1:]).sum(axis=1)


def expected(panel):
    """(batches, 25): the joint spectrum of A and B, among SNPs that vary in these sets."""
    copies = np.indices(branch_spectra().shape[1:])

    def varies(sets):
        return copies[sets].sum(axis=0) % sum(len(SETS[each]) for each in sets) > 0

    kept = (branch_spectra() * (varies(panel) & varies([0, 1]))).sum(axis=(3, 4)).reshape(-1, 25)
    # A batch's share of the ratio of sums, to first order.
    totals = kept.sum(axis=1, keepdims=True)
    shares = kept.sum(axis=0) / totals.sum()
    return shares + (kept - shares * totals) / totals.mean()


@pytest.mark.parametrize(
    ("discovery", "sets", "other"),
    [
        (["A"], [0], [0, 2]),
        ([{"population": "B", "individuals": 1}], [2], [1]),
        ([{"population": 3, "individuals": 2}], [3], [2]),
        (["B", {"population": 3, "individuals": 2}], [1, 3], [1, 2]),
    ],
)
def test_the_joint_spectrum_under_a_panel(tmp_path, discovery, sets, other):
    project = snp_project(tmp_path, EVENTS, [2, 2], genealogies="weighted", discovery=discovery)
    ours = np.array([np.bincount(5 * a + b, minlength=25) / 200 for a, b in mutants(project, 300)])

    def distance(theirs):
        error = np.sqrt(ours.var(axis=0) / len(ours) + theirs.var(axis=0) / len(theirs) + 1e-9)
        return np.max(np.abs(ours.mean(axis=0) - theirs.mean(axis=0)) / error)

    assert distance(expected(sets)) < LIMIT < distance(expected(other))


def test_a_panel_leaves_microsatellites_of_the_same_project_alone(tmp_path):
    snps = {
        "marker": "snp",
        "statistics": ["SFS1p"],
        "count": 100,
        "genealogies": "weighted",
        "discovery": [{"population": "A", "individuals": 1}],
    }
    loci = {f"L{n}": {"motif": 2, "range": 81} for n in range(5)}
    stepwise = {"statistics": ["HET"], "mutation": mutation(2.5e-4), "loci": loci}
    path = write_project(tmp_path, "1000; 0 sample 1", groups=[stepwise, snps]) / "project.toml"
    planned = '[[samples]]\nname = "A"\nindividuals = 4'
    path.write_text(path.read_text().replace('[data]\nfile = "data.gen"', planned))
    rows = simulated(diyabc.load_project(tmp_path), 3000)
    assert_mean(rows["HET_1_1"], 1 - 1 / np.sqrt(1 + 8 * 1000 * 2.5e-4))
    # Of 10 genes, i carry the mutation with chance 1/i, and one of these is in the panel.
    weights = {k: (k + 1) * (9 - k) / (k + 1) for k in range(1, 8)}
    assert_mean(rows["SFS1p_1"], (weights[1] + weights[7]) / sum(weights.values()))
