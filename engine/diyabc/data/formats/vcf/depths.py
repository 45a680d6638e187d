"""Reads the allele depths of a VCF or BCF file's columns as those of pools."""

from collections.abc import Callable, Iterable
from typing import Generic

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.formats.pools.assemble import MOST_READS, chosen_pools, finish_pools, require_room
from diyabc.data.formats.vcf.calls import BLOCK, BadCall, Calls, Layout, allele_depths
from diyabc.data.formats.vcf.header import Header
from diyabc.data.formats.vcf.records import Record, call_error, rows_by_layout
from diyabc.data.formats.vcf.sites import SiteList, judge_alleles
from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles

_NO_DEPTHS = "without allele depths (AD, RD and AD, or RO and AO)"


class PoolRecords(Generic[Layout]):
    """The SNPs read so far. It is used as `Records` is. A record without depths has no layout."""

    def __init__(
        self,
        reading: GenotypesBuilder,
        files: DataFiles,
        header: Header,
        parse: Callable[[Layout, list[bytes], Ints], Calls],
    ) -> None:
        self._reading, self._files, self._header, self._parse = reading, files, header, parse
        pools = chosen_pools(reading, files, header.individuals, len(header.individuals))
        self._columns, self._pools = np.array(list(pools)), list(pools.values())
        self._sites, self._count = SiteList(), 0
        self._reads: list[Ints] = []

    def read(self, records: Iterable[Record[Layout]]) -> None:
        block: list[Record[Layout]] = []
        size = 0
        for record in records:
            _, contig, position, name, ref, alt, failed, layout, calls, _ = record
            alleles = judge_alleles(ref, alt)
            if layout is None and not alleles.fault:
                alleles = alleles._replace(fault=_NO_DEPTHS)
            if self._sites.add(contig, position, name, alleles, failed, True):
                block.append(record)
                size += len(calls) + 50
                if size > BLOCK:
                    self._read_block(block)
                    block, size = [], 0
        self._read_block(block)

    def _read_block(self, block: list[Record[Layout]]) -> None:
        reads = np.empty((len(block), len(self._columns), 2), np.int32)
        for layout, rows in rows_by_layout(block).items():
            records = [block[row] for row in rows]
            variant = np.array([[judge_alleles(*record[4:6]).variant] for record in records])
            calls = self._parse(layout, [record[8] for record in records], self._columns)
            try:
                reads[rows] = _checked(allele_depths(calls, variant))
            except BadCall as error:
                names = [pool.name for pool in self._pools]
                raise call_error(self._reading, error, records, names) from None
        self._reads.append(reads)
        self._count += len(block)
        require_room(self._reading, self._count, len(self._pools))

    def finish(self) -> Genotypes:
        sites, kept = self._sites.finish(self._header)
        self._sites.report(self._reading, kept)
        self._reading.understood["format"] += ", as pools"
        reads = np.concatenate(self._reads)[kept]
        return finish_pools(self._reading, self._files, self._pools, sites, reads)


def _checked(depths: Ints) -> Ints:
    """Return the depths, with 0 for a dot, which merged files have for an allele not seen."""
    if (half := (depths[:, :, 0] < 0) & (depths[:, :, 1] > 0)).any():
        raise BadCall(*np.argwhere(half)[0], "lacks the depth of its reference allele.")
    if (deep := (depths > MOST_READS).any(axis=2)).any():
        raise BadCall(*np.argwhere(deep)[0], f"has over {MOST_READS:,} reads of an allele.")
    return depths.clip(0)
