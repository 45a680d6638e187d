"""Reads a data file, whose format is recognised from its content."""

import re
from dataclasses import replace
from pathlib import Path

from diyabc.data.formats.dart import is_dart, read_dart
from diyabc.data.formats.fasta import read_fasta, with_alignment
from diyabc.data.formats.fstat import is_fstat, read_fstat
from diyabc.data.formats.genalex import is_genalex, read_genalex
from diyabc.data.formats.genepop import read_genepop, read_spreadsheet_genepop
from diyabc.data.formats.snp import HEADER, read_snp
from diyabc.data.formats.table.reader import read_tabular
from diyabc.data.formats.vcf.bcf import is_bcf, read_bcf
from diyabc.data.formats.vcf.reader import read_vcf
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.cells import SEPARATORS, Row, separator_of, text_rows
from diyabc.data.parsing.files import Alignment, DataFiles, Format
from diyabc.data.parsing.popmap import with_absences_checked, with_map
from diyabc.data.parsing.snp_coding import with_marker_recognised
from diyabc.data.parsing.workbook import read_workbook
from diyabc.data.rare_alleles import least_count_of
from diyabc.data.reading.cache import cached_genotypes
from diyabc.data.reading.memory import require_memory_for
from diyabc.data.reading.missing_data import without_sparse
from diyabc.data.reading.signatures import ALIGNMENTS, READERS, by_signature, is_ped_as_table
from diyabc.data.reading.unsupported import refuse_unsupported
from diyabc.errors import UserError, coded
from diyabc.findings import Code, warning
from diyabc.storage.files import first_bytes, is_encoding_guessed, read_text

_POP_LINE = re.compile(
    r"^[ \t]*pop[ \t]*$|^[ \t]*pop[^,;\n]*\n+[^,\n]*,[ \t]*[0-9<][^,\n]*$", re.I | re.M
)
_POP_CELL = re.compile(r'^[ \t]*"?pop"?[ \t]*[,;][ \t,;"]*$', re.I | re.M)


@coded(Code.BAD_DATA)
def read_data_files(files: DataFiles, project: Path | None = None) -> Genotypes:
    """Read a data set. A large one is parsed only once, if the folder of its project is given."""
    return cached_genotypes(files, project, _read)


def _read(files: DataFiles) -> Genotypes:
    refuse_unsupported(files.file, text_too=files.format is Format.AUTO)
    data = with_marker_recognised(_read_main(files), files)
    if data.is_pool_seq:  # what follows is about individuals
        return _with_encoding_checked(data, files)
    if not data.least_count:  # before any individual is left out
        data = replace(data, least_count=least_count_of(data))
    data = with_map(data, files)
    for alignment in files.sequences:
        require_memory_for(alignment.path, Format.FASTA)
        data = with_alignment(data, alignment, files.populations, files.map_columns)
    data = without_sparse(with_absences_checked(data, files), files)
    return _with_encoding_checked(data, files)


def _with_encoding_checked(data: Genotypes, files: DataFiles) -> Genotypes:
    """Warn if names came from a legacy code page, and so may be garbled."""
    individuals = (name for sample in data.samples for name in sample.individuals)
    names = (*data.names, *individuals, *(locus.name for locus in data.loci[:10_000]))
    if (odd := next((name for name in names if not name.isascii()), None)) is None:
        return data
    message = (
        f"the file is not in UTF-8, so its encoding was guessed: Western (Windows-1252). If names "
        f"such as '{odd[:40]}' look wrong, save it as UTF-8. No genotype depends on that."
    )
    guessed = filter(is_encoding_guessed, files.paths)
    found = (warning(Code.GUESSED_ENCODING, message, path) for path in guessed)
    return replace(data, warnings=(*data.warnings, *found))


def needs_populations(path: Path) -> bool:
    """Say whether a file is VCF, BCF or an alignment, and so needs a table of populations."""
    return _by_start(path) in (Format.VCF, Format.BCF, *ALIGNMENTS)


def is_fasta(path: Path, named: Format) -> bool:
    return (_by_start(path) if named is Format.AUTO else named) in ALIGNMENTS


def _by_start(path: Path) -> Format | None:
    """Return the format that a file's first bytes give away, if any. Workbooks count as tables."""
    if is_bcf(path):
        return Format.BCF
    if named := by_signature(path):
        return named
    start = first_bytes(path, 200)
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if re.match(rb"##\w+=|#CHROM", text):
        return Format.VCF
    if start.startswith(b"PK\x03\x04"):
        return Format.TABLE
    return Format.FASTA if text.startswith(b">") else None


def _read_main(files: DataFiles) -> Genotypes:
    path, named, start = files.file, files.format, _by_start(files.file)
    if named is Format.AUTO and start is not Format.TABLE:
        named = start or named
    if named is Format.SNP and start is Format.POOL:  # DIYABC calls both its SNP files
        named = start
    if files.inheritance and named not in (*ALIGNMENTS, Format.ARLEQUIN) and path.is_file():
        raise UserError(
            "an inheritance can be given only for alignments (FASTA, NEXUS, PHYLIP) and Arlequin "
            "files. Tag the loci of a Genepop file, as in <X>; where SNPs lie on contigs, give "
            "--contig, as in --contig chrZ=z-linked.",
            path,
        )
    if named in (Format.VCF, Format.BCF) and path.is_file():
        return read_bcf(files) if Format.BCF in (named, start) else read_vcf(files)
    if is_ped_as_table(files, named):
        named = Format.AUTO
    require_memory_for(path, named)
    if named in READERS:
        return READERS[named](files)
    if named in ALIGNMENTS:
        first = Alignment(path, files.inheritance)
        return read_fasta(first, files.populations, files.map_columns)
    if start is Format.TABLE:
        return read_workbook(path, lambda rows: _read_rows(files, rows))
    text = read_text(path)
    if named is Format.SNP or (named is Format.AUTO and _is_snp(text)):
        return read_snp(path, text)
    if named in (Format.AUTO, Format.GENEPOP) and _POP_LINE.search(text) and not _is_in_cells(text):
        return read_genepop(files, text)
    data = _read_rows(files, text_rows(path, text))
    separator = ("separator", SEPARATORS[separator_of(text)])
    return replace(data, understood=(*data.understood, separator))


def _is_snp(text: str) -> bool:
    """Say whether a text is a DIYABC SNP file.

    A table of microsatellites may have the same first three titles, so what follows them decides.
    """
    match = HEADER.search(text[:5000])
    if not match:
        return False
    tagged = re.match(r"(?i)[\s,;]+[AHXYZWM][\s,;]|:", text[match.end() : match.end() + 50])
    titled = re.search(r"(?i)<\s*(NM|MAF)\s*=", text[: match.start()])
    return bool(tagged or (titled and re.search(r"[\s,;][0129][\s,;]*$", text[-200:])))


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
    if named is Format.DART or (auto and is_dart(rows)):
        return read_dart(files, rows)
    has_pop = any(len(row.cells) == 1 and row.cells[0].lower().strip(",") == "pop" for row in rows)
    if named is Format.GENEPOP or (auto and has_pop):
        return read_spreadsheet_genepop(files, rows)
    if named is Format.GENALEX or (auto and is_genalex(rows)):
        return read_genalex(files, rows)
    if named is Format.FSTAT or (auto and is_fstat(rows)):
        return read_fstat(files, rows)
    return read_tabular(files, rows)
