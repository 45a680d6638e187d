import numpy as np
import pytest

import diyabc
from diyabc.inference import reference_rows
from tests.toy import normal_table, posterior, toy_project


@pytest.mark.parametrize(
    ("rows", "weights"),
    [([60_000] * 3, [1, 1, 1]), ([90_000, 30_000, 60_000], [1, 1, 1]), ([60_000] * 3, [1, 2, 5])],
)
def test_probabilities_follow_the_priors_and_not_the_rows(tmp_path, rows, weights):
    rng, shifts = np.random.default_rng(1), [0, 1, -1.5]
    tables = [normal_table(rng, count, shift) for count, shift in zip(rows, shifts, strict=True)]
    result = diyabc.compare(toy_project(tmp_path, tables, weights), direct=3000, logistic=30_000)
    exact = posterior(shifts, weights)
    assert [s.direct for s in result.scenarios] == pytest.approx(exact, abs=0.04)
    assert [s.logistic for s in result.scenarios] == pytest.approx(exact, abs=0.015)


def test_constant_and_collinear_statistics(tmp_path):
    rng = np.random.default_rng(2)
    tables = [normal_table(rng, 30_000, shift) for shift in (0, 1)]
    for _, offsets in tables:
        offsets[:, 1], offsets[:, 2] = 0, -2 * offsets[:, 0]
    result = diyabc.compare(toy_project(tmp_path, tables), logistic=20_000)
    assert result.scenarios[0].logistic == pytest.approx(posterior([0, 1], 1)[0], abs=0.015)
    assert "Left out, because they do not vary: HET_1_1." in result.warnings


def test_a_scenario_absent_from_the_nearest_rows(tmp_path):
    rng = np.random.default_rng(3)
    tables = [normal_table(rng, 20_000, shift) for shift in (500, 0, 0)]
    result = diyabc.compare(toy_project(tmp_path, tables))
    assert [s.logistic for s in result.scenarios] == pytest.approx([0, 0.5, 0.5], abs=0.05)
    assert result.scenarios[0].logistic_interval[1] > 0
    assert any("nearest rows is from 's1'" in warning for warning in result.warnings)


def test_perfect_separation(tmp_path):
    rng = np.random.default_rng(4)
    tables = [normal_table(rng, 5000, 0) for _ in range(2)]
    for (_, offsets), side in zip(tables, (-1, 1), strict=True):
        offsets[:, 0] = side * (np.abs(offsets[:, 0]) + 0.05) + 0.2
    result = diyabc.compare(toy_project(tmp_path, tables))
    assert result.scenarios[0].logistic > 0.99
    assert any("separate 's1' perfectly" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"logistic": 10}, "7 statistics needs at least 16 rows kept, not 10"),
        ({"direct": 0}, "at least 1 row kept"),
        ({"direct": 7000}, "7,000 rows cannot be kept: there are 6,000"),
        ({"scenarios": ["s1"]}, "takes two or more"),
        ({"scenarios": ["s1", "s3"]}, "no scenario 's3'"),
        ({"statistics": ["FTS"]}, "Did you mean 'FST'"),
    ],
)
def test_wrong_settings(small, arguments, message):
    with pytest.raises(diyabc.UserError, match=message):
        diyabc.compare(small, **arguments)


def test_a_streamed_table_gives_the_same_answer(small, monkeypatch):
    in_memory = diyabc.compare(small, statistics=["NAL", "FST_1_1.2"])
    monkeypatch.setattr(reference_rows, "CACHE_BYTES", 0)
    assert diyabc.compare(small, statistics=["NAL", "FST_1_1.2"]).scenarios == in_memory.scenarios
    assert in_memory.provenance.statistics == ["NAL_1_1", "NAL_1_2", "FST_1_1.2"]


def test_a_scenario_found_only_far_out_gets_a_tight_interval(tmp_path):
    rng = np.random.default_rng(5)
    tables = [normal_table(rng, 5000, 0) for _ in range(3)]
    tables[2][1][:, 0] = 4.2 + np.abs(tables[2][1][:, 0])
    result = diyabc.compare(toy_project(tmp_path, tables), logistic=11_000)
    assert 0 < result.scenarios[2].logistic_interval[1] < 0.001


@pytest.mark.parametrize("lda", [False, True])
def test_each_point_of_the_curve_is_the_fit_on_its_own(tmp_path, lda):
    rng = np.random.default_rng(4)
    project = toy_project(tmp_path, [normal_table(rng, 9000, shift) for shift in (5, 0, 1)])
    curve = diyabc.compare(project, logistic=9000, lda=lda).logistic_curve
    assert curve.kept == list(range(900, 9001, 900))
    for index, keep in enumerate(curve.kept):
        alone = diyabc.compare(project, logistic=keep, lda=lda).scenarios
        found = [curve.probabilities[scenario.name][index] for scenario in alone]
        assert found == pytest.approx([scenario.logistic for scenario in alone], abs=1e-5)
