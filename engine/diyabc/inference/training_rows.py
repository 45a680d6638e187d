"""A table's rows in memory, for a method that learns from all of them at once."""

from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.inference.reference_rows import ReferenceRows

#: Of a larger table, so many rows and values are used.
_MOST_ROWS, _MOST_VALUES = 1_000_000, 150_000_000


class TrainingRows:
    """Each scenario's first rows, with their statistics standardised."""

    def __init__(self, reference: ReferenceRows, fewest: int = 1) -> None:
        """Read the rows, with at least `fewest` of each scenario however large the others are."""
        self.reference, search, tables = reference, reference.search, reference.tables
        self.statistics = search.statistics
        share = min(min(_MOST_ROWS, _MOST_VALUES / len(self.statistics)) / search.rows, 1)
        self.counts = [max(round(share * table.rows), fewest) for table in tables]
        reference.monitor.begin("Preparing the rows")
        search.release()
        #: Each row's scenario, and what it counts for so that scenarios weigh what priors say.
        self.scenario = np.repeat(np.arange(len(tables)), self.counts)
        self.weights = reference.factors[self.scenario]
        self.rows = np.empty((len(self.scenario), len(self.statistics)), np.float32)
        for index, (table, count) in enumerate(zip(tables, self.counts, strict=True)):
            own = table.take("statistics", self.statistics, range(count))
            self.rows[self.scenario == index] = search.scaled(own)

    def scaled(self, data_sets: Floats) -> Floats:
        """Standardise the statistics of other data sets as those of the rows are."""
        return self.reference.search.scaled(data_sets)

    def parameters(self, names: Sequence[str]) -> dict[str, Floats]:
        """Read these parameters of every row."""
        pairs = zip(self.reference.tables, self.counts, strict=True)
        values = np.concatenate([t.take("parameters", names, range(n)) for t, n in pairs])
        return dict(zip(names, values.T, strict=True))

    def spread(self, most: int) -> Ints:
        """Pick up to so many rows, evenly from all scenarios."""
        return np.linspace(0, len(self.rows) - 1, min(most, len(self.rows))).astype(int)
