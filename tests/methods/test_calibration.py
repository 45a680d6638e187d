"""On toy problems whose answer is known, probabilities and their intervals mean what they say."""

import numpy as np
import pytest
from scipy import stats

from diyabc.inference.nearest import Neighbours
from diyabc.methods.classical.probabilities import direct_choice, logistic_choice
from tests.support import LIMIT, slow
from tests.toy import posterior

SHIFTS = np.array([0, 1, -1.5])


def draw(rng, rows):
    scenario = rng.integers(0, 3, rows)
    return scenario, rng.normal(size=(rows, 4)) + np.outer(SHIFTS[scenario], [1, 0, 0, 0])


def nearest(scenario, differences, keep):
    distance = np.linalg.norm(differences, axis=1)
    rows = np.argsort(distance)[:keep]
    return Neighbours(rows, scenario[rows], distance[rows], differences[rows])


@pytest.mark.parametrize("target", [0, 1.5])
@pytest.mark.slow
def test_the_logistic_interval_covers_95_percent(target):
    rng, exact, covered = np.random.default_rng(1), posterior(SHIFTS - target, 1), []
    for _ in range(600):
        scenario, statistics = draw(rng, 6000)
        choice = logistic_choice(
            nearest(scenario, statistics - [target, 0, 0, 0], 2000), np.ones(3)
        )
        covered.append((choice.low <= exact) & (exact <= choice.high))
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 3, abs=0.03)


@pytest.mark.parametrize(
    "choose",
    [
        slow(lambda rows: direct_choice(rows.closest(60), np.ones(3))),
        lambda rows: logistic_choice(rows, np.ones(3)),
        slow(lambda rows: logistic_choice(rows, np.ones(3), lda=True)),
    ],
    ids=["direct", "logistic", "lda"],
)
@pytest.mark.slow
def test_a_scenario_given_probability_p_is_true_that_often(choose):
    rng = np.random.default_rng(2)
    (scenario, statistics), (truth, tests) = draw(rng, 20_000), draw(rng, 1000)
    given = np.array(
        [choose(nearest(scenario, statistics - test, 2000)).probability for test in tests]
    )
    exact = np.array([posterior(SHIFTS - test[0], 1) for test in tests])
    assert np.abs(given - exact).mean() < stats.halfnorm.mean() * np.sqrt(0.25 / 60)
    for low in (0, 0.25, 0.5, 0.75):
        within = (low <= given) & (given <= low + 0.25)
        excess = (np.eye(3)[truth] - given)[within].sum()
        assert abs(excess) < LIMIT * np.sqrt((given * (1 - given))[within].sum())
