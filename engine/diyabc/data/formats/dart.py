"""Reads the SNP reports of Diversity Arrays Technology, with one row or two for each SNP."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.filesets.shared import known_sexes
from diyabc.data.formats.filesets.snp_list import kept_sites
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.cells import Row
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.sites import Sites, finish_snps
from diyabc.errors import counted, listing
from diyabc.findings import Code

_IDS = ("alleleid", "markername", "cloneid")
#: The titles of the columns that describe a SNP.
_METRIC = re.compile(
    r"(allele|clone)id|markername|(allele|trimmed|clusterconsensus)sequence(ref|snp|alt)?|snp|"
    r"snpposition|callrate|oneratio(ref|snp)?|freq(homref|homsnp|hets)|(avg)?pic(ref|snp)?|"
    r"(ratio)?avgcount\w+|repavg|reproducibility|(avg|stdev)readdepth|qpmr|rdepth|"
    r"(chrom|chrompos(tag|snp)?|alncnt|alnevalue|strand)_.*"
)
_GAP = 3
_CALLS = {"0": 0, "1": 1, "2": 2, "-": _GAP, "": _GAP, "NA": _GAP}
#: With one row, 1 is the other homozygote and 2 the heterozygote.
_ONE_ROW = np.array([(1, 1), (2, 2), (1, 2), (MISSING, MISSING)], np.int8)
#: dartR writes the count of the SNP's allele instead.
_COUNTS = _ONE_ROW[[0, 2, 1, 3]]
#: With two, each row says whether its allele is present.
_TWO_ROWS = np.zeros((4, 4, 2), np.int8)
_TWO_ROWS[1, 0], _TWO_ROWS[0, 1], _TWO_ROWS[1, 1] = (1, 1), (2, 2), (1, 2)


def is_dart(rows: Sequence[Row]) -> bool:
    """Say whether the rows start like a DArT report."""
    return _title_row(rows) is not None


def _title_row(rows: Sequence[Row]) -> int | None:
    for index, row in enumerate(rows[:20]):
        titles = [cell.lower() for cell in row.cells[:40]]
        marked = set(titles) & set(_IDS) or rows[0].cells[0] == "*"
        if marked and sum(bool(_METRIC.fullmatch(t)) for t in titles) > 2:
            return index
    return None


def read_dart(files: DataFiles, rows: Sequence[Row]) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    if (top := _title_row(rows)) is None:
        raise reading.error("no row has DArT's titles, such as AlleleID, SNP and CallRate.")
    (line, titles), body = rows[top], list(rows[top + 1 :])
    # Under the titles, dartR's gl.write.csv puts a row of stars and then populations.
    labels = body.pop(0) if body and body[0].cells[0] == "*" else None
    starred = [labels] if labels else rows[:top]
    first = files.leading_columns or _first_individual(starred, titles)
    populations = labels.cells[first:] if labels else ["pop"] * len(titles[first:])
    if len(populations) != len(titles[first:]) or not all(populations):
        raise reading.error("this row should name each individual's population.", starred[0].line)
    for name, population in zip(titles[first:], populations, strict=True):
        reading.add(0, name, population)
    reading.require_room(len(body))
    calls = _calls(reading, body, first, files.missing)
    columns = {
        title.lower(): ["".join(row.cells[index : index + 1]) for row in body]
        for index, title in enumerate(titles[:first])
    }
    ids = next((columns[title] for title in _IDS if title in columns), None)
    if ids is None:
        raise reading.error("the leading columns hold no AlleleID, MarkerName or CloneID.", line)
    tags = [name.split("|")[0] for name in ids]
    variants, heterozygotes = columns.get("snp"), bool((calls == 2).any())
    if not heterozygotes and not columns.keys() & {"snp", "snpposition", "oneratiosnp"}:
        raise reading.error(
            "this is a SilicoDArT report, of presence and absence. Dominant markers are not "
            "supported: use the SNP report of the same order.",
            line,
        )
    # Only the second row of a pair describes the SNP.
    paired = variants.count("") > len(body) / 3 if variants else tags[::2] == tags[1::2]
    if paired:
        _require_pairs(reading, body, tags, variants, calls)
        alleles, coding = _TWO_ROWS[calls[::2].T, calls[1::2].T], "1 where an allele is present"
    elif labels or _ones_are_heterozygous(reading, calls, columns.get("freqhets", [])):
        alleles, coding = _COUNTS[calls.T], "0 and 2 homozygous, 1 heterozygous, as dartR writes"
    else:
        alleles, coding = _ONE_ROW[calls.T], "0 and 1 homozygous, 2 heterozygous"
    reading.understood |= {
        "format": f"DArT ({'two rows' if paired else 'one row'} for each SNP)",
        "columns": f"{first} that describe the SNP, then individuals from {reading.names[0]} on",
        "coding": coding,
        "missing code": files.missing or ("NA" if labels else "-"),
    }
    _warn_of_individuals(reading, placed=bool(labels or files.populations))
    own = slice(1, None, 2) if paired else slice(None)
    sites = _sites(ids[own], tags[own], {title: cells[own] for title, cells in columns.items()})
    sexes = known_sexes(files, reading.names, [None] * len(reading.names))
    return finish_snps(reading, files, sites, np.ascontiguousarray(alleles), sexes)


def _first_individual(above: Sequence[Row], titles: list[str]) -> int:
    """Return the column of the first individual. Stars stand above those before it."""
    known = 1 + max(n for n, title in enumerate(titles) if _METRIC.fullmatch(title.lower()))
    starred = [
        next((n for n, cell in enumerate(row.cells) if cell not in ("*", "")), len(row.cells))
        for row in above
        if row.cells[0] == "*"
    ]
    return max(known, min(starred, default=0))


def _calls(reading: GenotypesBuilder, body: Sequence[Row], first: int, missing: str | None) -> Ints:
    codes, count, rows = _CALLS | {missing or "": _GAP}, len(reading.names), []
    for line, cells in body:
        # Empty cells at the end of a row are dropped, which only matters if they mean missing.
        if len(cells) > first + count or (len(cells) < first + count and "-" in cells[first:]):
            raise reading.error(
                f"the row has {counted(len(cells), 'cell')}, and the titles {first + count:,}.",
                line,
            )
        try:
            rows.append(bytes(map(codes.__getitem__, cells[first:])).ljust(count, bytes([_GAP])))
        except KeyError as error:
            cell = error.args[0]
            name = reading.names[cells.index(cell, first) - first]
            raise reading.error(
                f"'{cell[:20]}' under {name} is not a call: 0, 1, 2 or '-'. Reports of read counts "
                "are not supported. If that column is no individual, give --leading-columns.",
                line,
            ) from None
    if len(body[-1].cells) < min((len(row.cells) for row in body[:-1]), default=0) == first + count:
        raise reading.error("the last row is too short. Is the file cut short?", body[-1].line)
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(body), count)


def _ones_are_heterozygous(reading: GenotypesBuilder, calls: Ints, declared: list[str]) -> bool:
    """Say whether the column FreqHets is the share of 1s, and not of 2s as in DArT's own coding."""
    rows = [n for n, cell in enumerate(declared) if re.fullmatch(r"[01]([.,][0-9]+)?", cell)]
    shares = np.array([float(declared[n].replace(",", ".")) for n in rows])
    called = (calls != _GAP).sum(axis=1).clip(1)
    ones, twos = (abs(((calls == c).sum(axis=1) / called)[rows] - shares).sum() for c in (1, 2))
    # The shares may be those of more individuals than are left, so only a clear fit counts.
    if fits := bool(3 * ones < twos):
        reading.warn(
            Code.GUESSED_LAYOUT,
            "FreqHets fits the calls of 1, so those are read as heterozygotes, as dartR writes "
            "them. In DArT's own reports, 2 is the heterozygote.",
        )
    return fits


def _require_pairs(
    reading: GenotypesBuilder,
    body: Sequence[Row],
    tags: list[str],
    variants: list[str] | None,
    calls: Ints,
) -> None:
    for n in range(0, len(body), 2):
        if tags[n + 1 : n + 2] != [tags[n]] or (variants and (variants[n] or not variants[n + 1])):
            raise reading.error(
                f"{tags[n][:40]} needs two rows together: the reference allele, and then the SNP. "
                "Were rows sorted or deleted?",
                body[n].line,
            )
    if (wrong := (calls == 2).any(axis=1)).any():
        raise reading.error(
            "with two rows for each SNP, a call is 0, 1 or '-', and not 2.",
            body[int(wrong.argmax())].line,
        )


def _warn_of_individuals(reading: GenotypesBuilder, placed: bool) -> None:
    if not placed:
        reading.warn(
            Code.GUESSED_LAYOUT,
            "a DArT report names no populations, so all individuals are read as one. Give "
            "--populations FILE, such as dartR's table of individuals.",
        )
    if twice := [name for name, count in Counter(reading.names).items() if count > 1]:
        reading.warn(
            Code.RELATIVES,
            f"several columns have the same name ({listing(twice, 3)}), and each is read as an "
            "individual. Of technical replicates, keep one.",
        )


def _sites(ids: list[str], tags: list[str], columns: dict[str, list[str]]) -> Sites:
    """Return where each SNP lies: on its chromosome if its tag was aligned, or else on the tag."""

    def column(pattern: str) -> list[str]:
        found = (cells for title, cells in columns.items() if re.fullmatch(pattern, title))
        return next(found, [""] * len(ids))

    def number(cell: str) -> int:
        return int(cell) if re.fullmatch("[0-9]{1,11}", cell) else 0

    contigs: dict[str, int] = {}
    places = []
    wanted = ("chrom_.*", "chrompos(tag)?_.*", "chrompossnp_.*", "snpposition")
    for tag, chromosome, start, exact, offset in zip(tags, *map(column, wanted), strict=True):
        aligned = chromosome and number(start)
        contig = contigs.setdefault(chromosome if aligned else f"tag {tag}", len(contigs))
        # On the minus strand the SNP lies before the tag's start, which only ChromPosSnp shows.
        places.append((contig, (aligned and number(exact)) or (aligned or 1) + number(offset)))
    where = np.array(places)
    sites = Sites(tuple(contigs), where[:, 0], where[:, 1], tuple(ids))
    return kept_sites(sites, np.ones(len(ids), bool))
