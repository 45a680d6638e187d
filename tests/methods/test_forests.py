"""On toy problems whose posterior is known."""

import numpy as np
import pytest
from scipy import stats

import diyabc
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.methods.forest.linear import membership
from diyabc.methods.forest.trees import Forests, classification_tree
from diyabc.methods.registry import CHOOSERS, ESTIMATORS
from diyabc.progress import Monitor
from diyabc.table.reference import scenario_tables
from tests.support import slow
from tests.toy import normal_table, posterior, toy_project

SHIFTS = np.array([0, 1, -1.5])


@pytest.mark.parametrize(
    ("rows", "weights", "target"),
    [
        slow([5000] * 3, [1, 1, 1], 0),
        ([9000, 3000, 6000], [1, 2, 5], 0),
        slow([5000] * 3, [1, 1, 1], 1.2),
    ],
)
def test_probabilities_and_the_error(tmp_path, rows, weights, target):
    rng, shifts = np.random.default_rng(1), SHIFTS - target
    tables = [normal_table(rng, count, shift) for count, shift in zip(rows, shifts, strict=True)]
    result = diyabc.compare(toy_project(tmp_path, tables, weights), method="forest", trees=100)
    exact = posterior(shifts, weights)
    assert [s.probability for s in result.scenarios] == pytest.approx(list(exact), abs=0.05)
    assert sum(s.votes for s in result.scenarios) == 100
    # The second forest averages errors of 0 or 1 over a few dozen neighbours.
    chosen = result.scenarios.index(result.best)
    assert result.chosen_probability == pytest.approx(exact[chosen], abs=0.2)

    grid = np.linspace(-9, 9, 1801)[:, None]
    least = 1 - (stats.norm.pdf(grid - shifts) * weights).max(axis=1).sum() / 100 / sum(weights)
    assert least - 0.015 < result.error < least + 0.08
    assert set(list(result.importance)[:2]) == {"LD1", "NAL_1_1"}


@pytest.mark.slow
def test_probabilities_where_no_line_separates_the_scenarios(tmp_path):
    rng = np.random.default_rng(2)
    (r, narrow), (_, wide) = (normal_table(rng, 8000, 0) for _ in range(2))
    project = toy_project(tmp_path, [(r, narrow), (r, 2 * wide)])
    result = diyabc.compare(project, method="forest", trees=100)
    assert result.scenarios[0].probability == pytest.approx(8 / 9, abs=0.08)


def test_groups_add_up_their_scenarios(tmp_path):
    rng = np.random.default_rng(3)
    project = toy_project(tmp_path, [normal_table(rng, 5000, shift) for shift in SHIFTS])
    result = diyabc.compare(project, method="forest", trees=60, groups={"near": [1, "s2"]})
    assert [(s.name, s.prior) for s in result.scenarios] == [("near", 2 / 3), ("s3", 1 / 3)]
    assert result.scenarios[1].probability == pytest.approx(posterior(SHIFTS, 1)[2], abs=0.05)


@pytest.mark.slow
def test_quantiles_and_their_coverage(tmp_path):
    r, offsets = normal_table(np.random.default_rng(4), 40_000, 0)
    offsets[:, 0] += (r - 0.15) / 0.1
    project = toy_project(tmp_path, [(r, offsets)])
    result = diyabc.estimate(project, 1, method="forest", trees=200, derived=["square=r^2"])
    exact, levels = stats.truncnorm(-1.5, 8.5, 0.15, 0.1), [0.05, 0.25, 0.5, 0.75, 0.95]
    for name, back in (("r", np.asarray), ("square", np.sqrt)):
        s, errors = result.parameters[name], result.out_of_bag[name]
        found = back([s.q050, s.q250, s.median, s.q750, s.q950])
        assert found == pytest.approx(exact.ppf(levels), abs=0.35 * exact.std())
        assert errors.coverage50 == pytest.approx(0.5, abs=0.06)
        assert errors.coverage95 == pytest.approx(0.95, abs=0.03)


def test_no_tree_that_judges_a_row_depends_on_its_outcome(small):
    forests = Forests(ReferenceRows(small, small.scenarios, None, None, Monitor()), 40, 1)
    row = np.array([17])

    def verdicts(label):
        projections = [
            membership(forests.rows[team.linear_rows], label[team.linear_rows], 2)
            for team in forests.teams
        ]

        def verdict(tree):
            features = tree.features_of(forests.rows[row])
            return tree.never_saw(row)[0], features.tolist(), tree.model.tree_.threshold.tolist()

        return list(forests.grow("test", classification_tree, projections, label, verdict))

    changed = forests.scenario.copy()
    changed[row] = 1 - changed[row]
    pairs = list(zip(verdicts(forests.scenario), verdicts(changed), strict=True))
    assert {one == other for one, other in pairs if one[0]} == {True}
    assert any(one != other for one, other in pairs)


@pytest.mark.slow
def test_the_seed_alone_decides(small):
    def found(**settings):
        options = {"method": "forest", "trees": 12, **settings}
        return diyabc.compare(small, **options).scenarios, diyabc.estimate(
            small, 1, **options
        ).parameters

    one = found(threads=1)
    assert one == found(threads=3)
    assert all(a != b for a, b in zip(one, found(seed=2), strict=True))


@pytest.mark.slow
def test_methods_side_by_side_have_the_same_test_sets(small):
    both = diyabc.confidence(small, tests=150, method="both", trees=30)
    assert both.methods["logistic"] == diyabc.confidence(small, tests=150).methods["logistic"]
    assert both.methods["forest"].error == pytest.approx(both.methods["logistic"].error, abs=0.06)
    both = diyabc.accuracy(small, 1, tests=100, method="both", trees=30)
    assert both.parameters == diyabc.accuracy(small, 1, tests=100).parameters
    forest = both.methods["forest"]["N"]
    assert forest.rmad == pytest.approx(both.parameters["N"].rmad, rel=0.25)
    assert forest.prior == both.parameters["N"].prior


@pytest.mark.parametrize(
    ("statistics", "method"), [(7, "classical"), (30, "forest"), (130, "forest")]
)
def test_the_method_that_suits(small, statistics, method):
    assert CHOOSERS.suitable(scenario_tables(small), statistics)[0] == "network"
    found, why = ESTIMATORS.suitable(scenario_tables(small), statistics)
    assert found == method
    assert f"{statistics} statistics" in why


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "forrest"}, "Did you mean 'forest'"),
        ({"method": "forest", "direct": 50}, "'direct' is a setting of the classical method"),
        ({"groups": {"a": [1]}}, "'groups' is a setting of the forest or the network method"),
        ({"method": "forest", "trees": 3}, "from 10 to"),
        ({"method": "forest", "groups": {"a": [1, 2]}}, "nothing to choose"),
        ({"method": "forest", "groups": {"a": [1], "b": [1]}}, "in two groups"),
        ({"method": "forest", "groups": {"s2": [1]}}, "a name of its own"),
    ],
)
def test_wrong_settings(small, arguments, message):
    with pytest.raises(diyabc.UserError, match=message):
        diyabc.compare(small, **arguments)
