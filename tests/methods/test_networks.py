"""On toy problems whose posterior is known."""

import numpy as np
import pytest
from scipy import stats

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.inference.normal_scores import NormalScores
from tests.toy import normal_table, posterior, toy_project

SHIFTS = np.array([0, 1, -1.5])


def test_probabilities_and_the_error_with_uneven_rows_and_weights(tmp_path):
    rng, rows, weights = np.random.default_rng(1), [9000, 3000, 6000], [1, 2, 5]
    tables = [normal_table(rng, count, shift) for count, shift in zip(rows, SHIFTS, strict=True)]
    project = toy_project(tmp_path, tables, weights)
    result = diyabc.compare(project, method="auto")
    exact = posterior(SHIFTS, weights)
    assert (result.method, result.chosen) == ("network", "s3")
    assert [s.probability for s in result.scenarios] == pytest.approx(list(exact), abs=0.04)
    grid = np.linspace(-9, 9, 1801)[:, None]
    least = 1 - (stats.norm.pdf(grid - SHIFTS) * weights).max(axis=1).sum() / 100 / sum(weights)
    assert result.error == pytest.approx(least, abs=0.03)
    first, second, _ = result.importance.items()
    assert first[0] == "NAL_1_1"
    assert first[1] > 0.5 > 0.05 > second[1]
    saved = diyabc.load_result(diyabc.save_result(project, result))
    assert saved.scenarios == result.scenarios
    assert "networks err on" in result_view(saved).headline


def test_auto_keeps_the_keys_and_the_settings_of_the_other_methods(small):
    found = diyabc.compare(small, method="auto").to_json()
    classical = diyabc.compare(small).to_json()
    forest = diyabc.compare(small, method="auto", trees=20).to_json()
    assert (found["method"], forest["method"]) == ("network", "forest")
    assert diyabc.compare(small, method="auto", direct=100).direct_kept == 100
    for own, theirs in zip(found["scenarios"], classical["scenarios"], strict=True):
        assert theirs.items() <= own.items()
    assert forest["scenarios"][0].keys() <= found["scenarios"][0].keys()
    assert found["chosen_probability"] == max(each["probability"] for each in found["scenarios"])
    for each in found["scenarios"]:
        assert each["votes"] == sum(alone > 0.5 for alone in each["networks"])
    again = diyabc.compare(small, **found["provenance"]["settings"]).to_json()
    assert again["scenarios"] == found["scenarios"]
    with pytest.raises(diyabc.UserError, match="is a setting of"):
        diyabc.compare(small, method="auto", direct=100, trees=20)


def test_probabilities_where_no_line_separates_the_scenarios(tmp_path):
    rng = np.random.default_rng(2)
    (r, narrow), (_, wide) = (normal_table(rng, 8000, 0) for _ in range(2))
    result = diyabc.compare(toy_project(tmp_path, [(r, narrow), (r, 2 * wide)]), method="network")
    assert result.scenarios[0].probability == pytest.approx(8 / 9, abs=0.05)


def test_groups_add_up_their_scenarios(tmp_path):
    rng = np.random.default_rng(3)
    project = toy_project(tmp_path, [normal_table(rng, 3000, shift) for shift in SHIFTS])
    result = diyabc.compare(project, method="network", groups={"near": [1, "s2"]})
    assert [(s.name, s.prior) for s in result.scenarios] == [("near", 2 / 3), ("s3", 1 / 3)]
    assert result.scenarios[1].probability == pytest.approx(posterior(SHIFTS, 1)[2], abs=0.05)
    assert np.shape(result.confusion) == (2, 2)


def test_data_beyond_all_rows_are_a_misfit_and_are_not_extrapolated_to(tmp_path):
    def found(distance):
        rng = np.random.default_rng(4)
        tables = [normal_table(rng, 1000, distance + shift) for shift in (0, 0.2)]
        return diyabc.compare(toy_project(tmp_path / str(distance), tables), method="network")

    near, far = found(8), found(800)
    assert far.has("misfit")
    assert far.best.probability == pytest.approx(near.best.probability, abs=0.02)
    assert far.best.probability < 0.9


@pytest.mark.slow
def test_the_seed_alone_decides(small):
    def found(**settings):
        return diyabc.compare(small, method="network", **settings).scenarios

    assert found(threads=1) == found(threads=3) != found(seed=2)


def test_too_few_rows_are_refused(tmp_path):
    rng = np.random.default_rng(5)
    project = toy_project(tmp_path, [normal_table(rng, 19, 0)] * 2)
    with pytest.raises(diyabc.UserError, match="a network needs 20 rows"):
        diyabc.compare(project, method="network")


def test_scores_are_uncorrelated_whatever_the_scale_ties_or_copies():
    normal = np.random.default_rng(6).normal(size=(5000, 2))
    first, second = normal[:, 0], normal[:, 0] + normal[:, 1]
    rows = np.column_stack([np.exp(5 * first), second, second, np.ones(5000)])
    axes = NormalScores(rows, 4)(rows)
    assert np.cov(axes.T) == pytest.approx(np.diag([1, 1, 0, 0]), abs=0.02)
