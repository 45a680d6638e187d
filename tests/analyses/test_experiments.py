import csv
import shutil

import numpy as np
import pytest

import diyabc
from diyabc.analyses.confidence import count_errors
from diyabc.analyses.pseudo_observed import PseudoObserved
from diyabc.analyses.registry import KINDS, analysis, result_view
from diyabc.inference.marginal import Marginal
from diyabc.inference.measures import measures, score
from diyabc.table.reference import scenario_tables
from tests.support import STORED, make_project, slow, uniform

ARGUMENTS = {
    "analyse": {"tests": 2},
    "prior-check": {},
    "compare": {"lda": True, "statistics": ["VAR", "NAL"]},
    "estimate": {"scenario": [1, 2], "composites": True, "derived": ["drift=t/N"]},
    "model-check": {"scenario": 2, "tests": 200},
    "sensitivity": {"scenario": 2, "derived": ["drift=t/N"]},
    "confidence": {"tests": 20, "draw": "posterior", "seed": 4},
    "accuracy": {"scenario": 2, "tests": 20, "values": {"N": 300, "t": "uniform(5, 50)"}},
    "generate": {"scenario": 1, "count": 2},
}
FOREST = {"method": "forest", "trees": 10, "seed": 3}
BY_FOREST = [
    ("compare", FOREST | {"groups": {"first": [1]}}),
    slow("estimate", ARGUMENTS["estimate"] | FOREST),
    *((kind, ARGUMENTS[kind] | FOREST) for kind in ("confidence", "accuracy")),
]


@pytest.mark.parametrize(("kind", "arguments"), [*ARGUMENTS.items(), *BY_FOREST])
def test_a_saved_result_can_be_shown_and_made_again(small, kind, arguments):
    saved = diyabc.load_result(diyabc.save_result(small, analysis(kind).run(small, **arguments)))
    again = analysis(kind).run(small, **saved.provenance.settings)
    assert result_view(saved).blocks
    assert saved.arrays.keys() == again.arrays.keys()
    assert all(np.array_equal(saved.arrays[name], again.arrays[name]) for name in again.arrays)
    ignored = {"provenance": None, "folder": None}
    assert saved.to_json() | ignored == again.to_json() | ignored


@pytest.mark.parametrize("kind", ["model-check", "confidence", "accuracy", "generate"])
def test_cancelling_leaves_nothing(small, kind):
    monitor = diyabc.Monitor(lambda progress: progress.unit != "rows" and monitor.cancel())
    with pytest.raises(diyabc.Cancelled):
        analysis(kind).run(small, **ARGUMENTS[kind], monitor=monitor)
    assert not list(small.folder.glob("generated/*"))


@pytest.mark.parametrize(("kind", "arguments"), BY_FOREST)
def test_a_forest_can_be_cancelled_between_trees(small, kind, arguments):
    def watch(progress):
        if progress.unit == "trees" and progress.done == 3:
            monitor.cancel()

    with pytest.raises(diyabc.Cancelled):
        analysis(kind).run(small, **arguments, monitor=(monitor := diyabc.Monitor(watch)))


def test_threads_change_nothing(small):
    one, three = (diyabc.confidence(small, tests=70, threads=threads) for threads in (1, 3))
    assert np.array_equal(one.arrays["logistic"], three.arrays["logistic"])


@pytest.mark.parametrize("purpose", ["confidence", "accuracy"])
def test_test_sets_are_never_rows_of_the_table(small, purpose):
    truths = PseudoObserved(small, purpose, 3000, small.seed, diyabc.Monitor())
    stored = np.concatenate(list(scenario_tables(small)[0].blocks("parameters", ["mumic_1"])))
    assert not np.isin(truths.simulate(small.scenarios[0]).parameters["mumic_1"], stored).any()


def test_errors_are_counted_as_defined():
    chosen = np.array([[0, 0, 0, 1], [0, 0, 1, 2], [2, 2, 2, 2]])
    errors = count_errors(chosen, "abc", np.array([2.0, 1, 1]))
    assert errors.confusion == [[3, 1, 0], [2, 1, 1], [0, 0, 4]]
    assert [(s.type1, s.type2) for s in errors.scenarios] == [
        (0.25, 0.25),
        (0.75, 0.125),
        (0, 0.125),
    ]
    assert errors.scenarios[0].type1_interval == pytest.approx((0.0456, 0.6994), abs=1e-4)
    assert errors.error == (2 * 0.25 + 0.75) / 4


@pytest.mark.slow
def test_twin_scenarios_are_confused_half_the_time_and_a_distant_one_never(tmp_path):
    scenarios = ["N; 0 sample 1", "N; 0 sample 1", "M; 0 sample 1"]
    project = make_project(
        tmp_path, scenarios, {"N": uniform(9, 99), "M": uniform(2e4, 3e4)}, loci=8
    )
    diyabc.simulate(project, 9000)
    for errors in diyabc.confidence(project, tests=300, direct=20).methods.values():
        first, second, distant = errors.scenarios
        assert (distant.type1, distant.type2) == (0, 0)
        assert first.type1 + second.type1 == pytest.approx(1, abs=0.15)
    assert errors.error == pytest.approx(1 / 3, abs=0.05)


def test_measures_follow_their_definitions():
    samples, weights = np.array([[1.0, 2, 6], [10, 30, 50]]), np.array([0.2, 0.5, 0.3])
    truths = np.array([2.0, 80])
    scores = [score(Marginal(x, weights), truths[i : i + 1]) for i, x in enumerate(samples)]
    found = measures(np.concatenate(scores), truths)
    assert found.bias == found.mean.bias == pytest.approx((0.5 - 0.6) / 2)
    assert found.rrmse == pytest.approx(np.sqrt((0.5**2 + 0.6**2) / 2))
    assert (found.median.bias, found.median.factor2) == ((0 - 50 / 80) / 2, 0.5)
    errors = (samples - truths[:, None]) / truths[:, None]
    assert found.rrmise == pytest.approx(np.sqrt(np.mean(errors**2 @ weights)))
    assert found.rmad == pytest.approx(np.mean(np.abs(errors) @ weights))
    assert (found.coverage50, found.coverage95) == (0.5, 0.5)


@pytest.mark.slow
def test_intervals_are_calibrated_and_beat_the_prior(small):
    result = diyabc.accuracy(small, 1, tests=800, derived=["drift=t/N"], composites=True)
    for name in ("N", "t", "drift", "theta_N"):
        each = result.parameters[name]
        for found in (each, each.prior):
            assert found.coverage50 == pytest.approx(0.5, abs=0.07), name
            assert found.coverage95 == pytest.approx(0.95, abs=0.03), name
    assert each.rmad < 0.5 * each.prior.rmad
    true = dict(zip(result.parameters, result.arrays["true"].T, strict=True))
    assert true["theta_N"] == pytest.approx(4 * true["N"] * true["mumic_1"])
    assert true["tau_t"] == pytest.approx(true["t"] * true["mumic_1"])


def test_true_values_from_the_posterior(small):
    posterior = diyabc.estimate(small, 1).parameters["t"]
    true = diyabc.accuracy(small, 1, tests=500, draw="posterior").arrays["true"][:, 1]
    assert (true % 1 == 0).all()
    assert true.mean() == pytest.approx(posterior.mean, abs=0.2 * posterior.sd)


def test_a_value_may_concern_one_scenario(small):
    values = {"s2:N": 150, "N": 900, "mumic_1": 2e-3}
    first, second = (diyabc.generate(small, number, values=values) for number in (1, 2))
    assert (first.arrays["parameters"][0, 0], second.arrays["parameters"][0, 0]) == (900, 150)
    assert "true values of mumic_1 lie outside" in first.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": {"n": 5}}, "Did you mean 'N'"),
        ({"values": {"N": 0}}, "with the given values, .* size N is below 1"),
        ({"values": {"N": "uniform(5)"}}, r"uniform\(min, max\)"),
        ({"values": {"pmic_1": 2}}, "between 0 and 1"),
        ({"values": {"N": 5}, "draw": "posterior"}, "not both"),
        ({"tests": 0}, "from 1 to"),
        ({"derived": ["x=NA/N"]}, "NA, which is not a parameter of 's1'"),
        ({"derived": ["x=log(N-500)"]}, "not a finite number"),
    ],
)
def test_wrong_settings(small, arguments, message):
    with pytest.raises(diyabc.UserError, match=message):
        diyabc.accuracy(small, 1, **arguments)


def test_the_posterior_sample_is_saved_with_its_weights(small):
    result = diyabc.estimate(small, 1)
    text = (diyabc.save_result(small, result) / "posterior.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    mean = sum(float(row["weight"]) * float(row["N"]) for row in rows)
    assert (len(rows), mean) == (result.kept, pytest.approx(result.parameters["N"].mean))


@pytest.mark.parametrize("name", ["snps", "mixed"])
@pytest.mark.slow
def test_every_analysis_of_other_markers(tmp_path, name):
    project = diyabc.load_project(shutil.copytree(STORED / "format-1" / name, tmp_path / name))
    diyabc.simulate(project, 3000)
    for kind in (each for each in KINDS if each != "search"):  # which has its own tests
        run = analysis(kind).run
        arguments = {k: v for k, v in ARGUMENTS[kind].items() if k in ("scenario", "tests", "draw")}
        result = diyabc.load_result(diyabc.save_result(project, run(project, **arguments)))
        assert set(result.provenance.statistics) <= set(project.statistics)
        assert result_view(result).blocks
