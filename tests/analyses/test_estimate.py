from dataclasses import asdict

import numpy as np
import pytest
from scipy import special, stats

import diyabc
from diyabc.inference.summaries import summarise_sample
from tests.toy import toy_project


@pytest.mark.parametrize(
    ("transform", "back"),
    [
        ("none", lambda z: 0.5 + z / 20),
        ("log", lambda z: np.exp(z - 7)),
        ("logit", special.expit),
        ("log-tangent", lambda z: 2 / np.pi * np.arctan(np.exp(z))),
    ],
)
def test_a_posterior_that_is_normal_on_the_transformed_scale(tmp_path, transform, back):
    rng = np.random.default_rng(1)
    z, offsets = rng.normal(size=100_000), rng.normal(size=(100_000, 3))
    offsets[:, 0] = z + offsets[:, 0] / 4 - 1  # z with noise was seen to be 1
    project = toy_project(tmp_path, [(back(z), offsets)])
    found = asdict(diyabc.estimate(project, 1, keep=40_000, transform=transform).parameters["r"])
    exact = back(stats.norm.ppf(np.arange(0.5, 1e5) / 1e5, 16 / 17, 17**-0.5))
    densest = exact[np.diff(exact).argmin()]
    assert found.pop("mode") == pytest.approx(densest, abs=0.3 * exact.std())
    expected = {"mean": exact.mean(), "median": np.median(exact), "sd": exact.std()}
    expected |= {key: np.quantile(exact, int(key[1:]) / 1000) for key in found if key[0] == "q"}
    assert found == pytest.approx(expected, abs=0.08 * exact.std())


def test_weights_count_as_repeats():
    values, repeats = np.array([3.0, 1, 7, 5]), np.array([5, 1, 2, 12])
    weighted = summarise_sample(values, repeats.astype(float))
    repeated = summarise_sample(values.repeat(repeats), np.ones(20))
    assert asdict(weighted) | {"mode": 0} == pytest.approx(asdict(repeated) | {"mode": 0})
    assert (weighted.median, weighted.q250) == (5, 3)


def test_a_saved_result_reads_back(small):
    for result in (diyabc.compare(small), diyabc.estimate(small, "s2")):
        read = diyabc.load_result(diyabc.save_result(small, result))
        assert (type(read), read.to_json()) == (type(result), result.to_json())
    assert np.array_equal(read.arrays["posterior"], result.arrays["posterior"])
    assert [folder.name for folder in diyabc.saved_results(small)] == [
        "001-compare",
        "002-estimate",
    ]
