import numba
import numpy as np
import pytest
from scipy import stats

from diyabc.simulation.blocks import fill_exponentials, fill_words
from diyabc.simulation.rng import poisson, start_row, word

KEY = np.array([1, 2, 3], np.uint64)


@numba.njit
def draws(state, count):
    words = np.array([word(state) for _ in range(count)])
    block, waits = np.zeros(count // 2, np.uint64), np.zeros(count, np.float32)
    fill_words(state, block, len(block))
    fill_exponentials(block.view(np.uint32), waits, count)
    return words, block.view(np.uint32), waits


@numba.njit
def first_words(rows):
    state, found = np.zeros(4, np.uint64), np.zeros(rows, np.uint64)
    for row in range(rows):
        start_row(state, KEY, row // 2, row % 2)
        found[row] = word(state)
    return found


def test_words_are_numpys_and_exponentials_have_their_law():
    generator = np.random.SFC64(7)
    words, halves, waits = draws(generator.state["state"]["state"].copy(), 2**21)
    assert np.array_equal(words, generator.random_raw(len(words)))
    assert np.allclose(waits, -np.log((halves // 2 + 0.5) / 2**31), rtol=3e-7, atol=1e-7)
    edges = np.append(np.linspace(0, 10, 400), np.inf)
    expected = len(waits) * np.diff(stats.expon.cdf(edges))
    assert stats.chisquare(np.histogram(waits, edges)[0], expected).pvalue > 1e-5


def test_neighbouring_rows_start_independently():
    top = (first_words(400_000) >> np.uint64(60)).astype(int)
    for other in (top[1::4], top[2::4]):  # the row's next stream, and the next row
        assert stats.chisquare(np.bincount(16 * top[::4] + other)).pvalue > 1e-5


@numba.njit
def counts(mean, size):
    state = np.zeros(4, np.uint64)
    start_row(state, KEY, 0, 0)
    return np.array([poisson(state, mean) for _ in range(size)])


@pytest.mark.parametrize("mean", [0.7, 9.9, 10.0, 20.5, 3000.0])
def test_poisson(mean):
    edges = np.unique([-1, *stats.poisson.ppf(np.linspace(0.001, 0.999, 60), mean), np.inf])
    found = np.histogram(counts(mean, 500_000), edges + 0.5)[0]
    assert stats.chisquare(found, 500_000 * np.diff(stats.poisson.cdf(edges, mean))).pvalue > 1e-5
