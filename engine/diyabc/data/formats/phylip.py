"""Reads PHYLIP alignments.

A file does not say whether it is sequential or interleaved, nor whether its names are strict (ten
characters) or relaxed (up to a space). So each way is tried against the counts that it declares.
"""

import re
from collections.abc import Callable

from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.sequences import Record, with_matches
from diyabc.errors import counted

_HEADER = re.compile(r"\s*([0-9]{1,9})[ \t]+([0-9]{1,9})(?:[ \t]+[A-Za-z]+)*[ \t]*(?:\n|$)")
_FIRST = re.compile(r"\s*(?:\S+\s+|[^\n]{10})[A-Za-z?*.-][A-Za-z?*. \t-]*(?:\n|$)")
_NOT_DNA = re.compile(r"[^ACGTUNRYSWKMBDHVX?.-]", re.IGNORECASE)
_Line = tuple[int, str]
_Naming = Callable[[str], tuple[str, str]]


def is_phylip(start: str) -> bool:
    """Say whether a text starts with two numbers, and then a name and letters."""
    return bool((header := _HEADER.match(start)) and _FIRST.match(start, header.end()))


def phylip_records(reading: GenotypesBuilder, text: str) -> list[Record]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = _HEADER.match(text)
    if not header or not int(header[1]) or len(lines) < 2:
        raise reading.error("expected the numbers of sequences and of sites, and the sequences.", 1)
    taxa, sites, lines = int(header[1]), int(header[2]), lines[1:]
    if again := next(
        (
            number
            for number, line in lines
            if _HEADER.match(line) and line.replace(" ", "").strip().isdigit()
        ),
        0,
    ):
        raise reading.error("a second alignment starts here. Give each locus its own file.", again)
    tried = {
        f"{layout}, {style} names": read(lines, taxa, sites, naming)
        for style, naming in (("relaxed", _relaxed), ("strict", _strict))
        for layout, read in (("sequential", _sequential), ("interleaved", _interleaved))
    }

    def misfit(way: str) -> tuple[int, int]:
        records = tried[way]
        wrong = abs(len(records) - taxa) + sum(len(bases) != sites for *_, bases in records)
        return wrong, sum(bool(_NOT_DNA.search(bases)) for *_, bases in records)

    records = tried[best := min(tried, key=misfit)]
    for line, name, bases in records:
        if len(bases) != sites:
            found = counted(len(bases), "site")
            raise reading.error(
                f"'{name[:40]}' has {found}, but the file declares {sites:,}.", line
            )
    if len(records) != taxa:
        found = counted(len(records), "sequence")
        raise reading.error(f"the file declares {taxa:,} sequences, and holds {found}.", 1)
    if any(misfit(way) == (0, 0) and tried[way] != records for way in tried):
        raise reading.error("this can be read as sequential or as interleaved. Save it as FASTA.")
    reading.understood["format"] = f"PHYLIP ({best})"
    return with_matches(records, ".")


def _relaxed(line: str) -> tuple[str, str]:
    name, *bases = line.split()
    return name, "".join(bases)


def _strict(line: str) -> tuple[str, str]:
    return line[:10].strip() or "?", "".join(line[10:].split())


def _sequential(lines: list[_Line], taxa: int, sites: int, naming: _Naming) -> list[Record]:
    records: list[Record] = []
    for number, line in lines:
        if records and len(records[-1][2]) + len(bases := "".join(line.split())) <= sites:
            records[-1] = (*records[-1][:2], records[-1][2] + bases)
        else:
            records.append((number, *naming(line)))
    return records


def _interleaved(lines: list[_Line], taxa: int, sites: int, naming: _Naming) -> list[Record]:
    records = [(number, *naming(line)) for number, line in lines[:taxa]]
    later = [line for _, line in lines[taxa:]]
    # Some programs repeat the names in every block.
    named = all(naming(line)[0] == records[n % taxa][1] for n, line in enumerate(later))
    parts = [naming(line)[1] if named else "".join(line.split()) for line in later]
    return [
        (number, name, bases + "".join(parts[index::taxa]))
        for index, (number, name, bases) in enumerate(records)
    ]
