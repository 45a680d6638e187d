"""Answers under other priors, against toy tables whose posteriors are known exactly."""

import numpy as np
import pytest
from scipy import stats

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.findings import Code
from diyabc.model.other_priors import other_priors
from diyabc.simulation.simulator import Rows
from diyabc.table.reference import scenario_tables
from tests.support import make_project, uniform
from tests.toy import normal_table, toy_project

GRID = np.arange(100.0, 1001)
#: The density of each prior of N, up to a factor.
DENSITIES = {
    "your priors": np.ones(len(GRID)),
    "sizes: lower 2/3": GRID <= 700,
    "sizes: upper 2/3": GRID >= 400,
    "sizes: log-uniform": 1 / GRID,
}


def sized_project(folder, signals, rows=40_000):
    """In each scenario the first statistic is a function of N, with standard normal noise."""
    events = [f"N N; 0 sample 1; {1 + index} merge 1 2" for index in range(len(signals))]
    project = make_project(folder, events, {"N": uniform(100, 1000)})
    observed = np.array(list(diyabc.observed_statistics(project).values()))
    rng = np.random.default_rng(1)
    for table, signal in zip(scenario_tables(project), signals, strict=True):
        sizes, offsets = rng.uniform(100, 1000, rows).round(), rng.normal(size=(rows, 3))
        offsets[:, 0] += signal(sizes)
        table.store(0, Rows(sizes[:, None], (observed + offsets).astype(np.float32)))
    return project


def by_name(result):
    return {each.name: each for each in (result.baseline, *result.priors)}


def test_posteriors_and_probabilities_are_the_exact_ones(tmp_path):
    signals = [lambda n: (n - 100) / 450, lambda n: (1000 - n) / 400]
    result = diyabc.sensitivity(sized_project(tmp_path, signals), 1)
    for name, density in DENSITIES.items():
        found = by_name(result)[name]
        own, other = (stats.norm.pdf(signal(GRID)) * density for signal in signals)
        exact = GRID[np.searchsorted(own.cumsum() / own.sum(), [0.05, 0.5, 0.95])]
        size = found.parameters["N"]
        assert [size.q050, size.median, size.q950] == pytest.approx(exact, abs=35)
        assert found.choice.probability == pytest.approx(own.sum() / (own + other).sum(), abs=0.04)
    assert (result.sensitive, result.choice_changes) == (["N"], True)
    assert by_name(result)["sizes: upper 2/3"].choice.best == "s2"
    assert result.has(Code.PRIOR_SENSITIVE)
    assert "choice of scenario changes" in result_view(result).headline


def test_a_prior_that_excludes_what_is_measured_is_no_sign_of_sensitivity(tmp_path):
    result = diyabc.sensitivity(sized_project(tmp_path, [lambda n: (n - 250) / 15]), 1)
    upper = by_name(result)["sizes: upper 2/3"]
    assert (upper.excluded, upper.too_few_rows, upper.parameters) == (True, False, {})
    assert by_name(result)["sizes: log-uniform"].parameters
    assert (result.sensitive, result.probability_range, result.findings) == ([], None, [])


def test_scenarios_keep_their_prior_probabilities_under_conditions(tmp_path):
    """Statistics say nothing, and only the second scenario has the condition."""
    events = ["N N; 0 sample 1; 1 merge 1 2", "N M; 0 sample 1; 1 merge 1 2"]
    priors = {"N": uniform(100, 1000), "M": uniform(100, 1000), "conditions": ["N > M"]}
    project = make_project(tmp_path, events, priors, weights=[3, 1])
    observed = np.array(list(diyabc.observed_statistics(project).values()))
    rng = np.random.default_rng(1)
    for columns, table in enumerate(scenario_tables(project), 1):
        sizes = -np.sort(-rng.uniform(100, 1000, (20_000, columns)).round())
        table.store(0, Rows(sizes, (observed + rng.normal(size=(20_000, 3))).astype(np.float32)))
    result = diyabc.sensitivity(project, 2)
    assert result.probability_range == pytest.approx((0.25, 0.25), abs=0.04)
    assert not result.choice_changes
    # The greater of two uniform draws has its median at 1/√2 of their range.
    lower = by_name(result)["sizes: lower 2/3"].parameters["N"]
    assert lower.median == pytest.approx(100 + 600 / np.sqrt(2), abs=20)


def test_noise_does_not_change_an_even_choice(tmp_path):
    """The scenarios mirror each other, so noise puts each first under one of two priors."""
    r, offsets = normal_table(np.random.default_rng(1), 8000, 0)
    result = diyabc.sensitivity(toy_project(tmp_path, [(r, offsets), (1 - r, offsets)]), 1)
    assert len({each.choice.best for each in by_name(result).values()}) > 1
    assert not result.choice_changes


def test_the_bias_of_a_regression_is_not_taken_for_a_shift(tmp_path):
    """The posterior lies well inside both narrowed priors, so truly neither moves it."""
    result = diyabc.sensitivity(sized_project(tmp_path, [lambda n: (n - 550) / 30], 5000), 1)
    assert abs(by_name(result)["sizes: lower 2/3"].parameters["N"].shift) > result.threshold
    assert result.sensitive == []


def test_too_few_rows_give_no_number(tmp_path):
    result = diyabc.sensitivity(sized_project(tmp_path, [np.zeros_like] * 2, rows=200), 1)
    assert result.too_few_rows == result.tried > 0
    assert not any(each.parameters or each.choice for each in result.priors)
    assert (result.sensitive, result.probability_range) == ([], None)
    assert result.has(Code.FEW_ROWS)
    assert "cannot tell" in result_view(result).headline


def test_the_baseline_is_that_of_compare_and_estimate(small):
    baseline = diyabc.sensitivity(small, 2, composites=True).baseline
    assert baseline.choice.probability == pytest.approx(diyabc.compare(small).scenarios[1].logistic)
    estimate = diyabc.estimate(small, 2, composites=True)
    assert {name: each.median for name, each in baseline.parameters.items()} == pytest.approx(
        {name: each.median for name, each in estimate.parameters.items()}
    )


def test_reshaping_weighs_whole_numbers_by_the_draws_rounded_to_them(tmp_path):
    priors = {"N": {"law": "log-uniform", "min": 1, "max": 4}, "t": uniform(0, 4)}
    project = make_project(tmp_path, "N N; 0 sample 1; t merge 1 2", priors)
    others = {each.name: each for each in other_priors(project, project.scenarios[0])}
    logarithmic = np.diff(np.log([1, 1.5, 2.5, 3.5, 4]))
    sizes = others["sizes: uniform"].weights({"N": np.arange(1.0, 5)}, 4) * logarithmic
    assert sizes / sizes.sum() == pytest.approx(np.array([1, 2, 2, 1]) / 6)
    times = others["times: log-uniform"].weights({"t": np.arange(5.0)}, 5) * [1, 2, 2, 2, 1]
    assert times / times.sum() == pytest.approx([0, *logarithmic / np.log(4)])
