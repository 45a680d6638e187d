"""Recognises the formats that a file's start, or the files beside it, give away."""

from collections.abc import Callable
from pathlib import Path

from diyabc.data.formats.arlequin import is_arlequin, read_arlequin
from diyabc.data.formats.filesets.eigenstrat import read_eigenstrat
from diyabc.data.formats.filesets.plink import read_plink
from diyabc.data.formats.genetix import is_genetix, read_genetix
from diyabc.data.formats.nexus import is_nexus
from diyabc.data.formats.phylip import is_phylip
from diyabc.data.formats.pools.diyabc import is_pool_file, read_pool_file
from diyabc.data.formats.pools.sync import is_sync, read_sync
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.parsing.companions import BED_MAGIC, find_fileset, first_text
from diyabc.data.parsing.files import DataFiles, Format
from diyabc.storage.files import first_bytes

ALIGNMENTS = (Format.FASTA, Format.NEXUS, Format.PHYLIP)
#: The readers that open their files themselves.
READERS: dict[Format, Callable[[DataFiles], Genotypes]] = {
    Format.PLINK: read_plink,
    Format.EIGENSTRAT: read_eigenstrat,
    Format.POOL: read_pool_file,
    Format.SYNC: read_sync,
    Format.ARLEQUIN: read_arlequin,
    Format.GENETIX: lambda files: read_genetix(files.file),
}
_RECOGNISERS: dict[Format, Callable[[str], bool]] = {
    Format.FASTA: lambda start: start.startswith(">"),
    Format.NEXUS: is_nexus,
    Format.ARLEQUIN: is_arlequin,
    Format.GENETIX: is_genetix,
    Format.PHYLIP: is_phylip,
    Format.POOL: is_pool_file,
    Format.SYNC: is_sync,
}


def is_ped_as_table(files: DataFiles, named: Format) -> bool:
    """Say whether the options ask for what looks like a .ped file to be read as a plain table."""
    told = files.leading_columns or files.columns or files.marker is Marker.MICROSATELLITE
    return bool(told) and named is Format.PLINK and files.format is Format.AUTO


def by_signature(path: Path) -> Format | None:
    """Return the format of a file, plain or gzipped, if it is in `READERS` or `ALIGNMENTS`."""
    start = first_text(path)
    if named := next((named for named, fits in _RECOGNISERS.items() if fits(start)), None):
        return named
    if fileset := find_fileset(path):
        return Format.EIGENSTRAT if fileset.kind == "geno" else Format.PLINK
    if first_bytes(path, 2) == BED_MAGIC:
        return Format.PLINK
    return Format.EIGENSTRAT if start.startswith(("GENO  ", "TGENO ")) else None
