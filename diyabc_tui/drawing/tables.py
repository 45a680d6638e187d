"""Tables as rich renderables. Cells are plain text, never markup."""

from rich import box
from rich.cells import cell_len
from rich.table import Table as RichTable
from rich.text import Text

from diyabc.views.blocks import Table

_GAP = 2


def draw_table(table: Table, width: int) -> list[RichTable]:
    return [_draw_part(table, columns) for columns in column_parts(table, width)]


def column_parts(table: Table, width: int) -> list[list[int]]:
    """Split the columns into parts that fit `width`, each of which repeats the first column."""
    widths = [
        max(cell_len(text) for text in [heading, *(row[index].text for row in table.rows)]) + _GAP
        for index, heading in enumerate(table.columns)
    ]
    parts = [[0]]
    for index in range(1, len(widths)):
        full = sum(widths[column] for column in parts[-1]) + widths[index] > width + _GAP
        if full and len(parts[-1]) > 1 and table.is_numeric(index):
            parts.append([0])
        parts[-1].append(index)
    return parts


def _draw_part(table: Table, columns: list[int]) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index in columns:
        numeric = table.is_numeric(index)
        drawn.add_column(
            Text(table.columns[index]),
            justify="right" if numeric else "left",
            no_wrap=numeric,
            overflow="fold",
        )
    for row in table.rows:
        drawn.add_row(*(Text(row[index].text) for index in columns))
    return drawn
