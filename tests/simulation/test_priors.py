"""The compiled draws, and numpy's for checks and plots, against scipy's laws."""

import numpy as np
import pytest
from scipy import stats

from diyabc.model.draws import draw_priors
from tests.support import LIMIT, make_project, simulated, uniform, z_score

ADMIXED = "9 9 9; 0 sample 1; 1 split 1 2 3 r; 2 merge 2 3"


def both_draws(project, rows=20_000):
    scenario = project.scenarios[0]
    with_numpy = draw_priors(project.parameters(scenario), project.conditions_on(scenario), rows)
    return simulated(project, rows), with_numpy.values


@pytest.mark.parametrize(
    ("prior", "law"),
    [
        ({"law": "uniform"}, stats.uniform()),
        ({"law": "log-uniform"}, stats.loguniform(1e-3, 1)),
        ({"law": "normal", "mean": 0.3, "sd": 0.2}, stats.norm(0.3, 0.2)),
        ({"law": "normal", "mean": -0.5, "sd": 0.1}, stats.norm(-0.5, 0.1)),
        ({"law": "log-normal", "median": 0.2, "geometric_sd": 3}, stats.lognorm(np.log(3), 0, 0.2)),
        ({"law": "gamma", "mean": 0.3, "shape": 2}, stats.gamma(2, 0, 0.15)),
        ({"law": "gamma", "mean": 0.3, "shape": 0.4}, stats.gamma(0.4, 0, 0.75)),
        ({"law": "gamma", "mean": 0.01, "shape": 3}, stats.gamma(3, 0, 0.01 / 3)),
        ({"law": "gamma", "mean": 20, "shape": 4.5}, stats.gamma(4.5, 0, 20 / 4.5)),
    ],
)
def test_truncated_laws(tmp_path, prior, law):
    project = make_project(tmp_path, ADMIXED, {"r": prior | {"min": 0.05, "max": 0.8}}, samples=[1])
    for draws in both_draws(project):
        levels = (law.sf(0.05) - law.sf(draws["r"])) / (law.sf(0.05) - law.sf(0.8))
        assert stats.kstest(levels, "uniform").pvalue > 1e-5


def test_sizes_and_times_are_rounded_before_conditions(tmp_path):
    priors = {"a": uniform(1, 3), "b": uniform(1, 3), "conditions": ["b > a"]}
    project = make_project(tmp_path, "9; 0 sample 1; a varNe 1 9; b varNe 1 9", priors, samples=[1])
    for draws in both_draws(project):
        # Rounding gives 1, 2 and 3 the weights 1, 2 and 1.
        for pair, share in (((1, 2), 0.4), ((1, 3), 0.2), ((2, 3), 0.4)):
            assert abs(z_score((draws["a"] == pair[0]) & (draws["b"] == pair[1]), share)) < LIMIT


def test_a_chain_of_conditions_gives_order_statistics(tmp_path):
    times = ["t1", "t2", "t3", "t4"]
    priors = dict.fromkeys(times, uniform(0, 1e6)) | {"conditions": ["t1<t2", "t4>=t3", "t3>t2"]}
    events = "9; 0 sample 1; " + "; ".join(f"{time} varNe 1 9" for time in times)
    for draws in both_draws(make_project(tmp_path, events, priors, samples=[1])):
        for rank, time in enumerate(times, 1):
            assert stats.kstest(draws[time] / 1e6, stats.beta(rank, 5 - rank).cdf).pvalue > 1e-5


def test_a_condition_spares_a_scenario_that_lacks_its_parameters(tmp_path):
    priors = {"a": uniform(0, 1e6), "b": uniform(0, 1e6), "conditions": ["b > a"]}
    one = "9; 0 sample 1; a varNe 1 9"
    project = make_project(tmp_path, [one, f"{one}; b varNe 1 9"], priors, samples=[1])
    assert abs(z_score(simulated(project, 5000, 1)["a"], 1e6 / 2)) < LIMIT
    assert abs(z_score(simulated(project, 5000, 2)["a"], 1e6 / 3)) < LIMIT
