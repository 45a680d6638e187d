"""Where the data hold no answer, every method says so, and the errors that it claims are real."""

import numpy as np
import pytest

import diyabc
from diyabc.simulation.simulator import Rows
from diyabc.table.reference import scenario_tables
from tests.support import LIMIT, make_project, mutation, uniform

#: Rows, and the project's settings.
TABLES = {
    "continuous": (3000, {"samples": (8, 8), "loci": 5, "statistics": ("HET", "VAR", "FST")}),
    "tied": (
        3000,
        {"samples": (4, 4), "statistics": ("NAL", "HET"), "mutations": mutation(1e-4)},
    ),
    "wide": (
        160,
        {
            "samples": (5,) * 6,
            "loci": 4,
            "statistics": ("HET", "H2P", "FST", "LIK", "DAS", "DM2", "V2P", "AML"),
        },
    ),
}
TREES, TESTS = 60, 200
METHODS = {"classical": {}, "lda": {"lda": True}, "forest": {"method": "forest", "trees": TREES}}
METHODS["network"] = {"method": "network"}


def null_project(folder, kind, second=""):
    """Two scenarios, the same but for the events `second`. G is a size that has no effect.

    The observed data are simulated under the first.
    """
    rows, settings = TABLES[kind]
    count = len(settings["samples"])
    lines = [" ".join(["N"] * count + ["G"]), *(f"0 sample {n + 1}" for n in range(count))]
    events = "; ".join([*lines, *(f"t merge 1 {n + 2}" for n in range(count))])
    priors = {"N": uniform(100, 2000), "t": uniform(1, 500), "G": uniform(1, 1000)}
    made = diyabc.generate(make_project(folder, events, priors, **settings), 1)
    data = (folder / made.folder / made.files[0]).read_text()
    project = make_project(folder, [events, events + second], priors, data=data, **settings)
    diyabc.simulate(project, rows)
    return project


@pytest.fixture(scope="module", params=TABLES)
def identical(request, tmp_path_factory):
    return null_project(tmp_path_factory.mktemp("identical"), request.param)


@pytest.fixture(scope="module", params=TABLES)
def shuffled(request, tmp_path_factory):
    """Scenarios that differ greatly, with their rows dealt out at random."""
    project = null_project(tmp_path_factory.mktemp("shuffled"), request.param, "; t varNe 1 9000")
    tables = scenario_tables(project)
    parts = [np.concatenate(p) for p in zip(*(t.read(range(t.rows)) for t in tables), strict=True)]
    order = np.random.default_rng(1).permutation(len(parts[0]))
    for table, own in zip(tables, np.split(order, 2), strict=True):
        for shard in table.folder.iterdir():
            shard.unlink()
        table.store(0, Rows(*(part[own] for part in parts)))
    return project


def assert_share(found, expected, *trials):
    """`trials` holds the size of each sample that the two rest on."""
    error = np.sqrt(expected * (1 - expected) * sum(1 / n for n in trials))
    assert found == pytest.approx(expected, abs=LIMIT * error)


def assert_chance(result):
    rows = result.provenance.rows
    assert result.has("open-choice")
    error = result.monte_carlo_error["s1"]
    assert result.support[0].probability == pytest.approx(0.5, abs=LIMIT * error)
    assert error < 0.06 or result.has("noisy")
    assert error < 0.15
    if result.method == "forest":
        assert_share(result.error, 0.5, rows)
        assert result.chosen_probability == pytest.approx(0.5, abs=0.2)
    elif result.method == "network":
        assert_share(result.error, 0.5, np.sum(result.confusion))
    else:
        assert_share(result.scenarios[0].direct, 0.5, result.direct_kept)


def test_the_tables_are_what_they_are_called(identical):
    (table, _), kind = scenario_tables(identical), len(identical.statistics)
    distinct = len(np.unique(table.read(range(table.rows)).statistics, axis=0))
    assert {5: distinct > 1450, 4: distinct < 300}.get(kind, kind > 2 * table.rows)


@pytest.mark.parametrize("method", METHODS)
def test_identical_scenarios_give_chance(identical, method):
    assert_chance(diyabc.compare(identical, **METHODS[method]))


@pytest.mark.parametrize("method", METHODS)
def test_shuffled_labels_give_chance(shuffled, method):
    assert_chance(diyabc.compare(shuffled, **METHODS[method]))


@pytest.mark.slow
def test_fresh_test_sets_give_chance_and_no_confidence(identical):
    result = diyabc.confidence(identical, tests=TESTS, method="both", trees=TREES)
    for method, errors in result.methods.items():
        assert_share(errors.error, 0.5, 2 * TESTS)
        assert (result.arrays[method].max(axis=2) > 0.9).mean() < 0.02


@pytest.mark.parametrize("method", ["classical", "forest"])
def test_a_parameter_without_effect_gives_its_prior(identical, method):
    result = diyabc.estimate(identical, 1, **METHODS[method])
    found, error = result.parameters["G"], result.monte_carlo_error["G"]
    for key, prior in (("q250", 250), ("median", 500), ("q750", 750)):
        assert getattr(found, key) == pytest.approx(prior, abs=LIMIT * getattr(error, key))
    assert error.median < 0.3 * found.sd or result.has("noisy")
    assert found.q975 - found.q025 > 800


@pytest.mark.slow
def test_claimed_coverage_agrees_with_fresh_test_sets(identical):
    fresh = diyabc.accuracy(identical, 1, tests=TESTS, method="both", trees=TREES).methods
    claimed = diyabc.estimate(identical, 1, **METHODS["forest"])
    judged = min(claimed.rows, 1000)
    for name, own in claimed.out_of_bag.items():
        assert_share(fresh["classical"][name].coverage95, 0.95, TESTS, claimed.rows)
        assert_share(fresh["forest"][name].coverage95, 0.95, TESTS, claimed.rows)
        assert_share(own.coverage95, 0.95, judged)
        assert_share(own.coverage50, fresh["forest"][name].coverage50, TESTS, judged)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.slow
def test_the_claimed_error_of_a_real_choice_agrees_with_fresh_test_sets(tmp_path, kind):
    project = null_project(tmp_path, kind, "; t varNe 1 9000")
    claimed = diyabc.compare(project, **METHODS["forest"])
    fresh = diyabc.confidence(project, tests=1000, **METHODS["forest"]).methods["forest"].error
    assert fresh < 0.35
    assert_share(claimed.error, fresh, claimed.rows, 2000)
    claimed = diyabc.compare(project, method="network")
    fresh = diyabc.confidence(project, tests=1000, method="network").methods["network"].error
    assert_share(claimed.error, fresh, np.sum(claimed.confusion), 2000)
