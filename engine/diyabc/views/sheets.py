"""The numbers behind a plot or a table, for saving as CSV."""

from collections.abc import Sequence

from diyabc.results.result import Sheet
from diyabc.views.blocks import Plot, Table


def plots_sheet(plots: Sequence[Plot]) -> Sheet:
    """Give the plots' numbers, with a row for each point or for each bin from `x` to `x_end`."""
    rows = []
    for plot in plots:
        for series in plot.series:
            x, y = series.x.tolist(), series.y.tolist()
            ends = x[1:] if len(x) > len(y) else [None] * len(y)
            rows += [[plot.title, series.label, *each] for each in zip(x, ends, y, strict=False)]
    return ["plot", "series", "x", "x_end", plots[0].y_label or "y"], rows


def table_sheet(table: Table) -> Sheet:
    """Give a table's numbers as columns and rows for CSV.

    A cell that holds more than one number, such as an interval, also keeps its text.
    """
    more = [
        i
        for i in range(len(table.columns))
        if any(_has_more(row[i].text) and row[i].value is not None for row in table.rows)
    ]
    rows = [
        [
            *(cell.text if cell.value is None else cell.value for cell in row),
            *(row[i].text for i in more),
        ]
        for row in table.rows
    ]
    return [*table.columns, *(f"{table.columns[i]} as shown" for i in more)], rows


def _has_more(text: str) -> bool:
    return text.endswith((")", "]"))
