"""The frequency spectrum of simulated SNPs, against theory and msprime."""

from dataclasses import replace

import msprime
import numpy as np
import pytest

from diyabc.simulation.simulator import Simulator, observed_statistics
from tests.support import LIMIT, make_project, slow, snp_text, z_scores
from validation.snp_spread import HISTORIES, spread_ratios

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


def _admixed():
    """An admixed sample, and a second one taken from its parent long before the first."""
    demography = msprime.Demography.isolated_model([900, 300, 150])
    demography.add_mass_migration(60, source=2, dest=0, proportion=0.3)
    demography.add_mass_migration(60, source=2, dest=1, proportion=1)
    demography.add_mass_migration(700, source=1, dest=0, proportion=1)
    demography.add_population_parameters_change(700, initial_size=2000, population=0)
    events = (
        "900 300 150; 0 sample 1; 0 sample 3; 200 sample 1; 60 split 3 1 2 {}; 700 merge 1 2; "
        "700 varNe 1 2000"
    )
    sets = [(2, 0, 0), (2, 2, 0), (1, 0, 200)]
    return demography, sets, events.format(0.3), events.format(0.45)


def _bottleneck():
    """Few genealogies outlast the small size, and those carry most of the SNPs."""
    demography = msprime.Demography.isolated_model([50])
    demography.add_population_parameters_change(450, initial_size=20_000)
    events = "50; 0 sample 1; 450 varNe 1 {}"
    return demography, [(4, 0, 0)], events.format(20_000), events.format(500)


@pytest.mark.parametrize(
    ("history", "method"),
    [(_admixed, "weighted"), slow(_admixed, "hudson"), slow(_bottleneck, "weighted")],
)
def test_the_joint_spectrum_from_numbers_of_lineages_against_msprime(tmp_path, history, method):
    demography, sets, right, wrong = history()
    sizes = [size for size, _, _ in sets]
    ends = np.cumsum([0, *sizes]) * 2
    trees = msprime.sim_ancestry(
        [msprime.SampleSet(*each) for each in sets],
        demography=demography,
        num_replicates=8000,
        random_seed=1,
    )
    nodes, options = list(map(range, ends, ends[1:])), {"mode": "branch", "polarised": True}
    lengths = np.array([t.allele_frequency_spectrum(nodes, **options) for t in trees])
    shape, lengths = lengths.shape[1:], lengths.reshape(len(lengths), -1)
    totals = lengths.sum(axis=1, keepdims=True)
    lengths /= totals if method == "hudson" else totals.mean()
    shares = lengths.mean(axis=0)
    variances = (lengths - shares * lengths.sum(axis=1, keepdims=True)).var(axis=0) / len(lengths)

    def distance(events):
        counts = mutants(snp_project(tmp_path, events, sizes, genealogies=method), 500)
        cells = np.ravel_multi_index(tuple(counts.transpose(1, 0, 2)), shape).ravel()
        ours = np.bincount(cells, minlength=len(shares)) / len(cells)
        error = np.sqrt(np.maximum(ours, shares) / len(cells) + variances + 1e-18)
        return np.max(np.abs(ours - shares) / error)

    assert distance(right) < LIMIT < distance(wrong)


def test_missing_genotypes_leave_the_spectrum_of_a_smaller_sample(tmp_path):
    lines = snp_text([GENES // 2 + 3], "A" * 200).splitlines()
    lines[-3:] = [" ".join([*line.split()[:3], *"9" * 199, "1"]) for line in lines[-3:]]
    group = {"marker": "snp", "statistics": ["HWm"], "genealogies": "weighted"}
    project = make_project(tmp_path, "1000; 0 sample 1", data="\n".join(lines), groups=[group])
    exact = np.array([0, *(1 / i for i in range(1, GENES))])
    assert worst(mutants(project, 500)[:, :, :199], exact / exact.sum()) < LIMIT


def test_a_row_is_the_same_with_or_without_its_genotypes(tmp_path):
    project = snp_project(tmp_path, tags="A" * 50 + "X" * 20 + "Y" * 5, genealogies="weighted")
    simulator = Simulator(project, project.scenarios[0])
    found, data = simulator.data_set(3, project.data)
    assert found.statistics == simulator.rows(3, 4).statistics
    assert observed_statistics(replace(project, data=data))["HWm_1"] == pytest.approx(
        found.statistics[0, 0]
    )


@pytest.mark.slow
@pytest.mark.parametrize("history", HISTORIES)
def test_snps_that_share_a_genealogy_widen_no_statistic_by_two_percent(tmp_path, history):
    assert spread_ratios(tmp_path / "project", *HISTORIES[history]) == pytest.approx(1, abs=0.02)
