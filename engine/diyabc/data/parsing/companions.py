"""Finds the other files of a format that has several, and looks at how a file starts."""

import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from diyabc.errors import UserError
from diyabc.storage.files import GZIP, first_bytes

BED_MAGIC = b"\x6c\x1b"
_START = 1 << 16
#: The endings that each part may have: the genotypes, the SNPs, and the individuals.
PARTS: dict[str, tuple[tuple[str, ...], ...]] = {
    "bed": ((".bed",), (".bim", ".pedsnp"), (".fam", ".pedind")),
    "ped": ((".ped",), (".map", ".pedsnp")),
    "geno": ((".geno", ".eigenstratgeno", ".packedancestrymapgeno"), (".snp",), (".ind",)),
}
#: Tables and DIYABC's files bear some of the same endings, so the first line must fit too.
_FIRST_LINES = {
    ".ped": r"((\S+\s+){4}|([^\t]+\t){4})(-9|[0-2]|[A-Za-z]+|\.)\s+\S+\s+\S",
    ".geno": r"T?GENO\s+\d|[0129]+$",
    ".snp": r"\S+\s+\S+\s+[-+.\deE]+\s+[.\d][+.\deE]*(\s+\S+\s+\S+)?$",
    ".map": r"\S+\s+\S+(\s+[-+.\deE]+){1,2}(\s+\S+\s+\S+)?$",
}
_EXTERN = re.compile(r"""^[^#\n]*?HaplList\s*=\s*EXTERN\s*["']([^"'\n]+)["']""", re.I | re.M)


class Fileset(NamedTuple):
    """The files of PLINK or EIGENSTRAT that share a name. A part that is not there is None."""

    #: A key of `PARTS`.
    kind: str
    genotypes: Path | None
    snps: Path | None
    individuals: Path | None = None


@contextmanager
def opened_binary(path: Path) -> Iterator[BufferedIOBase]:
    """Open a file for its bytes, unpacking it if it is gzipped."""
    try:
        with path.open("rb") as file:
            yield gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP else file
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise UserError("the compressed file is damaged or cut short.", path) from None
    except OSError as error:
        raise UserError(f"the file cannot be read ({error.strerror}).", path) from None


def first_text(path: Path) -> str:
    """Return the start of a file as text that is right, in any encoding, as far as it is ASCII."""
    start = first_bytes(path, _START).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return re.sub(r"\r+\n?", "\n", start.decode(errors="replace")).lstrip()


def ending(path: Path) -> str:
    """Return the end of a file's name that tells its format, such as '.bed' or '.bim.gz'."""
    return path.name[len(plain_stem(path)) :]


def plain_stem(path: Path) -> str:
    """Return a file's name without its suffix, and without '.gz' after that."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def find_fileset(path: Path) -> Fileset | None:
    """Return the PLINK or EIGENSTRAT files to which this one belongs, if it does."""
    own = ending(path).lower().removesuffix(".gz")
    kinds = [kind for kind, parts in PARTS.items() if any(own in part for part in parts)]
    if not kinds or not path.is_file():
        return None
    lines = (line.strip() for line in first_text(path).split("\n"))
    first = next((line for line in lines if line and not line.startswith("#")), "")
    if not re.match(_FIRST_LINES.get(own, ""), first):
        return None
    found = [
        Fileset(kind, *(path if own in part else _beside(path, part) for part in PARTS[kind]))
        for kind in kinds
    ]
    best = max(found, key=all_there)
    return None if own == ".snp" and not (best.genotypes or best.individuals) else best


def all_there(fileset: Fileset) -> bool:
    """Say whether no part is lacking."""
    return None not in fileset[1 : 1 + len(PARTS[fileset.kind])]


def _beside(path: Path, suffixes: tuple[str, ...]) -> Path | None:
    names = (
        plain_stem(path) + spelt + packed
        for suffix in suffixes
        for spelt in (suffix, suffix.upper())
        for packed in ("", ".gz", ".GZ")
    )
    return next((each for each in map(path.with_name, names) if each.is_file()), None)


def haplotype_list(path: Path) -> Path | None:
    """Return the file of haplotypes that an Arlequin project names, which must lie beside it."""
    text = first_text(path)
    match = _EXTERN.search(text) if "[profile]" in text.lower() else None
    return path.parent / PureWindowsPath(match[1]).name[:200] if match else None


def companions(path: Path, renamed: str = "") -> dict[Path, str]:
    """Return the files that are read with this one, and what each is called beside a copy.

    `renamed` is the copy's name, without its ending.
    """
    if fileset := find_fileset(path):
        others = (part for part in fileset[1:] if isinstance(part, Path) and part != path)
        return {part: renamed + ending(part).lower() for part in others}
    listed = haplotype_list(path)
    return {listed: listed.name} if listed else {}
