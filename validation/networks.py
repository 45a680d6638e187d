"""Whether the networks' probabilities come true, and how they compare with the regression's."""

import numpy as np

import diyabc
from validation.page import simulated, table

SIZES = {"admixture-3k": 3000, "admixture-30k": 30_000, "admixture-1M": 1_000_000}
_TESTS, _FOR_BOTH = 2000, 150
_EDGES = (0, 0.6, 0.8, 0.95, 1.01)


def _brier(given):
    return ((given - np.eye(3)[:, None]) ** 2).sum(axis=2).mean()


def network_calibration(options):
    calibration, scores = [], []
    for name, rows in SIZES.items():
        project = simulated(options.work / name, "admixture", rows)
        given = diyabc.confidence(project, tests=_TESTS, method="network").arrays["network"]
        sure, right = given.max(axis=2), given.argmax(axis=2) == np.arange(3)[:, None]
        bins = (np.digitize(sure, _EDGES) == number for number in range(1, len(_EDGES)))
        cells = (f"{sure[own].mean():.2f}, {right[own].mean():.2f} ({own.sum():,})" for own in bins)
        calibration.append([f"{rows:,}", *cells])
        # With one seed, fewer test sets are the first of the same.
        logistic = diyabc.confidence(project, tests=_FOR_BOTH).arrays["logistic"]
        scores.append(
            [f"{rows:,}", f"{_brier(given[:, :_FOR_BOTH]):.3f}", f"{_brier(logistic):.3f}"]
        )
    columns = ["rows", "under 0.6", "0.6 to 0.8", "0.8 to 0.95", "above"]
    yield "network calibration", table(columns, calibration)
    yield "network scores", table(["rows", "network", "logistic"], scores)
