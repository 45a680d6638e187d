"""Reads and writes DIYABC's POOL files, with a line for each SNP and two counts for each pool."""

import re
from dataclasses import replace

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.genepop_writer import plain, title_line
from diyabc.data.formats.pools.assemble import MOST_READS, finish_pools
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder, distinct_names
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.pool_sizes import PoolSize, checked_genes
from diyabc.data.parsing.sites import Sites
from diyabc.data.parsing.text_fields import Fields, whole_lines
from diyabc.errors import UserError, counted
from diyabc.storage.files import read_text

_GAP, _WORD = '[ \\t\xa0,;"]', r'[^\s,;"]'
#: The word after POOL means nothing, so a pool's size must follow unless it is the usual one.
_HEADER = re.compile(
    rf"^{_GAP}*POOL{_GAP}+(?:POP_NAME|{_WORD}+{_GAP}+{_WORD}+:\d).*", re.IGNORECASE | re.MULTILINE
)
_MRC = re.compile(r"<\s*MRC\s*=([^<>]*)>", re.IGNORECASE)
_CHUNK = 1 << 20


def is_pool_file(start: str) -> bool:
    """Say whether a text has the line that names the pools, and then only numbers."""
    match = _HEADER.search(start)
    if not match or start[: match.start()].strip().count("\n") > 10:
        return False
    return "POP_NAME" in match[0].upper() or bool(re.match(r"\W*\d+\W+\d", start[match.end() :]))


def read_pool_file(files: DataFiles) -> Genotypes:
    text = read_text(files.file)
    match = _HEADER.search(text)
    title = " ".join(text[: match.start() if match else 0].split()).strip(',;" ')
    reading = GenotypesBuilder(files.file, title)
    if not match:
        raise reading.error("no line starts with POOL and names the pools, as in A:40 B:60.")
    number = text.count("\n", 0, match.start()) + 1
    pools, body = _pools(reading, match[0], number), text[match.end() :].encode()
    chunks = (body[start : start + _CHUNK] for start in range(0, len(body), _CHUNK))
    reads = np.concatenate(
        [
            _reads(reading, Fields(block, number + line - 1), len(pools))
            for block, line in whole_lines(chunks)
        ]
    )
    reading.understood["format"] = "DIYABC's POOL file"
    names, nowhere = tuple(f"snp{n}" for n in range(1, len(reads) + 1)), np.zeros(len(reads), int)
    data = finish_pools(reading, files, pools, Sites(("",), nowhere, nowhere, names), reads)
    return replace(data, mac=_least_reads(reading))


def _pools(reading: GenotypesBuilder, line: str, number: int) -> list[PoolSize]:
    pools = []
    for word in re.sub(r"\s*:\s*", ":", re.sub('[,;"]', " ", line)).split()[2:]:
        name, _, size = word.rpartition(":")
        if not name or not re.fullmatch("[0-9]{1,9}", size):
            message = f"'{word[:40]}' should be a pool's name and its gene copies, as in A:40."
            raise reading.error(message, number)
        try:
            pools.append(
                PoolSize(f"pop{name}" if name.isdecimal() else name, checked_genes(int(size)))
            )
        except UserError as error:
            raise reading.error(f"in '{word[:40]}', {error}", number) from None
    if not pools:
        raise reading.error("no pool is named here with its gene copies, as in A:40.", number)
    return pools


def _reads(reading: GenotypesBuilder, fields: Fields, pools: int) -> Ints:
    if (wrong := np.flatnonzero(fields.counts != 2 * pools)).size:
        found = counted(int(fields.counts[wrong[0]]), "count")
        raise reading.error(
            f"this SNP has {found}, but needs {2 * pools}: two for each pool.",
            int(fields.lines[wrong[0]]),
        )
    reads = fields.numbers(fields.starts, fields.ends)
    if (wrong := np.flatnonzero((reads < 0) | (reads > MOST_READS))).size:
        word = fields.word(fields.starts[wrong[0]], fields.ends[wrong[0]])
        raise reading.error(
            f"'{word}' is no count of reads, from 0 to {MOST_READS:,}. A pool without any has 0 0.",
            int(fields.lines[wrong[0] // (2 * pools)]),
        )
    return reads.astype(np.int32).reshape(-1, pools, 2)


def _least_reads(reading: GenotypesBuilder) -> int:
    if not (match := _MRC.search(reading.title)):
        return 1
    if not re.fullmatch("[0-9]{1,9}", match[1].strip()):
        raise reading.error(f"{match[0]} should hold a number of reads, as in <MRC=5>.", 1)
    return max(int(match[1]), 1)


def pool_text(data: Genotypes) -> str:
    """Return pool-seq data as the text of a DIYABC POOL file."""
    words = (re.sub('[\\s;:"]+', "_", plain(name)) for name in data.names)
    pools = zip(distinct_names(list(words)), data.samples, strict=True)
    reads = np.hstack([sample.alleles[0] for sample in data.samples])
    lines = [
        f"{title_line(data)} <MRC={data.mac}>" + f" <MAF={data.maf}>" * (data.maf > 0),
        "POOL POP_NAME:HAPLOID_SAMPLE_SIZE " + " ".join(f"{n}:{s.pool_genes}" for n, s in pools),
        *(" ".join(map(str, row)) for row in reads.tolist()),
    ]
    return "\n".join(lines) + "\n"
