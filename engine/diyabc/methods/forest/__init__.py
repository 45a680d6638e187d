"""Random forests: scenario choice (Pudlo et al. 2016) and parameters (Raynal et al. 2019)."""

from diyabc.errors import counted
from diyabc.methods.base import Method
from diyabc.methods.forest.chooser import ForestChooser
from diyabc.methods.forest.estimator import ForestEstimator

#: A regression is local if 20 rows for each coefficient are a tenth of a scenario's, or less.
_ROWS_A_COEFFICIENT = 200
_MOST_FOR_DISTANCES = 100


def _suits(rows: int, statistics: int) -> str | None:
    some = counted(statistics, "statistic")
    if statistics > _MOST_FOR_DISTANCES:
        return f"with {some} no row is near the data, and forests pick their own"
    if rows < _ROWS_A_COEFFICIENT * (statistics + 1):
        return f"{rows:,} rows a scenario are few for a regression on {some}"
    return None


METHOD = Method(ForestChooser, ForestEstimator, _suits)
