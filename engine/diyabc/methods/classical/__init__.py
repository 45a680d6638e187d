"""The rows nearest to the data, and regressions on them (Cornuet et al. 2008)."""

from diyabc.errors import counted
from diyabc.methods.base import Method
from diyabc.methods.classical.chooser import ClassicalChooser
from diyabc.methods.classical.estimator import LocalRegression


def _suits(rows: int, statistics: int) -> str:
    some = counted(statistics, "statistic")
    return f"{rows:,} rows a scenario are ample for a regression on {some}"


METHOD = Method(ClassicalChooser, LocalRegression, _suits)
