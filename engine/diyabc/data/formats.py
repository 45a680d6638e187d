"""Reads a data file, whose format is recognised from its content."""

import re
from pathlib import Path

from diyabc.data.cache import cached_genotypes
from diyabc.data.cells import Row, text_rows, workbook_rows
from diyabc.data.fasta import read_fasta, with_alignment
from diyabc.data.files import Alignment, DataFiles, Format
from diyabc.data.fstat import is_fstat, read_fstat
from diyabc.data.genalex import is_genalex, read_genalex
from diyabc.data.genepop import read_genepop, read_spreadsheet_genepop
from diyabc.data.genepop_writer import genepop_text
from diyabc.data.genotypes import Genotypes, Marker
from diyabc.data.snp import HEADER, read_snp, snp_text
from diyabc.data.tabular import read_tabular
from diyabc.data.vcf import GZIP, read_vcf
from diyabc.errors import UserError, coded
from diyabc.findings import Code
from diyabc.storage.files import read_text

_POP_LINE = re.compile(
    r"^[ \t]*pop[ \t]*$|^[ \t]*pop[^,;\n]*\n+[^,\n]*,[ \t]*[0-9<][^,\n]*$", re.I | re.M
)
_POP_CELL = re.compile(r'^[ \t]*"?pop"?[ \t]*[,;][ \t,;"]*$', re.I | re.M)


@coded(Code.BAD_DATA)
def read_data_files(files: DataFiles, project: Path | None = None) -> Genotypes:
    """Read a data set. A large one is parsed only once, if the folder of its project is given."""
    return cached_genotypes(files, project, _read)


def _read(files: DataFiles) -> Genotypes:
    data = _read_main(files)
    for alignment in files.sequences:
        data = with_alignment(data, alignment, files.populations)
    return data


def needs_populations(path: Path) -> bool:
    """Say whether a file is VCF or FASTA, and so needs a table of populations."""
    return _by_start(path) in (Format.VCF, Format.FASTA)


def is_fasta(path: Path, named: Format) -> bool:
    return (_by_start(path) if named is Format.AUTO else named) is Format.FASTA


def _by_start(path: Path) -> Format | None:
    """Return the format that a file's first bytes give away, if any. Workbooks count as tables."""
    try:
        with path.open("rb") as file:
            start = file.read(200) if path.is_file() else b""
    except OSError:
        return None  # reading it as text says why
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(GZIP) or text.startswith((b"##fileformat=VCF", b"#CHROM")):
        return Format.VCF
    if start.startswith(b"PK\x03\x04"):
        return Format.TABLE
    return Format.FASTA if text.startswith(b">") else None


def _read_main(files: DataFiles) -> Genotypes:
    path, named, start = files.file, files.format, _by_start(files.file)
    if named is Format.AUTO and start is not Format.TABLE:
        named = start or named
    if files.inheritance and named is not Format.FASTA and path.is_file():
        raise UserError(
            "an inheritance can be given only for FASTA files. Tag the loci of a Genepop file, as "
            "in <X>, or call the contigs of a VCF file X, Y or MT.",
            path,
        )
    mapped = files.sequences or named in (Format.VCF, Format.FASTA)
    if files.populations and not mapped and path.is_file():
        raise UserError("only VCF and FASTA files take a table of populations. Leave it out.", path)
    if named is Format.VCF and path.is_file():
        return read_vcf(files)
    if named is Format.FASTA:
        return read_fasta(Alignment(path, files.inheritance), files.populations)
    if start is Format.TABLE:
        return _read_rows(files, workbook_rows(path))
    text = read_text(path)
    if named is Format.SNP or (named is Format.AUTO and _is_snp(text)):
        return read_snp(path, text)
    if named in (Format.AUTO, Format.GENEPOP) and _POP_LINE.search(text) and not _is_in_cells(text):
        return read_genepop(path, text)
    return _read_rows(files, text_rows(path, text))


def _is_snp(text: str) -> bool:
    """Say whether a text is a DIYABC SNP file.

    A table of microsatellites may have the same first three titles, so what follows them decides.
    """
    match = HEADER.search(text[:5000])
    return bool(
        match and re.match(r"(?i)[\s,;]+[AHXYM][\s,;]|:", text[match.end() : match.end() + 50])
    )


def _is_in_cells(text: str) -> bool:
    before, _, last = text.rstrip().rpartition("\n")
    if "\t" in last and "," not in text[before.lower().rfind("\npop") :]:
        return True
    return (
        last.count(",") > 1 or ";" in last or bool(_POP_CELL.search(text) and last.count(",") != 1)
    )


def _read_rows(files: DataFiles, rows: list[Row]) -> Genotypes:
    path, named = files.file, files.format
    if not rows:
        raise UserError("the file is empty.", path)
    auto = named is Format.AUTO
    has_pop = any(len(row.cells) == 1 and row.cells[0].lower().strip(",") == "pop" for row in rows)
    if named is Format.GENEPOP or (auto and has_pop):
        return read_spreadsheet_genepop(path, rows)
    if named is Format.GENALEX or (auto and is_genalex(rows)):
        return read_genalex(path, rows)
    if named is Format.FSTAT or (auto and is_fstat(rows)):
        return read_fstat(path, rows)
    return read_tabular(path, rows, files.leading_columns)


def data_suffix(data: Genotypes) -> str:
    """Return the suffix of the file that `data_text` makes: .snp, .mss or .gen."""
    if Marker.SNP in data.markers and len(data.markers) > 1:
        raise UserError("no file format holds SNPs together with sequences. Drop one of the two.")
    if Marker.SNP in data.markers:
        return ".snp"
    return ".mss" if Marker.SEQUENCE in data.markers else ".gen"


def data_text(data: Genotypes, for_diyabc: bool = False) -> str:
    """Return the text of a data file: DIYABC's SNP format for SNPs, and otherwise Genepop."""
    return snp_text(data) if data_suffix(data) == ".snp" else genepop_text(data, for_diyabc)
