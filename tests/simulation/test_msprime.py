"""Means and variances of the statistics against msprime's, with a 10% error as the control."""

import msprime
import numpy as np
import pytest

from diyabc.statistics.catalogue import CATALOGUE
from tests.simulation.msprime_model import msprime_rows
from tests.support import LIMIT, make_project, mutation, simulated, slow, z_scores


def worst(project, theirs):
    ours = np.column_stack(list(simulated(project, 40_000).values()))
    return z_scores(ours, theirs).max()


@pytest.mark.slow
def test_admixture_with_a_ghost_and_serial_samples(tmp_path):
    def project(rate=1e-3, share=0.7):
        return make_project(
            tmp_path,
            "500 2000 1000 300; 0 sample 1; 0 sample 2; 150 sample 3; "
            f"40 split 2 4 3 {share}; 400 merge 1 4; 900 varNe 3 200; 2500 merge 1 3; "
            "2500 varNe 1 1500",
            samples=[8, 8, 8],
            statistics=CATALOGUE["microsatellite"],
            mutations=mutation(rate, p=0.25),
            states=15,
        )

    demography = msprime.Demography.isolated_model([500, 2000, 1000, 300])
    demography.add_mass_migration(40, source=1, dest=3, proportion=0.7)
    demography.add_mass_migration(40, source=1, dest=2, proportion=1)
    demography.add_mass_migration(400, source=3, dest=0, proportion=1)
    demography.add_population_parameters_change(900, initial_size=200, population=2)
    demography.add_mass_migration(2500, source=2, dest=0, proportion=1)
    demography.add_population_parameters_change(2500, initial_size=1500, population=0)
    samples = [msprime.SampleSet(8, i, time) for i, time in enumerate([0, 0, 150])]
    theirs = msprime_rows(project(), 6000, 1e-3, 0.25, demography=demography, samples=samples)
    assert worst(project(), theirs) < LIMIT
    assert worst(project(rate=1.1e-3), theirs) > LIMIT
    assert worst(project(share=0.77), theirs) > LIMIT


@pytest.mark.parametrize("generations", [3, *map(slow, [1, 2, 4, 5])])
@pytest.mark.slow
def test_bottlenecks_against_wright_fisher(tmp_path, generations):
    def project(founders=10, lasting=generations):
        return make_project(
            tmp_path,
            f"5000; 0 sample 1; 3 varNe 1 {founders}; {3 + lasting} varNe 1 5000",
            samples=[25],
            statistics=["NAL", "HET", "MGW"],
            # Long steps make nearly every founding lineage a different allele.
            mutations=mutation(2e-3, p=0.7),
            states=101,
        )

    # Half generations leave no doubt about which parents are few.
    demography = msprime.Demography.isolated_model([5000])
    demography.add_population_parameters_change(3.5, initial_size=10)
    demography.add_population_parameters_change(3.5 + generations, initial_size=5000)
    model = [msprime.DiscreteTimeWrightFisher(duration=10), msprime.StandardCoalescent()]
    theirs = msprime_rows(
        project(), 1500, 2e-3, 0.7, demography=demography, samples=25, model=model
    )
    assert worst(project(), theirs) < LIMIT
    assert worst(project(founders=9), theirs) > LIMIT
    assert worst(project(lasting=generations - 1), theirs) > LIMIT
