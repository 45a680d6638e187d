"""Saves one plot, drawing or table, in the format that the file's name asks for."""

from pathlib import Path

from diyabc.errors import UserError
from diyabc.reporting.figures import FIGURE_FORMATS, figure_bytes
from diyabc.reporting.history_figure import history_bytes
from diyabc.reporting.tree_figure import tree_bytes
from diyabc.storage.files import atomic_file, require_target
from diyabc.storage.spreadsheet import write_csv
from diyabc.views.blocks import Plot, Table, TreeBlock
from diyabc.views.history_parts import HistoryBlock
from diyabc.views.sheets import plots_sheet, table_sheet


def save_block(block: Plot | Table | HistoryBlock | TreeBlock, path: Path) -> None:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix == "csv" and isinstance(block, HistoryBlock):
        write_csv(path, *block.sheet)
    elif suffix == "csv" and isinstance(block, Plot | Table):
        write_csv(path, *(plots_sheet([block]) if isinstance(block, Plot) else table_sheet(block)))
    elif not isinstance(block, Table) and suffix in FIGURE_FORMATS:
        require_target(path, f".{suffix}")
        with atomic_file(path) as temporary:
            temporary.write_bytes(_figure(block, suffix))
    elif isinstance(block, TreeBlock):
        raise UserError("the name should end in .svg, .pdf or .png.", path)
    else:
        endings = ".csv" if isinstance(block, Table) else ".csv, .svg, .pdf or .png"
        raise UserError(f"the name should end in {endings}.", path)


def _figure(block: Plot | HistoryBlock | TreeBlock, suffix: str) -> bytes:
    if isinstance(block, TreeBlock):
        return tree_bytes(block.layout, suffix)
    return (
        figure_bytes([block], suffix) if isinstance(block, Plot) else history_bytes(block, suffix)
    )
