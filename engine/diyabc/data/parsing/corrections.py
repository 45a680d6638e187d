"""Tells where sites and contigs are read otherwise than before projects recorded their marker."""

from collections.abc import Iterable, Mapping

from diyabc.data.genotypes import Inheritance
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.errors import listing

#: The only contigs that were once recognised, after any 'chr'.
_CONTIGS = {
    "X": Inheritance.X,
    "Y": Inheritance.Y,
    "M": Inheritance.MITOCHONDRIAL,
    "MT": Inheritance.MITOCHONDRIAL,
}


def note_contigs(
    reading: GenotypesBuilder, contigs: Iterable[str], known: Mapping[str, Inheritance | None]
) -> None:
    """Note the contigs whose inheritance is not the one that their names once gave."""
    changed = [
        f"{name} is {known.get(name) or 'an ordinary contig'}"
        for name in contigs
        if known.get(name) is not _CONTIGS.get(name.upper().removeprefix("CHR"))
    ]
    if changed:
        reading.corrected("contigs", listing(changed, 4))


def note_alleles(reading: GenotypesBuilder, alleles: Iterable[tuple[bytes, bytes]]) -> None:
    """Note if a SNP's REF and ALT are anything but one base each, as once they had to be."""
    for pair in alleles:
        if not set(map(bytes.upper, pair)) <= {b"A", b"C", b"G", b"T"}:
            ref, alt = (each[:20].decode(errors="replace") for each in pair)
            reading.corrected("sites", f"sites such as REF {ref} and ALT {alt} are kept")
