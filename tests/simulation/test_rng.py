import numba
import numpy as np
from scipy import stats

from diyabc.simulation.rng import exponential, start_row, word

KEY = np.array([1, 2, 3], np.uint64)


@numba.njit
def draws(state, count):
    words = np.array([word(state) for _ in range(count)])
    return words, np.array([exponential(state) for _ in range(count)])


@numba.njit
def first_words(rows):
    state, found = np.zeros(4, np.uint64), np.zeros(rows, np.uint64)
    for row in range(rows):
        start_row(state, KEY, row)
        found[row] = word(state)
    return found


def test_words_are_numpys_and_exponentials_have_their_law():
    generator = np.random.SFC64(7)
    words, waits = draws(generator.state["state"]["state"].copy(), 2_000_000)
    assert np.array_equal(words, generator.random_raw(len(words)))
    edges = np.append(np.linspace(0, 10, 400), np.inf)
    expected = len(waits) * np.diff(stats.expon.cdf(edges))
    assert stats.chisquare(np.histogram(waits, edges)[0], expected).pvalue > 1e-5


def test_neighbouring_rows_start_independently():
    top = (first_words(200_000) >> np.uint64(60)).astype(int)
    assert stats.chisquare(np.bincount(16 * top[::2] + top[1::2])).pvalue > 1e-5
