"""Reads the alignment of a NEXUS file (Maddison et al. 1997)."""

import re
from collections.abc import Iterator

from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.sequences import Record, with_matches
from diyabc.errors import counted, listing
from diyabc.findings import Code

_QUOTED = r"'(?:[^'\n]|'')*'"
_MARK = re.compile(rf"(?<![^\s=;\]]){_QUOTED}|[\[;]")
_NAME = re.compile(rf"""\s*({_QUOTED}|"[^"\n]*"|\S+)""")
_OPTION = re.compile(r"""(\w+)(?:\s*=\s*("[^"]*"|'[^']*'|\S+))?""")
#: Several states at one site, as in {AG}.
_STATES = re.compile(r"\{[^{}]*\}|\([^()]*\)")
_Line = tuple[int, str]


def is_nexus(start: str) -> bool:
    return start.lstrip()[:6].upper() == "#NEXUS"


def nexus_records(reading: GenotypesBuilder, text: str) -> list[Record]:
    """Return the sequences of the DATA or CHARACTERS block."""
    block, options, matrix, genes = "", dict[str, str](), None, []
    for line, word, rest in _commands(reading, re.sub("(?i)#NEXUS", "", text, count=1)):
        if word == "begin":
            block = rest.strip().lower()
        elif word in ("dimensions", "format") and block in ("taxa", "data", "characters"):
            options |= {k.lower(): v.strip("\"'") for k, v in _OPTION.findall(rest)}
        elif word == "matrix" and block in ("data", "characters"):
            if matrix is not None:
                raise reading.error("this is a second matrix. Give each locus its own file.", line)
            matrix = [(n, row) for n, row in enumerate(rest.split("\n"), line) if row.strip()]
        elif word == "charset" and re.fullmatch(r"[^=]+=\s*\d+\s*-\s*[\d.]+\s*", rest):
            genes.append(rest.partition("=")[0].strip())
    if not matrix:
        raise reading.error("the file has no DATA or CHARACTERS block with a matrix of sequences.")
    taxa, sites = _dimensions(reading, options)
    names = [_named(row)[0] for _, row in matrix]
    # Some programs interleave without saying so.
    interleaved = options.get("interleave", "no").lower() != "no" or (
        0 < taxa < len(names) and names[taxa : 2 * taxa] == names[:taxa]
    )
    records = _interleaved(matrix, taxa) if interleaved else _sequential(matrix, sites)
    for line, name, sequence in records:
        if len(sequence) != sites:
            raise reading.error(
                f"'{name[:40]}' has {counted(len(sequence), 'site')}, but NCHAR is {sites:,}. A "
                "name with spaces needs quotes.",
                line,
            )
    if taxa and taxa != len(records):
        message = f"NTAX is {taxa:,}, and the matrix has {counted(len(records), 'sequence')}."
        reading.warn(Code.COUNT_MISMATCH, message)
    if len(genes) > 1:
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"the character sets {listing(genes, 4)} are read as one locus that never recombines. "
            "Give unlinked genes a file each, with --sequences.",
        )
    reading.understood["format"] = f"NEXUS ({'interleaved' if interleaved else 'sequential'})"
    unknown = {ord(mark): "N" for key in ("missing", "gap") for mark in options.get(key, "")[:1]}
    records = with_matches(records, options.get("matchchar", "")[:1] or ".")
    return [(line, name, sequence.translate(unknown)) for line, name, sequence in records]


def _commands(reading: GenotypesBuilder, text: str) -> Iterator[tuple[int, str, str]]:
    """Yield each command's line, its first word in lower case, and the rest without comments."""
    parts, place, line = list[str](), 0, 1
    while mark := _MARK.search(text, place):
        parts.append(text[place : mark.start() if mark[0] in "[;" else mark.end()])
        place = mark.end()
        if mark[0] == "[":
            place = _comment_end(reading, text, place)
            parts.append("\n" * text.count("\n", mark.start(), place))
        elif mark[0] == ";":
            command, parts = "".join(parts), []
            if first := re.search(r"\S+", command):
                own = line + command.count("\n", 0, first.start())
                yield own, first[0].lower(), command[first.end() :]
            line += command.count("\n")
    if ("".join(parts) + text[place:]).lstrip()[:6].lower() == "matrix":
        raise reading.error("the matrix does not end with ';'. Is the file cut short?")


def _comment_end(reading: GenotypesBuilder, text: str, start: int) -> int:
    depth = 1
    for bracket in re.compile(r"[][]").finditer(text, start):
        if not (depth := depth + (1 if bracket[0] == "[" else -1)):
            return bracket.end()
    raise reading.error("the '[' of this comment is never closed.", text.count("\n", 0, start) + 1)


def _dimensions(reading: GenotypesBuilder, options: dict[str, str]) -> tuple[int, int]:
    """Return the numbers of sequences (0 if not given) and of sites, if the matrix can be read."""
    if (kind := options.get("datatype", "dna").lower()) not in ("dna", "rna", "nucleotide"):
        raise reading.error(f"the DATATYPE is {kind[:20]}, and only DNA is supported.")
    transposed = options.get("transpose", "no").lower() != "no"
    if transposed or "nolabels" in options or options.get("labels", "").lower() == "no":
        raise reading.error(
            "each row of the matrix must be a name and its sequence. Save as FASTA."
        )
    taxa, sites = options.get("ntax", "0"), options.get("nchar", "")
    if not (re.fullmatch("[0-9]{1,9}", taxa) and re.fullmatch("[0-9]{1,9}", sites)):
        raise reading.error("DIMENSIONS should give the numbers NTAX and NCHAR.")
    return int(taxa), int(sites)


def _named(row: str) -> tuple[str, str]:
    """Return the name that starts a row, and the bases after it."""
    _, name, rest = _NAME.split(row, maxsplit=1)
    if len(name) > 2 and name[0] == name[-1] and name[0] in "'\"":
        name = name[1:-1].replace("''", "'").strip() or name
    return name, _bases(rest)


def _bases(text: str) -> str:
    return "".join(_STATES.sub("N", text).split())


def _sequential(matrix: list[_Line], sites: int) -> list[Record]:
    records: list[Record] = []
    for line, row in matrix:
        if records and len(records[-1][2]) + len(bases := _bases(row)) <= sites:
            records[-1] = (*records[-1][:2], records[-1][2] + bases)
        else:
            records.append((line, *_named(row)))
    return records


def _interleaved(matrix: list[_Line], taxa: int) -> list[Record]:
    rows = [(line, *_named(row)) for line, row in matrix]
    keys = [name.replace("_", " ").lower() for _, name, _ in rows]
    # Both sequences of a diploid may bear its name, so a regular order is trusted first.
    if taxa and keys == keys[:taxa] * (len(keys) // taxa):
        keys = [str(index % taxa) for index in range(len(keys))]
    parts: dict[str, list[Record]] = {}
    for key, row in zip(keys, rows, strict=True):
        parts.setdefault(key, []).append(row)
    return [(*own[0][:2], "".join(bases for *_, bases in own)) for own in parts.values()]
