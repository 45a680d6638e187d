"""Tells how each contig is inherited, from its name, its file's header and the user's choices."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

from diyabc.data.genotypes import Inheritance
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.errors import listing, suggest
from diyabc.findings import Code

_MITOCHONDRION, _PLASTID = "mitochondrion", "plastid"
_KINDS = {
    "x": Inheritance.X,
    "y": Inheritance.Y,
    "z": Inheritance.Z,
    "w": Inheritance.W,
    _MITOCHONDRION: Inheritance.MITOCHONDRIAL,
    _PLASTID: Inheritance.MITOCHONDRIAL,
}
#: The accessions of much used reference genomes, without their versions.
_ACCESSIONS = {
    accession: label
    for label, accessions in {
        "x": "nc_000023 cm000685 nc_000086 nc_004354 nc_003284",
        "y": "nc_000024 cm000686 nc_000087 nc_024512",
        "z": "nc_006127",
        "w": "nc_006126",
        _MITOCHONDRION: "nc_012920 nc_001807 j01415 nc_005089 nc_001665 nc_006853 nc_001941 "
        "nc_000845 nc_001640 nc_002008 nc_001323 nc_002333 nc_001960 nc_024511 nc_001566 "
        "nc_001328 nc_001224 nc_001284 nc_037304",
        _PLASTID: "nc_000932",
    }.items()
    for accession in accessions.split()
}
_CHROMOSOME_ACCESSION = re.compile(r"(?i)(nc_|cm|cp|l[rs]|o[u-z])\d{6}(\.\d+)?")
_ORGANELLES = {
    _MITOCHONDRION: re.compile(
        r"mitochondri|mitogenome|(?<![a-z])(chr)?(mt_?dna|mito)(?![a-z])|(^|[\W_]|chr)mt$"
        r"|^(chr)?mt[_-]genome"
    ),
    _PLASTID: re.compile(
        r"chloroplast|plastid|plastome|apicoplast|(?<![a-z])(chr)?(cp_?dna|pltd)(?![a-z])"
        r"|(^|chr_?)(pt|cp)$"
    ),
}
_PREFIXED = re.compile(
    r"(?:.*[\W_])?(?:chromosome|chrom|chr|ch|linkage_?group|group|lg|super|scaffold)[\W_]?"
    r"([a-z]+|[xyzw]\d)(?:[\W_].*)?"
)
#: Names such as X1, XL or Z_2, which may be parts of a sex chromosome.
_DOUBTFUL = re.compile(r"(neo[\W_]?)?[xyzw]([12lr]|het|[\W_].*)?|.*[\W_][xyzw]|mt[\W_].*|sex.*")
_PSEUDOAUTOSOMAL = re.compile(r"(?<![a-z])par\d?(?![a-z])")
_ABOVE_TEN = re.compile(r"x(x{0,2})(ix|iv|v?i{0,3})(?<!^x)")
#: Beside these, a letter only numbers a chromosome: A, B, C…
_LETTERS_BEFORE = {"c": "ab", "m": "kl"} | dict.fromkeys("wxyz", "uv")
_MITOGENOME_LENGTHS = range(13_000, 25_000)


def contig_inheritance(
    reading: GenotypesBuilder,
    contigs: Sequence[str],
    declared: Mapping[str, Mapping[str, str]],
    choices: Sequence[tuple[str, Inheritance | None]],
) -> dict[str, Inheritance | None]:
    """Return the inheritance of the contigs that are chosen or recognised; None leaves one out.

    `declared` has what a header says of contigs, by lower-case key. Doubts become warnings.
    """
    labels = {name: _label(name, declared.get(name, {})) for name in (*declared, *contigs)}
    series = set(labels.values())
    chosen = _chosen(reading, list(labels), choices)
    others = dict(choices).get("*")
    found: dict[str, Inheritance | None] = {}
    doubts: dict[str, list[str]] = {}
    for name in contigs:
        if name in chosen:
            found[name] = chosen[name]
            continue
        kind, doubt = _recognised(name, labels[name], series, declared.get(name, {}))
        if kind or others:
            found[name] = kind or others
        if doubt and (kind or not others):
            doubts.setdefault(doubt, []).append(name)
    if not choices and not series & set("xyzw"):
        unnamed = [n for n in contigs if n not in found and _CHROMOSOME_ACCESSION.fullmatch(n)]
        doubts["taken as autosomal, though an accession may be a sex chromosome"] = unnamed
    for doubt, names in doubts.items():
        if names:
            reading.warn(
                Code.GUESSED_INHERITANCE,
                f"{listing(names, 4)}: {doubt}. Settle it with --contig {names[0]}=INHERITANCE, "
                "or =none to leave a contig out.",
            )
    return found


def _chosen(
    reading: GenotypesBuilder, names: list[str], choices: Sequence[tuple[str, Inheritance | None]]
) -> dict[str, Inheritance | None]:
    """Return the user's choices by contig. A whole name wins over a pattern, and that over `*`."""
    known, chosen = set(names), dict[str, Inheritance | None]()
    for pattern, kind in sorted(choices, key=lambda pair: (pair[0] in known, pair[0] != "*")):
        if pattern == "*" and kind:
            continue  # it spares the contigs that are recognised
        matches = [pattern] if pattern in known else [n for n in names if fnmatchcase(n, pattern)]
        if not matches:
            raise reading.error(
                f"--contig names '{pattern}', but there is no such contig. "
                f"{suggest(pattern, names[:10_000])}"
            )
        chosen |= dict.fromkeys(matches, kind)
    return chosen


def _label(name: str, header: Mapping[str, str]) -> str:
    """Return what a contig is, in lower case: an organelle, or its name without 'chr' and such."""
    name = name.lower()
    if label := _ACCESSIONS.get(name.partition(".")[0]):
        return label
    keys = ("description", "location", "organelle", "name", "alias", "an")
    words = [header[key].lower() for key in keys if key in header]
    for text in (name, *words):
        if _PSEUDOAUTOSOMAL.search(text):
            return ""
        for organelle, pattern in _ORGANELLES.items():
            if pattern.search(text):
                return organelle
    if "chromosome" in header:
        return header["chromosome"].lower()
    for text in (name, *words):
        if match := _PREFIXED.fullmatch(text):
            return match[1]
    return name


def _recognised(
    name: str, label: str, series: set[str], header: Mapping[str, str]
) -> tuple[Inheritance | None, str]:
    """Return a contig's inheritance, unless it is an ordinary one, and any doubt about that."""
    if label in _LETTERS_BEFORE and series.issuperset(_LETTERS_BEFORE[label]):
        return None, ""
    if label == "x":
        if any(map(_ABOVE_TEN.fullmatch, series)):
            return None, ""
        if "ix" in series:
            return None, "taken as chromosome ten, an autosome, since there is a IX"
        if series & {"vi", "vii", "viii"}:
            return Inheritance.X, "taken as x-linked, though it may be chromosome ten"
    if label == _PLASTID or (label == "c" and name.lower().startswith("chr")):
        return Inheritance.MITOCHONDRIAL, (
            "taken as a chloroplast, passed on by mothers with the mitochondria, which is wrong "
            "for most conifers"
        )
    if kind := _KINDS.get(_MITOCHONDRION if label == "m" else label):
        return kind, ""
    length = header.get("length", "")[:12]
    if name.startswith("NC_") and length.isdecimal() and int(length) in _MITOGENOME_LENGTHS:
        return Inheritance.MITOCHONDRIAL, "taken as mitochondrial, being a whole molecule so short"
    if _DOUBTFUL.fullmatch(label) and not (label[1:].isdigit() and f"{label[0]}6" in series):
        return None, "taken as autosomal, though named like a sex chromosome or an organelle"
    if header.get("source") == "plink" and label in ("23", "24", "26") and "27" not in series:
        return None, "taken as autosomal, though for humans PLINK calls X 23, Y 24 and MT 26"
    return None, ""
