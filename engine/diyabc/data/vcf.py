"""Reads the biallelic SNPs of a VCF file, plain or gzipped, a line at a time."""

import gzip
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from diyabc import limits
from diyabc.data.assemble import GenotypesBuilder
from diyabc.data.files import DataFiles
from diyabc.data.genotypes import MISSING, Genotypes
from diyabc.data.popmap import in_map_order, require_popmap
from diyabc.data.sites import Sites, finish_snps
from diyabc.errors import counted, listing
from diyabc.findings import Code

GZIP = b"\x1f\x8b"
_LONGEST_LINE = 50_000_000
_GENES = {"0": 1, "1": 2, ".": MISSING}
#: For each call, two bytes. A missing one of two comes first, unlike that after a single gene.
_CALLS = {gene: bytes([code, MISSING]) for gene, code in _GENES.items()} | {
    f"{a}{mark}{b}": bytes(sorted([_GENES[a], _GENES[b]]))
    for a in _GENES
    for b in _GENES
    for mark in "/|"
}


def read_vcf(files: DataFiles) -> Genotypes:
    path, popmap = files.file, files.populations
    reading, lines = GenotypesBuilder(path), _lines(path)
    number, header = next(((n, line) for n, line in lines if not line.startswith("##")), (None, ""))
    titles = header.split("\t")
    if not titles[0].startswith("#CHROM") or len(titles) < 10:
        raise reading.error(
            "expected the line #CHROM, with tabs and the names of individuals.", number
        )
    members = require_popmap(reading, popmap, files.map_columns)
    for name in in_map_order(reading, members, titles[9:]):
        reading.add(0, name, members[name].population)
    columns = [titles.index(name, 9) for name in reading.names]
    sites: dict[tuple[str, int], bytes] = {}
    left_out: Counter[str] = Counter()
    for number, line in lines:
        fields = line.split("\t")
        if len(fields) != len(titles) or not re.fullmatch("[0-9]{1,12}", fields[1]):
            cause = f"expected a position among {len(titles)} fields, but found {len(fields)}."
            raise reading.error(f"{cause} Is the file cut short?", number)
        site = (fields[0], int(fields[1]))
        if reason := _reason_to_leave_out(fields) or (
            "at a repeated position" if site in sites else ""
        ):
            left_out[reason] += 1
            continue
        try:
            sites[site] = b"".join([_CALLS[fields[column].partition(":")[0]] for column in columns])
        except KeyError as call:
            cause = f"{call} is not a haploid or diploid call of two alleles."
            raise reading.error(
                f"{cause} Polyploids and pools are not supported.", number
            ) from None
        limits.require_at_most(len(sites) * len(columns), limits.GENOTYPES, "genotypes", path)
    if left_out:
        reasons = listing(f"{count:,} {reason}" for reason, count in left_out.most_common())
        reading.warn(
            Code.LOCI_LEFT_OUT,
            f"{counted(left_out.total(), 'site is', 'sites are')} left out: {reasons}.",
        )
    reading.require_room(len(sites))
    alleles = np.frombuffer(b"".join(sites.values()), np.uint8).reshape(len(sites), -1, 2)
    contigs = {name: index for index, name in enumerate(dict.fromkeys(c for c, _ in sites))}
    contig, position = np.array([(contigs[c], p) for c, p in sites]).T
    return finish_snps(
        reading,
        files,
        Sites(tuple(contigs), contig, position),
        alleles.swapaxes(0, 1).astype(np.int16, order="C"),
        [members[name].male for name in reading.names],
    )


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    with path.open("rb") as file:
        start = file.read(2)
    opener, number = gzip.open if start == GZIP else open, 0
    encoding = "utf-16" if start in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        with opener(path, "rt", encoding=encoding, errors="replace") as text:
            while line := text.readline(_LONGEST_LINE):
                number += 1
                if line.strip():
                    yield number, line.rstrip()
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise GenotypesBuilder(path).error(
            "the compressed file is damaged or cut short.", number + 1
        ) from None


def _reason_to_leave_out(fields: list[str]) -> str:
    reference, other = fields[3].upper(), fields[4].upper()
    if other == ".":
        return "without a variant"
    if "," in other:
        return "with more than two alleles"
    if not (len(reference) == len(other) == 1 and {reference, other} <= set("ACGT")):
        return "that are not SNPs"
    if fields[6] not in ("PASS", "."):
        return "that failed a filter"
    return "" if fields[8].partition(":")[0] == "GT" else "without genotypes"
