"""Finds the header of a DIYABC project, and reads its lines from one file or from several."""

from dataclasses import dataclass
from pathlib import Path

from diyabc.errors import UserError
from diyabc.storage.files import read_text

_TABLE_OF = {"header.txt": "reftable.bin", "headerRF.txt": "reftableRF.bin"}
#: DIYABC 2 saves a project in these, and joins them into header.txt only when it first simulates.
_PARTS = ("conf.tmp", "conf.hist.tmp", "conf.gen.tmp")


@dataclass(frozen=True)
class HeaderText:
    """The lines of a header, which are numbered from 1 through all its files."""

    files: dict[Path, list[str]]

    @property
    def path(self) -> Path:
        """The header's first file."""
        return next(iter(self.files))

    @property
    def lines(self) -> list[str]:
        return [line for lines in self.files.values() for line in lines]

    @property
    def reftable(self) -> Path:
        """Where the table of this header would be."""
        return self.path.with_name(_TABLE_OF.get(self.path.name, "reftable.bin"))

    def place(self, line: int | None) -> tuple[Path, int | None]:
        """Return the file that holds a line, and the line's number there."""
        for path, lines in self.files.items():
            if line is None or line <= len(lines):
                return path, line
            line -= len(lines)
        return self.path, None


def holds_header(folder: Path) -> bool:
    """Say whether a folder looks like a DIYABC project."""
    return any(folder.glob("header*.txt")) or (folder / _PARTS[0]).is_file()


def read_header_text(source: Path) -> HeaderText:
    """Read the header of a project, given its folder, its header, or another of DIYABC's files."""
    return HeaderText(
        {path: [line.strip() for line in read_text(path).split("\n")] for path in _find(source)}
    )


def _find(source: Path) -> list[Path]:
    if source.is_file():
        if source.name in _PARTS:
            return _parts(source.parent)
        return _find(source.parent) if source.suffix == ".diyabcproject" else [source]
    if not source.exists():
        raise UserError("there is no such folder. Check its name.", source)
    if headers := [source / name for name in _TABLE_OF if (source / name).is_file()]:
        return [next((h for h in headers if h.with_name(_TABLE_OF[h.name]).is_file()), headers[0])]
    if not any((source / name).is_file() for name in _PARTS):
        raise UserError(
            "this is not a DIYABC project: it has no header.txt, headerRF.txt or conf.tmp.", source
        )
    return _parts(source)


def _parts(folder: Path) -> list[Path]:
    if lacking := [name for name in _PARTS if not (folder / name).is_file()]:
        raise UserError(
            f"this DIYABC project is unfinished: it has no {' or '.join(lacking)}. Start from its "
            "data file with 'diyabc-tui new'.",
            folder,
        )
    return [folder / name for name in _PARTS]
