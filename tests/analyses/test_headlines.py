"""What comes first in a result: a misfit, an open choice, and no digit that is noise."""

import numpy as np
import pytest

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.views.blocks import number, share_cell
from diyabc.views.wording import probability
from tests.support import SHARED, needs_shared
from tests.toy import normal_table, toy_project

METHODS = pytest.mark.parametrize(
    "settings", [{}, {"method": "forest", "trees": 40}], ids=["classical", "forest"]
)


def shifted(folder, shifts, rows=2000, weights=None, seed=1):
    rng = np.random.default_rng(seed)
    return toy_project(folder, [normal_table(rng, rows, shift) for shift in shifts], weights)


def codes(result):
    return [finding["code"] for finding in result.to_json()["findings"]]


@METHODS
def test_no_scenario_fits(tmp_path, settings):
    project = shifted(tmp_path, [5, 9])
    choice, estimate = diyabc.compare(project, **settings), diyabc.estimate(project, 1, **settings)
    assert codes(choice)[0] == codes(estimate)[0] == "misfit"
    assert result_view(choice).headline.startswith("No scenario fits the data")
    assert result_view(estimate).headline.startswith("'s1' does not fit the data")
    assert choice.fit == diyabc.prior_check(project).overall


@METHODS
def test_a_clear_choice(tmp_path, settings):
    project = shifted(tmp_path, [0, 5])
    choice = diyabc.compare(project, **settings)
    assert not {"misfit", "open-choice", "noisy"} & set(codes(choice))
    assert result_view(choice).headline.startswith("Best supported: 's1', with probability")
    assert not diyabc.estimate(project, [1, 2], **settings).has("misfit")
    assert diyabc.estimate(project, 2, **settings).has("misfit")


def test_a_winner_that_does_not_fit(tmp_path):
    rng = np.random.default_rng(2)
    (r, narrow), (_, wide) = normal_table(rng, 5000, 3.8), normal_table(rng, 5000, 0)
    result = diyabc.compare(toy_project(tmp_path, [(r, narrow), (r, 100 * wide)]))
    assert result_view(result).headline.startswith("'s1' comes first, but does not fit")


@pytest.mark.parametrize(("shifts", "weights"), [([0, 1], [1, 1]), ([0, 0], [50, 1])])
def test_neither_a_small_lead_nor_the_prior_settles_the_choice(tmp_path, shifts, weights):
    result = diyabc.compare(shifted(tmp_path, shifts, 20_000, weights))
    assert result_view(result).headline.startswith("The choice is open: 's1' (")
    assert codes(result) == ["open-choice"]


@pytest.mark.slow
def test_monte_carlo_errors_are_the_spread_over_tables(tmp_path):
    summaries, errors, chances, chance_errors = [], [], [], []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        tables = [normal_table(rng, 3000, shift) for shift in (1.5, 0.5)]
        tables[0][1][:, 1] += (tables[0][0] - 0.5) / 0.1
        project = toy_project(tmp_path / str(seed), tables)
        estimate, choice = diyabc.estimate(project, 1), diyabc.compare(project, logistic=1000)
        for found, own in ((summaries, estimate.parameters), (errors, estimate.monte_carlo_error)):
            found.append([getattr(own["r"], key) for key in ("mean", "median", "sd", "q050")])
        chances.append(choice.scenarios[0].logistic)
        chance_errors.append(choice.monte_carlo_error["s1"])
    # A spread over 40 tables is itself known to 11%.
    assert np.mean(errors, axis=0) == pytest.approx(np.std(summaries, axis=0, ddof=1), rel=0.35)
    assert np.mean(chance_errors) == pytest.approx(np.std(chances, ddof=1), rel=0.35)


def test_few_rows_are_called_noisy(small):
    assert diyabc.estimate(small, 1, keep=40).has("noisy")
    assert diyabc.compare(small, logistic=40).has("noisy")


def test_a_table_too_small_for_all_statistics_is_reproduced_by_its_settings(tmp_path):
    project = shifted(tmp_path, [0, 1], 60)
    for analyse in (diyabc.compare, lambda p, scenario=1, **s: diyabc.estimate(p, scenario, **s)):
        result = analyse(project)
        assert result.has("few-rows")
        assert result.provenance.settings["components"] < 3
        again = analyse(project, **result.provenance.settings)
        assert again.monte_carlo_error == result.monte_carlo_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.4312, 0, "0.431"),
        (0.4312, 0.012, "0.43"),
        (0.4312, 0.06, "0.4"),
        (8963, 150, "9,000"),
        (8463, 150, "8,500"),
        (8963, 9000, "9,000"),
        (0.996, 0.01, "1.00"),
        (1.872e-4, 1e-5, "1.9e-4"),
    ],
)
def test_numbers_stop_at_their_error(value, error, text):
    assert number(value, error) == text


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.9934, 0.002, "0.993"),
        (0.9734, 0.02, "0.97"),
        (0.99999, 0.0001, "above 0.999"),
        (0.99999, 0.02, "above 0.95"),
        (0.003, 0.02, "below 0.05"),
    ],
)
def test_probabilities_stop_at_their_error(value, error, text):
    assert probability(value, error) == text


def test_an_interval_is_rounded_outward():
    assert share_cell(0.5234, (0.4871, 0.5612)).text == "0.52 [0.48, 0.57]"


@needs_shared
def test_identical_scenarios_on_a_tiny_table(tmp_path):
    source = SHARED / "hard_inputs" / "compare-headline"
    project = diyabc.import_project(source, tmp_path / "project").project
    diyabc.simulate(project, 400)
    headline = result_view(diyabc.compare(project)).headline
    assert "The choice is open" in headline
    assert "0.999" not in headline


@needs_shared
@pytest.mark.slow
def test_identical_scenarios_on_one_mitochondrial_locus(tmp_path):
    source = SHARED / "hard_inputs" / "forest-ties"
    project = diyabc.import_project(source, tmp_path / "project").project
    diyabc.simulate(project, 4000)
    choice = diyabc.compare(project, method="forest", trees=100)
    assert [choice.best.probability, choice.error] == pytest.approx([0.5, 0.5], abs=0.05)
    for claimed in diyabc.estimate(project, 1, method="forest", trees=100).out_of_bag.values():
        assert claimed.coverage95 == pytest.approx(0.95, abs=0.03)
