"""Saves one plot or table, in the format that the file's name asks for."""

from pathlib import Path

from diyabc.errors import UserError
from diyabc.reporting.figures import FIGURE_FORMATS, figure_bytes
from diyabc.storage.files import atomic_file, require_target
from diyabc.storage.spreadsheet import write_csv
from diyabc.views.blocks import Plot, Table
from diyabc.views.sheets import plots_sheet, table_sheet


def save_block(block: Plot | Table, path: Path) -> None:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix == "csv":
        write_csv(path, *(plots_sheet([block]) if isinstance(block, Plot) else table_sheet(block)))
    elif isinstance(block, Plot) and suffix in FIGURE_FORMATS:
        require_target(path, f".{suffix}")
        with atomic_file(path) as temporary:
            temporary.write_bytes(figure_bytes([block], suffix))
    else:
        endings = ".csv, .svg, .pdf or .png" if isinstance(block, Plot) else ".csv"
        raise UserError(f"the name should end in {endings}.", path)
