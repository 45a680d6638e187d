"""Reads PoPoolation's sync files: a contig, a position, a base, and each pool's A:T:C:G:N:del."""

import re
from collections import Counter
from itertools import chain

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.pools.assemble import MOST_READS, chosen_pools, finish_pools, require_room
from diyabc.data.formats.pools.errors import StrayReads
from diyabc.data.formats.vcf.header import decoded, opened
from diyabc.data.formats.vcf.reader import utf8_chunks
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.sites import Sites
from diyabc.data.parsing.text_fields import Fields, whole_lines
from diyabc.errors import counted, listing
from diyabc.findings import Code

_GAP = '[ \\t,;"]+'
_SITE = re.compile(
    rf'(?m)^[ "]*[^\s#,;"]+{_GAP}[\d.eE+]+{_GAP}\w{_GAP}(\d+|\.)(:(\d+|\.)){{5}}(?![:\w])'
)
_LEADING, _COUNTS, _COLON = 3, 6, ord(":")
#: What programs write for a pool at a masked site.
_MASKED = (b".:.:.:.:.:.", b".", b"-", b"NA")
#: A third base, or deletions, with more than one read and this share of all is no error.
_THIRD_SHARE = 0.01
_INVARIANT = "without a variant"


def is_sync(start: str) -> bool:
    return bool(_SITE.search(start))


def read_sync(files: DataFiles) -> Genotypes:
    reading = GenotypesBuilder(files.file)
    with opened(reading) as stream:
        blocks = whole_lines(utf8_chunks(stream))
        text, line = next(blocks)
        text, titles, count = _without_titles(reading, text)
        pools = chosen_pools(reading, files, titles, count)
        snps = _Snps(reading, count, np.array(list(pools)))
        for block, first in chain([(text, line)], blocks):
            snps.add(Fields(block, first))
    sites, reads = snps.finish()
    reading.understood |= {"format": "sync, of PoPoolation", "alleles": "the two commonest bases"}
    error = snps.strays.error_rate()
    return finish_pools(reading, files, list(pools.values()), sites, reads, error)


def _without_titles(reading: GenotypesBuilder, text: bytes) -> tuple[bytes, list[str], int]:
    """Return the text with blank lines before its first site, any pools' names, and how many."""
    lines, before = text.split(b"\n"), list[list[bytes]]()
    for index, line in enumerate(lines):
        words = re.split(rb"\t" if b"\t" in line else rb"[\s,;]+", line.strip(b"\r\t ,;"))
        words = [word for word in words if word.strip()]
        if not line.lstrip(b' "').startswith(b"#") and re.search(rb"\d:\d+:\d|\.:\.:\.", line):
            width = int(Fields(line, 0).counts[0])
            if width <= _LEADING:
                break
            named = (w for w in before[::-1] if len(w) == width and b"pos" in w[1].lower())
            titles = [decoded(word) for word in next(named, [])[_LEADING:]]
            return b"\n" * index + b"\n".join(lines[index:]), titles, width - _LEADING
        before.append(words[words[:1] == [b"#"] :])
    raise reading.error("no line is a site of a sync file, such as: 2R 2302 T 0:7:0:0:0:0")


class _Snps:
    """The sites read so far that have two alleles in the chosen `columns` of so many pools."""

    def __init__(self, reading: GenotypesBuilder, pools: int, columns: Ints) -> None:
        self._reading, self._width, self._columns = reading, _LEADING + pools, columns
        self._contigs: dict[bytes, int] = {}
        self._parts: list[tuple[Ints, Ints, Ints]] = []
        self._left_out: Counter[str] = Counter()
        self._count, self.strays = 0, StrayReads()

    def add(self, fields: Fields) -> None:
        if (wrong := np.flatnonzero(fields.counts != self._width)).size:
            count = int(fields.counts[wrong[0]])
            raise self._reading.error(
                f"the first site has {self._width} fields, but this one has {count}."
                + " Is the file cut short?" * (count < self._width),
                int(fields.lines[wrong[0]]),
            )
        starts, ends = (each.reshape(-1, self._width) for each in (fields.starts, fields.ends))
        position = fields.numbers(starts[:, 1], ends[:, 1])
        if (wrong := np.flatnonzero(position < 0)).size:
            word = fields.word(starts[wrong[0], 1], ends[wrong[0], 1])
            raise self._reading.error(f"'{word}' is not a position.", int(fields.lines[wrong[0]]))
        own = _LEADING + self._columns
        kept, reads = self._two_alleles(self._counts(fields, starts[:, own], ends[:, own]))
        spans = zip(starts[kept, 0].tolist(), ends[kept, 0].tolist(), strict=True)
        known = self._contigs
        contig = [known.setdefault(fields.text[start:end], len(known)) for start, end in spans]
        self._parts.append((np.array(contig, np.int32), position[kept], reads))
        self._count += len(kept)
        require_room(self._reading, self._count, len(self._columns))

    def _counts(self, fields: Fields, starts: Ints, ends: Ints) -> Ints:
        """Return the six counts in each of these fields, as (sites, pools, 6)."""
        colons = np.append(np.flatnonzero(fields.bytes == _COLON), 0)
        first = colons[:-1].searchsorted(starts)
        whole = colons[:-1].searchsorted(ends) - first == _COUNTS - 1
        inner = colons.take(first[whole][:, None] + np.arange(_COUNTS - 1), mode="clip")
        counts = np.full((*starts.shape, _COUNTS), -1, np.int64)
        counts[whole] = fields.numbers(
            np.column_stack([starts[whole], inner + 1]), np.column_stack([inner, ends[whole]])
        )
        if counts.size and not 0 <= counts.min() <= counts.max() <= MOST_READS:
            odd = ((counts < 0) | (counts > MOST_READS)).any(axis=2)
            spans = zip(starts[odd].tolist(), ends[odd].tolist(), np.nonzero(odd)[0], strict=True)
            for start, end, row in spans:
                if fields.text[start:end] not in _MASKED:
                    raise self._reading.error(
                        f"'{fields.word(start, end)}' should be a pool's six counts of reads, "
                        f"A:T:C:G:N:del, each up to {MOST_READS:,}.",
                        int(fields.lines[row]),
                    )
            counts[odd] = 0
        return counts

    def _two_alleles(self, counts: Ints) -> tuple[Ints, Ints]:
        """Return the places of the SNPs, and their reads of the two commonest bases."""
        totals = np.einsum("ijk->ik", counts)
        places = np.flatnonzero(np.count_nonzero(totals[:, :4], axis=1) > 1)
        self._left_out[_INVARIANT] += len(totals) - len(places)
        totals = totals[places]
        order = np.argsort(-totals[:, :4], axis=1, kind="stable")
        ranked = np.take_along_axis(totals, order, axis=1)
        self.strays.add(ranked)
        third, deleted = ranked[:, 2], totals[:, 5]
        allowed = np.maximum(_THIRD_SHARE * (totals[:, :4].sum(axis=1) + deleted), 1)
        self._left_out["with more than two alleles"] += int((third > allowed).sum())
        self._left_out["with deletions"] += int(((deleted > allowed) & (third <= allowed)).sum())
        kept = np.maximum(third, deleted) <= allowed
        reads = np.take_along_axis(counts[places[kept]], order[kept, None, :2], axis=2)
        return places[kept], reads.astype(np.int32)

    def finish(self) -> tuple[Sites, Ints]:
        reading, left_out = self._reading, +self._left_out
        reasons = listing(f"{count:,} {reason}" for reason, count in left_out.most_common())
        if left_out and not self._count:
            raise reading.error(f"every site is left out: {reasons}.")
        if left_out:
            some = counted(left_out.total(), "site is", "sites are")
            reading.warn(Code.LOCI_LEFT_OUT, f"{some} left out: {reasons}.")
        contig, position, reads = map(np.concatenate, zip(*self._parts, strict=True))
        return Sites(tuple(map(decoded, self._contigs)), contig, position), reads
