"""Migration and gradual size change, against theory and msprime. A 10% error is the control."""

from itertools import permutations

import msprime
import numpy as np
import pytest
from scipy import integrate

from diyabc.statistics.catalogue import CATALOGUE
from tests.simulation.genealogies import msprime_genealogies, our_genealogies
from tests.simulation.msprime_model import msprime_rows
from tests.support import LIMIT, assert_mean, make_project, mutation, simulated, z_scores

NEVER = 10**9
TWO = "0 sample 1; 0 sample 2"


@pytest.mark.parametrize("coalescence", ["continuous", "auto"])
def test_the_island_model(tmp_path, coalescence):
    demes, size, m = 4, 500, 2e-4
    flows = "; ".join(f"0 migrate {p} {q} {m}" for p, q in permutations(range(1, demes + 1), 2))
    ends = "; ".join(f"{NEVER} merge 1 {p}" for p in range(2, demes + 1))
    events = f"{f'{size} ' * demes}; {TWO}; {flows}; {ends}"
    project = make_project(tmp_path, events, samples=[1, 1], coalescence=coalescence)
    *_, within, between, _ = our_genealogies(project, 12_000).T
    assert_mean(within, 2 * size * demes)  # Strobeck (1987)
    assert_mean(between, 2 * size * demes + 1 / (2 * m))  # Slatkin (1991)


def test_generation_by_generation_against_the_exact_chain(tmp_path):
    """Each lineage moves with its population's probability, and then picks a parent."""
    moves, copies = np.array([[0.7, 0.3], [0.05, 0.95]]), np.array([4, 20])
    apart = np.kron(moves, moves) * (1 - np.diag(1 / copies)).ravel()
    exact = np.linalg.solve(np.eye(4) - apart, np.ones(4))[[0, 1, 3]]
    events = f"2 10; {TWO}; 0 migrate 1 2 0.3; 0 migrate 2 1 0.05; {NEVER} merge 1 2"
    project = make_project(tmp_path, events, samples=[1, 1], coalescence="generations")
    for times, expected in zip(our_genealogies(project, 12_000).T[2:], exact, strict=True):
        assert_mean(times, expected)


@pytest.mark.parametrize(("now", "then"), [(20_000, 100), (100, 5000)])
@pytest.mark.parametrize("coalescence", ["continuous", "generations"])
def test_pair_times_under_exponential_change(tmp_path, now, then, coalescence):
    events = f"9; 0 sample 1; 0 varNe 1 {now}; 400 expNe 1 {then}"
    project = make_project(tmp_path, events, samples=[1], coalescence=coalescence)
    rate = np.log(now / then) / 400

    def apart(time):
        return np.exp(-np.expm1(rate * time) / (2 * now * rate))

    expected = integrate.quad(apart, 0, 400)[0] + apart(400) * 2 * then
    assert_mean(our_genealogies(project, 20_000)[:, 0], expected)


def asymmetric():
    model = msprime.Demography.isolated_model([300, 2000])
    model.migration_matrix[:] = [[0, 1e-4], [2e-5, 0]]
    model.add_mass_migration(20_000, source=1, dest=0, proportion=1)
    model.add_migration_rate_change(20_000, rate=0)
    return model


def starting_and_stopping():
    model = msprime.Demography.isolated_model([400, 400])
    model.add_migration_rate_change(200, rate=2e-3, source=1, dest=0)
    model.add_migration_rate_change(700, rate=0)
    model.add_mass_migration(9000, source=1, dest=0, proportion=1)
    return model


def growing_with_a_ghost():
    model = msprime.Demography.isolated_model([8000, 200, 500])
    model.populations[0].growth_rate = np.log(8000 / 100) / 600
    model.migration_matrix[0, 2], model.migration_matrix[2, 1] = 1e-3, 1e-3
    model.add_population_parameters_change(100, growth_rate=np.log(200 / 900) / 800, population=1)
    model.add_population_parameters_change(600, initial_size=100, growth_rate=0, population=0)
    model.add_population_parameters_change(900, initial_size=900, growth_rate=0, population=1)
    model.add_mass_migration(1000, source=2, dest=1, proportion=1)
    model.add_migration_rate_change(1000, rate=0)
    model.add_mass_migration(9000, source=1, dest=0, proportion=1)
    return model


#: Our scenario, msprime's, and the migration rate.
CASES = {
    "asymmetric": (
        f"300 2000; {TWO}; 0 migrate 1 2 m; 0 migrate 2 1 2e-5; 20000 merge 1 2",
        asymmetric,
        1e-4,
    ),
    "starting and stopping": (
        f"400 400; {TWO}; 200 migrate 2 1 m; 700 migrate 2 1 0; 9000 merge 1 2",
        starting_and_stopping,
        2e-3,
    ),
    "growing with a ghost": (
        f"8000 200 500; {TWO}; 0 migrate 1 3 m; 0 migrate 3 2 1e-3; 600 expNe 1 100; "
        "100 varNe 2 200; 900 expNe 2 900; 1000 merge 2 3; 9000 merge 1 2",
        growing_with_a_ghost,
        1e-3,
    ),
}


@pytest.mark.parametrize("case", ["growing with a ghost", "asymmetric", "starting and stopping"])
@pytest.mark.slow
def test_genealogies_against_msprime(tmp_path, case):
    events, model, m = CASES[case]
    theirs = msprime_genealogies(model(), [(3, 0, 0), (3, 1, 0)], 20_000)

    def worst(m):
        project = make_project(tmp_path, events, {"m": m}, samples=[3, 3])
        return z_scores(our_genealogies(project, 20_000), theirs).max()

    assert worst(m) < LIMIT < worst(0.9 * m)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_statistics_against_msprime(tmp_path, case):
    events, model, m = CASES[case]
    codes = [code for code in CATALOGUE["microsatellite"] if code != "AML"]
    settings = {"samples": [8, 8], "statistics": codes, "mutations": mutation(1e-3, 0.2)}

    def worst(m):
        ours = simulated(make_project(tmp_path, events, {"m": m}, **settings), 400_000)
        return z_scores(np.column_stack(list(ours.values())), theirs).max()

    project = make_project(tmp_path, events, {"m": m}, **settings)
    theirs = msprime_rows(project, 100_000, 1e-3, 0.2, demography=model(), samples={0: 8, 1: 8})
    assert worst(m) < LIMIT < worst(0.9 * m)


@pytest.mark.slow
def test_migration_through_a_bottleneck_against_wright_fisher(tmp_path):
    count = 80_000  # a tenth more flow moves only 4% more of the lineages

    def worst(founders=4, m=0.1):
        events = (
            f"500 500; {TWO}; 0 migrate 1 2 {m}; 3 varNe 1 {founders}; 8 varNe 1 500; "
            "10 migrate 1 2 0; 3000 merge 1 2"
        )
        project = make_project(tmp_path, events, samples=[12, 1])
        return z_scores(our_genealogies(project, count), theirs).max()

    # Half generations leave no doubt about which parents are few. In each generation msprime
    # moves migrants before it applies events, so the flow is stopped in the one before.
    model = msprime.Demography.isolated_model([500, 500])
    model.migration_matrix[0, 1] = 0.1
    model.add_population_parameters_change(3.5, initial_size=4, population=0)
    model.add_population_parameters_change(8.5, initial_size=500, population=0)
    model.add_migration_rate_change(9.5, rate=0)
    model.add_mass_migration(3000, source=1, dest=0, proportion=1)
    algorithms = [msprime.DiscreteTimeWrightFisher(duration=12), msprime.StandardCoalescent()]
    theirs = msprime_genealogies(model, [(12, 0, 0), (1, 1, 0)], count, model=algorithms)
    assert worst() < LIMIT < min(worst(founders=5), worst(m=0.11))
