"""The simulator against closed forms. Each check also shows that it would catch a 10% error."""

import math

import pytest
from scipy import special, stats

from diyabc.simulation.simulator import Simulator
from tests.simulation.genealogies import our_genealogies
from tests.support import (
    LIMIT,
    assert_mean,
    genepop_text,
    make_project,
    mutation,
    simulated,
    uniform,
    z_score,
)

WIDE = 999  # states, so that no allele meets an end


@pytest.mark.parametrize(
    ("tag", "title", "copies"),
    [
        ("A", "even", 2),
        ("H", "even", 1),
        ("M", "even", 0.5),
        ("A", "<NM=0.25NF>", 8 * 0.2 * 0.8),
        ("M", "<NM=0.25NF>", 0.8),
        ("X", "even", 1.5),
        ("X", "<NM=0.25NF>", 9 * 0.2 * 0.8 / 1.2),
        ("Y", "even", 0.5),
        ("Y", "<NM=0.25NF>", 0.2),
    ],
)
def test_coalescence_times(tmp_path, tag, title, copies):
    project = make_project(tmp_path, "1000; 0 sample 1", data=genepop_text([6], 1, tag, title))
    n, k = {"A": 12, "X": 9, "Y": 3}.get(tag, 6), 1000 * copies
    heights, lengths, _ = our_genealogies(project, 6000).T
    assert_mean(heights, 2 * k * (1 - 1 / n))
    assert_mean(lengths, 2 * k * sum(1 / i for i in range(1, n)))


def test_generation_by_generation_times_are_geometric(tmp_path):
    project = make_project(tmp_path, "2; 0 sample 1", samples=[1], coalescence="generations")
    heights = our_genealogies(project, 6000)[:, 0]
    assert (heights % 1 == 0).all()
    assert_mean(heights, 4)
    assert_mean(heights == 1, 1 / 4, 1 / 3)


@pytest.mark.parametrize(
    ("lineages", "generations", "by_generations"),
    [
        (60, 1, False),
        (70, 1, True),
        (180, 30, False),
        (200, 30, True),
        (490, 101, False),
        (510, 101, True),
    ],
)
def test_the_papers_rule_chooses_the_algorithm(tmp_path, lineages, generations, by_generations):
    events = f"100; 0 sample 1; {generations} varNe 1 100000"
    project = make_project(tmp_path, events, samples=[lineages // 2])
    simulator = Simulator(project, project.scenarios[0])
    simulator.rows(0, 1)
    assert (simulator.workspace.tree.time[lineages] % 1 == 0) == by_generations


@pytest.mark.parametrize("theta", [0.2, 2, 10])
@pytest.mark.parametrize("coalescence", ["continuous", "generations"])
def test_stepwise_diversity_and_variance(tmp_path, theta, coalescence):
    rates = mutation(theta / 4000)
    project = make_project(
        tmp_path, "1000; 0 sample 1", loci=20, mutations=rates, states=WIDE, coalescence=coalescence
    )
    rows = simulated(project, 3000)
    # Ohta and Kimura (1973), and Moran (1975).
    assert_mean(rows["HET_1_1"], 1 - (1 + 2 * theta) ** -0.5, 1 - (1 + 2.2 * theta) ** -0.5)
    assert_mean(rows["VAR_1_1"], theta / 2)


def square_step(p):
    return (1 + p) / (1 - p) ** 2


@pytest.mark.parametrize(
    ("rates", "expected", "off"),
    [
        (mutation(5e-4, p=0.3), square_step(0.3), square_step(0.33)),
        (mutation(5e-4, p=0.8), square_step(0.8), square_step(0.72)),
        (mutation(0, sni=2e-3), 1, 1.1),  # a base is half a motif
        (mutation(2.5e-4, sni=3e-3), 2, 2.15),
    ],
)
def test_generalised_steps_and_indels(tmp_path, rates, expected, off):
    project = make_project(tmp_path, "1000; 0 sample 1", loci=20, mutations=rates, states=WIDE)
    assert_mean(simulated(project, 4000)["VAR_1_1"], expected, off)


def test_a_narrow_range_saturates(tmp_path):
    rates = mutation(0.01)
    project = make_project(tmp_path, "1000000; 0 sample 1", samples=[2], mutations=rates, states=5)
    rows = simulated(project, 4000)
    assert_mean(rows["HET_1_1"], 4 / 5)
    assert_mean(rows["VAR_1_1"], (5**2 - 1) / 12)


def test_loci_vary_around_the_mean_rate(tmp_path):
    rates = mutation(1e-3) | {"locus_rate": {"shape": 0.7, "min": 1e-4, "max": 2e-3}}
    project = make_project(tmp_path, "1000; 0 sample 1", loci=20, mutations=rates, states=WIDE)
    law = stats.gamma(0.7, scale=1e-3 / 0.7)

    def diversity(factor):
        return law.expect(
            lambda mu: 1 - (1 + 8000 * factor * mu) ** -0.5, lb=1e-4, ub=2e-3, conditional=True
        )

    assert_mean(simulated(project, 2000)["HET_1_1"], diversity(1), diversity(1.1))


def test_each_row_uses_its_own_draw(tmp_path):
    rates = mutation() | {"mean_rate": uniform(1e-4, 1e-3)}
    project = make_project(
        tmp_path, "N; 0 sample 1", {"N": uniform(100, 3000)}, loci=20, mutations=rates, states=WIDE
    )
    rows = simulated(project, 2000)
    assert_mean(rows["VAR_1_1"] / (2 * rows["N"] * rows["mumic_1"]), 1)


# Under the stepwise model, the size variance is µ times the mean time to a pair's ancestor.
@pytest.mark.parametrize(
    ("events", "pair_time"),
    [
        ("200; 0 sample 1; 300 varNe 1 3000", 400 + 5600 * math.exp(-300 / 400)),
        ("200; -100 sample 1; 200 varNe 1 3000", 400 + 5600 * math.exp(-300 / 400)),
        (
            "500 500 500; 0 sample 1; 0 split 1 2 3 0.3; 5000 merge 2 3",
            1000 + 2 * 0.3 * 0.7 * 5000,
        ),
    ],
)
def test_pair_times_under_a_history(tmp_path, events, pair_time):
    project = make_project(tmp_path, events, loci=20, states=WIDE)
    assert_mean(simulated(project, 4000)["VAR_1_1"], 5e-4 * pair_time)


@pytest.mark.parametrize(
    ("events", "apart"),
    [
        ("500 500; 0 sample 1; 0 sample 2; 4000 merge 1 2", 8000),
        ("500; 0 sample 1; 4000 sample 1", 4000),
    ],
)
def test_delta_mu_squared_grows_with_time(tmp_path, events, apart):
    project = make_project(
        tmp_path, events, samples=[10, 10], loci=20, statistics=["DM2"], states=WIDE
    )
    # Goldstein et al. (1995), plus the sampling variance of two means of 20 genes.
    assert_mean(simulated(project, 3000)["DM2_1_1.2"], 5e-4 * (apart + 2 * 1000 / 20))


def test_simulated_data_lack_what_the_observed_lack(tmp_path):
    data = "t\nL1\nL2\nPop\na, 100102 000000\nb, 000000 000000\nc, 000000 000000\n"
    project = make_project(
        tmp_path, "100000; 0 sample 1", data=data, loci=2, mutations=mutation(0.01)
    )
    assert set(simulated(project, 500)["NAL_1_1"]) == {1, 2}


@pytest.mark.parametrize(("tag", "size", "genealogies"), [("H", 1000, 8), ("M", 2000, 1)])
def test_mitochondrial_loci_share_one_genealogy(tmp_path, tag, size, genealogies):
    # The third individual, typed at one locus, makes genes and leaves differ.
    lines = ["t", *(f"L{n} <{tag}>" for n in range(1, 9)), "Pop", "c, 100" + " 000" * 7]
    data = "\n".join([*lines, "a," + " 100" * 8, "b," + " 102" * 8])
    project = make_project(tmp_path, f"{size}; 0 sample 1", data=data, loci=8, states=WIDE)
    simulator, same = Simulator(project, project.scenarios[0]), []
    for row in range(6000):
        simulator.rows(row, row + 1)
        pairs = simulator.workspace.genes[1:].reshape(8, 2)
        same.append((pairs[:, 0] == pairs[:, 1]).all())
    # A pair that meets after t·1,000 generations is the same at a locus with chance exp(−t) I₀(t).
    identity = stats.expon.expect(lambda t: special.i0e(t) ** (8 // genealogies)) ** genealogies
    assert abs(z_score(same, identity)) < LIMIT
