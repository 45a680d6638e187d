"""Refuses, before it is parsed, a text file that would not fit the memory."""

import re
from pathlib import Path

from diyabc import limits
from diyabc.data.parsing.companions import first_text
from diyabc.data.parsing.files import Format
from diyabc.data.reading.signatures import ALIGNMENTS
from diyabc.errors import UserError
from diyabc.machine import spare_memory
from diyabc.storage.files import unpacked_size

#: The bytes of memory that parsing takes for each byte of text. Most readers make a string of
#: each cell; those of sequences, and of SNPs written as single digits, need not.
_USUAL_RATE, _COMPACT_RATE = 30, 12
_COMPACT_START = re.compile(r"(?im)^\s*IND[\s,;]+SEX[\s,;]+POP[\s,;]+[AHXYZWM][\s,;]|^\*[,;\t]")
#: These are read a part at a time, or are compact already.
_NOT_HELD_WHOLE = (Format.VCF, Format.BCF, Format.PLINK, Format.EIGENSTRAT, Format.SYNC)
#: Any machine that runs the program can parse so much text.
_SMALL_BYTES = 1_000_000


def require_memory_for(path: Path, format: Format) -> None:
    """Refuse a file, plain or gzipped, whose parsing is estimated to need more than is free."""
    if format in _NOT_HELD_WHOLE:
        return
    size = unpacked_size(path)
    if not _SMALL_BYTES < size <= limits.TEXT_BYTES:  # a larger one is refused on any machine
        return
    is_alignment = format in ALIGNMENTS
    is_compact = is_alignment or format is Format.POOL or _COMPACT_START.search(first_text(path))
    need = size * (_COMPACT_RATE if is_compact else _USUAL_RATE)
    if need > (spare := spare_memory()):
        advice = (
            "Keep fewer or shorter sequences, or give their SNPs as VCF"
            if is_alignment
            else "Convert SNPs to VCF or to PLINK's .bed, which take far less; or keep fewer loci"
        )
        raise UserError(
            f"reading these {size / 1e6:,.0f} MB of text would take about {need / 1e6:,.0f} MB of "
            f"memory, and {spare / 1e6:,.0f} MB are free. {advice}; or allow more memory.",
            path,
        )
