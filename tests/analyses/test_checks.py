import numpy as np
import pytest
from scipy import stats

import diyabc
from diyabc.inference.p_values import mahalanobis_p_value
from tests.support import make_project, mutation, uniform
from tests.toy import normal_table, toy_project


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_tail_probabilities(tmp_path):
    rng = np.random.default_rng(1)
    result = diyabc.prior_check(
        toy_project(tmp_path, [normal_table(rng, 20_000, s) for s in (1, -5)])
    )
    below = result.statistics["NAL_1_1"].below
    assert below == pytest.approx({"s1": stats.norm.cdf(-1), "s2": 1}, abs=0.01)
    assert result.overall["s1"] == pytest.approx(stats.chi2.sf(1, 3), abs=0.03)
    assert result.overall["s2"] < 0.002
    assert result.warnings == []


def test_the_joint_p_value_is_uniform_even_with_few_data_sets():
    rng = np.random.default_rng(2)
    tails = [
        mahalanobis_p_value(rng.exponential(size=(99, 30)), rng.exponential(size=30))
        for _ in range(500)
    ]
    assert stats.kstest(tails, "uniform").statistic < 0.1


def test_every_analysis_names_a_statistic_that_no_scenario_reaches(tmp_path):
    rng = np.random.default_rng(3)
    project = toy_project(tmp_path, [normal_table(rng, 5000, shift) for shift in (5, 6)])
    for result in (
        diyabc.prior_check(project),
        diyabc.compare(project),
        diyabc.estimate(project, 1),
    ):
        assert said(result, "simulates, in NAL_1_1 (A).")


@pytest.mark.parametrize(
    ("truth", "noise", "transform", "expected"),
    [
        (0.5, 0.1, "logit", []),
        (0.1, 0.03, "logit", []),
        (1.05, 0.1, "logit", ["piled against its prior's upper bound"]),
        (-0.05, 0.1, "none", ["fall outside its prior", "piled against its prior's lower bound"]),
        (0.5, 50, "logit", ["almost nothing about r"]),
    ],
)
def test_posterior_warnings(tmp_path, truth, noise, transform, expected):
    r, offsets = normal_table(np.random.default_rng(4), 100_000, 0)
    offsets[:, 0] += (r - truth) / noise
    result = diyabc.estimate(toy_project(tmp_path, [(r, offsets)]), 1, transform=transform)
    assert len(result.warnings) == len(expected)
    assert all(said(result, words) for words in expected)


def test_disagreeing_methods(tmp_path):
    rng = np.random.default_rng(5)
    # The first scenario has more rows very near the data, and fewer a little further out.
    (r, narrow), wide = normal_table(rng, 10_000, 0), normal_table(rng, 10_000, 0)
    narrow *= np.where(r < 0.05, 0.01, 3)[:, None]
    result = diyabc.compare(toy_project(tmp_path, [(r, narrow), wide]), logistic=8000)
    assert said(result, "direct favours 's1' and logistic 's2'")


def test_pooled_scenarios_count_by_their_weights(tmp_path):
    rng = np.random.default_rng(6)
    (low, first), (high, second) = normal_table(rng, 40_000, 0), normal_table(rng, 10_000, 0)
    project = toy_project(tmp_path, [(low / 2, first), (0.5 + high / 2, second)], weights=[1, 3])
    mean = diyabc.estimate(project, [1, 2], keep=10_000).parameters["r"].mean
    assert mean == pytest.approx(0.25 * 0.25 + 0.75 * 0.75, abs=0.015)


def test_a_model_check_passes_the_true_model_and_catches_a_hidden_bottleneck(tmp_path):
    def check(truth):
        settings = {"samples": [30], "loci": 40, "statistics": ["HET"], "mutations": mutation()}
        files = diyabc.generate(make_project(tmp_path / "truth", truth, **settings), 1)
        data = (tmp_path / "truth" / files.folder / files.files[0]).read_text()
        project = make_project(
            tmp_path / "fit", "N; 0 sample 1", {"N": uniform(100, 5000)}, data=data, **settings
        )
        diyabc.simulate(project, 4000)
        return diyabc.model_check(project, 1)

    assert check("1000; 0 sample 1").warnings == []
    caught = check("60; 0 sample 1; 60 varNe 1 30000")
    assert said(caught, "MGW_1_1")
    assert [name for name, tail in caught.statistics.items() if tail.used] == ["HET_1_1"]
