"""One pass over a table's statistics, for their spread and the place of the observed data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats
from diyabc.inference.p_values import count_below
from diyabc.parallel import in_batches
from diyabc.progress import Monitor
from diyabc.table.scenario_table import ScenarioTable

_MOST_THREADS = 4  # more only wait for the disk, and each holds blocks
_CACHED_ROWS = 2048  # few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Moments:
    mean: Floats
    sd: Floats
    #: (tables, statistics): the share of rows below the observed value.
    below: Floats
    #: All the rows, if they were to be kept.
    blocks: list[Floats]


def table_moments(
    tables: Sequence[ScenarioTable],
    statistics: Sequence[str],
    observed: Sequence[float],
    keep: bool,
    threads: int,
    monitor: Monitor,
) -> Moments:
    """Compute each statistic's mean, standard deviation and share of rows below the observed."""
    parts = [(i, *r) for i, t in enumerate(tables) for r in t.readers("statistics", statistics)]
    owners, lengths, readers = zip(*parts, strict=True)
    # One allocation gets huge pages, which are much quicker to fill than many small ones.
    whole = np.empty((sum(lengths) if keep else 0, len(statistics)), np.float32)
    blocks = np.split(whole, np.cumsum(lengths)[:-1]) if keep else []
    # Sums about the first row keep the variance of a large statistic accurate.
    origin = tables[0].take("statistics", statistics, range(1))[0].astype(np.float64)
    target = np.array(observed)

    def work(part: range) -> Floats:
        block, sums = readers[part.start](), np.zeros((3, len(statistics)))
        for start in range(0, len(block), _CACHED_ROWS):
            rows = block[start : start + _CACHED_ROWS]
            shifted = rows - origin
            sums[0] += np.einsum("ij->j", shifted)
            sums[1] += np.einsum("ij,ij->j", shifted, shifted)
            sums[2] += count_below(rows, target) if observed else 0
        if keep:
            blocks[part.start][:] = block
        return sums

    monitor.begin("Reading the table", len(readers), "parts")
    totals = np.zeros((len(tables), 3, len(statistics)))
    found = in_batches(work, len(readers), 1, min(threads, _MOST_THREADS), monitor)
    for owner, sums in zip(owners, found, strict=True):
        totals[owner] += sums
    rows = np.array([table.rows for table in tables])
    count, (total, squares, _) = rows.sum(), totals.sum(axis=0)
    variance = np.maximum(squares - total**2 / count, 0) / max(count - 1, 1)
    return Moments(origin + total / count, np.sqrt(variance), totals[:, 2] / rows[:, None], blocks)
