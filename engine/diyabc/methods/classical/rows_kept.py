"""How many of the nearest rows the classical methods keep."""

from dataclasses import dataclass
from typing import Annotated

from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, warning
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.options import Input, Option

#: Rows for each coefficient and scenario, where one scenario counts as two. With fewer than the
#: first a regression fits their noise; with the second its Monte Carlo error is about an eighth of
#: a posterior's standard deviation.
_AMPLE_ROWS_PER_COEFFICIENT, _STEADY_ROWS_PER_COEFFICIENT = 10, 50

_HELP = "More rows give steadier numbers; fewer are more like your data."
Direct = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Rows, direct",
        f"The rows kept for the direct estimate. {_HELP}",
        "0.01%, and about 500 at least",
    ),
]
Logistic = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Rows, logistic",
        f"The rows kept for the logistic estimate. {_HELP}",
        "1%, or more of a small table",
    ),
]
Keep = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Rows kept",
        f"The rows kept for the regression. {_HELP}",
        "1%, or more of a small table",
    ),
]
Components = Annotated[
    int | None,
    Option(
        Input.COUNT,
        "Components",
        "Regress on only so many principal components of the statistics.",
        "all that the rows can bear",
        in_form=False,
    ),
]


@dataclass(frozen=True)
class RegressionSize:
    """How many rows a regression keeps, and on how many principal components it is fitted."""

    keep: int
    #: None for as many as there are statistics.
    components: int | None
    #: The fewest rows on which such a regression can be fitted at all.
    fewest: int


def rows_for_direct(reference: ReferenceRows, wanted: int | None) -> int:
    """Choose the rows to count: by default the paper's 0.01%, but 500 if that is under 1%."""
    rows = reference.search.rows
    default = max(rows // 10_000, min(500, max(rows // 100, 50), rows))
    return _checked(reference, default if wanted is None else wanted, 1, "the direct estimate")


def regression_size(
    reference: ReferenceRows, wanted: int | None, components: int | None, floor: int
) -> RegressionSize:
    """Choose the rows to keep: by default the paper's 1%, but more from a small table.

    More rows are steadier, and fewer are more like the data. So it keeps enough for little
    Monte Carlo error, up to a fifth of the table; but `floor` or more, up to half of it.

    A regression with too few rows for each coefficient fits their noise. So where the table
    cannot give enough, the default uses only as many principal components as they can bear.
    """
    rows, statistics = reference.search.rows, len(reference.search.statistics)
    if components is not None and components < 1:
        raise UserError("a regression needs at least 1 principal component.")
    scenarios = max(len(reference.scenarios), 2)
    ample = _AMPLE_ROWS_PER_COEFFICIENT * scenarios
    axes = min(components or statistics, statistics)
    steady = max(_STEADY_ROWS_PER_COEFFICIENT * scenarios * (axes + 1), 2 * floor)
    least = max(floor, ample * (axes + 1))
    keep = max(rows // 100, min(steady, rows // 5), min(least, rows // 2))
    if wanted is None and components is None:
        axes = min(max(keep // ample - 1, 1), axes)
    fewest = scenarios * (axes + 1)
    what = counted(axes, "statistic" if axes == statistics else "principal component")
    keep = max(keep, fewest) if wanted is None else wanted
    _checked(reference, keep, fewest, f"a regression on {what}")
    if 2 * keep < ample * (axes + 1):
        message = (
            f"{keep:,} rows are few for a regression on {what}, which will look more certain "
            f"than it is. Keep {ample * (axes + 1):,} or more, or use a forest."
        )
        reference.findings.append(warning(Code.FEW_ROWS, message))
    elif axes < statistics and components is None:
        message = (
            f"The table is too small for a regression on {statistics:,} statistics, so it uses "
            f"their first {what} and may miss what the rest say. Simulate "
            f"{2 * ample * (statistics + 1):,} rows for it, or use a forest."
        )
        reference.findings.append(warning(Code.FEW_ROWS, message))
    return RegressionSize(keep, axes if axes < statistics else None, fewest)


def _checked(reference: ReferenceRows, keep: int, fewest: int, purpose: str) -> int:
    rows = reference.search.rows
    have = f"there are {rows:,} for {listing(repr(s.name) for s in reference.scenarios)}"
    if rows < fewest:
        raise UserError(f"{purpose} needs at least {fewest:,} rows, and {have}. Simulate more.")
    if keep < fewest:
        raise UserError(
            f"{purpose} needs at least {counted(fewest, 'row')} kept, not {keep:,}. Keep more."
        )
    if keep > rows:
        raise UserError(f"{keep:,} rows cannot be kept: {have}. Keep fewer, or simulate more.")
    return keep
