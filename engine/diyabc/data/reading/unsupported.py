"""Names the kinds of file that people bring and that hold no genotypes which can be read."""

import re
from pathlib import Path

from diyabc.errors import UserError
from diyabc.storage.files import first_bytes

_UNPACK = "Unpack it, and give the file inside; only gzip is unpacked here."
_CALL = "Call genotypes from it, and give the VCF file."
_EXPORT = "Export the genotypes as VCF, Genepop or a table."
_OTHER = "Give the file of genotypes."
_POOLS = "Give individuals' genotypes, or pools' reads as a sync or VCF file."

#: How a file starts, what it is, and what to do.
_BINARY = (
    (rb"PK\x03\x04.{26}mimetype", "an OpenDocument file", "Save it as .xlsx or CSV."),
    (rb"\xd0\xcf\x11\xe0", "an old Office file (.xls or .doc)", "Save it as .xlsx or CSV."),
    (rb"BZh[1-9]1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (rb"\x1f\x8b", "gzipped twice", "Unpack it once."),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7z or RAR archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"BAM\x01|CRAM[\x01-\x04]", "a BAM or CRAM file of reads", _CALL),
    (rb"(TBI|CSI|BAI)\x01", "the index of another file", _OTHER),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "R's own data (.RData or .rds)", _EXPORT),
    (rb"\x89HDF\r\n|SQLite format 3\0|COREARRAY", "an HDF5, SQLite or GDS database", _EXPORT),
    (rb"\x6c\x1b[\x02-\x11]", "a PLINK 2 .pgen file", "Convert it with plink2 --make-bed."),
    (rb"ABIF\0", "a sequencer's trace (.fsa or .ab1)", "Score it, and give the genotypes."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "an image", _OTHER),
    (rb"%PDF-", "a PDF document", _OTHER),
)
_TEXT = (
    (rb"\{\\rtf", "rich text (RTF)", "Save it as plain text."),
    (rb"(?i)\s*<(!doctype html|html)", "a web page", "Download the raw file instead."),
    (rb"version https://git-lfs", "a pointer of Git LFS", "Fetch the file with git lfs pull."),
    (rb"@[^\n]*\n[ACGTN]+\r?\n\+", "a FASTQ file of reads", _CALL),
    (rb"@(HD\tVN|SQ\tSN):", "a SAM file of reads", _CALL),
    (rb"\S+\t\d+\t[ACGTNacgtn]\t\d+\t(\^.)?[.,]\S*\t", "a pileup of reads", _CALL),
    (rb"[^\n,]+\n(\d+,\d+ )+\d+,\d+\s", "counts of alleles, as for TreeMix", _POOLS),
    (rb"\[loci\]=\d", "counts of alleles for BayeScan", _POOLS),
    (rb"marker\sallele1\sallele2\s", "genotype likelihoods for Beagle", _CALL),
    (rb"rs#?\salleles\schrom\s", "a HapMap file", "Convert it to VCF, as TASSEL can."),
    (rb"LOCUS {5,}\S+ +\d+ bp", "a GenBank record", "Align the sequences, and give them as FASTA."),
    (rb"CLUSTAL[^\n]*alignment", "a Clustal alignment", "Save it as FASTA."),
)


def refuse_unsupported(path: Path, text_too: bool) -> None:
    """Refuse a file whose first bytes show it to be of a kind that is not read, and name the kind.

    Without `text_too`, only binary files are judged: a user who names a format knows better.
    """
    start = first_bytes(path, 2000)
    for pattern, kind, advice in _BINARY + _TEXT * text_too:
        if re.match(pattern, start, re.DOTALL):
            raise UserError(f"this is {kind}, which cannot be read. {advice}", path)
