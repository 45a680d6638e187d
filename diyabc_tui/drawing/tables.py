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
    widths = _widths(table)
    if table.label_width:
        widths[1] = min(widths[1], table.label_width + _GAP)
    parts = [[0]]
    for index in range(1, len(widths)):
        full = sum(widths[column] for column in parts[-1]) + widths[index] > width + _GAP
        if full and len(parts[-1]) > 1 and table.is_numeric(index):
            parts.append([0])
        parts[-1].append(index)
    return parts


def _widths(table: Table) -> list[int]:
    return [
        max(cell_len(text) for text in [heading, *(row[index].text for row in table.rows)]) + _GAP
        for index, heading in enumerate(table.columns)
    ]


def label_room(table: Table, columns: list[int], width: int) -> int:
    """Count the characters that the other columns of a part leave for the labels."""
    widths = _widths(table)
    return max(width - sum(widths[column] for column in columns if column != 1), 12)


def shortened(label: str, width: int) -> str:
    """Cut a label to `width`. In 'Gene diversity: Somba' the samples are the last to go."""
    title, colon, samples = label.partition(": ")
    if (over := cell_len(label) - width) <= 0:
        return label
    if colon and len(title) > 4:
        label = f"{title[: max(len(title) - over - 1, 3)]}…: {samples}"
    text = Text(label)
    text.truncate(width, overflow="ellipsis")
    return text.plain


def _draw_part(table: Table, columns: list[int]) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index in columns:
        numeric = table.is_numeric(index)
        drawn.add_column(
            Text(table.columns[index]),
            justify="right" if numeric else "left",
            no_wrap=numeric or (index == 0 and table.label_width > 0),
            overflow="fold",
        )
    for row in table.rows:
        drawn.add_row(*(Text(row[index].text) for index in columns))
    return drawn
